"""A simulated participant, for demos, tests and benchmarks."""

__all__: list[str] = []
