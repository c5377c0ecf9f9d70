"""The `bci` command: one thin module a command, with heavy imports made late."""

__all__: list[str] = []
