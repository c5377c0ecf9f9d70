"""The presenters: windows that draw a scene and say when it reached the screen."""

__all__: list[str] = []
