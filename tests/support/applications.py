"""The desktop with real applications, which the benchmarks use too."""

from benchmarks.people.applications import Applications, RemotePointer, eventually, middle
from benchmarks.people.desktop import real_screens

__all__ = ["Applications", "RemotePointer", "eventually", "middle", "real_screens"]
