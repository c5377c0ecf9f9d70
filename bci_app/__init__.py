"""A real-time P300 brain-computer interface.

The names in `__all__`, and the attributes that their docstrings list, are the public Python interface.
Everything else may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "LiveDecoder",
    "P300Classifier",
    "UserError",
    "evaluate",
    "from_mne",
    "load_model",
    "read_recording",
    "train",
]

# Each is imported on first use, since every `bci` command passes through here.
_HOMES = {
    "LiveDecoder": "bci_app.api.live",
    "P300Classifier": "bci_app.api.classifier",
    "UserError": "acquisition.errors",
    "evaluate": "bci_app.api.evaluation",
    "from_mne": "bci_app.api.recordings",
    "load_model": "bci_app.api.models",
    "read_recording": "bci_app.api.recordings",
    "train": "bci_app.api.models",
}

if TYPE_CHECKING:
    from acquisition.errors import UserError
    from bci_app.api.classifier import P300Classifier
    from bci_app.api.evaluation import evaluate
    from bci_app.api.live import LiveDecoder
    from bci_app.api.models import load_model, train
    from bci_app.api.recordings import from_mne, read_recording
else:
    # Hidden from type checkers, which would otherwise accept any name.
    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
