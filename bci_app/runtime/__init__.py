"""Wires a source, the decoder, the recorder and a task into a run."""

__all__: list[str] = []
