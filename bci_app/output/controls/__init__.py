"""Where other applications have something to click, from the system's accessibility interface.

No name or text is ever asked for. Only rectangles leave the process that asks, and nothing is written down.
"""

__all__: list[str] = []
