"""One change to a text."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Edit:
    """Takes `erased` from before the caret, and puts `added` there. A space may be `owed` afterwards.

    Behind the caret it takes `erased_behind` and puts `added_behind`. One that `moves` carries text across the caret.
    Clearing the text, and undoing that, are `local`: they concern our own line and no other application.
    """

    erased: str = ""
    added: str = ""
    owed: bool = False
    local: bool = False
    erased_behind: str = ""
    added_behind: str = ""
    moves: bool = False

    def inverse(self, owed: bool) -> "Edit":
        return Edit(
            self.added, self.erased, owed, self.local, self.added_behind, self.erased_behind, self.moves
        )


def rewriting(old: str, new: str, owed: bool) -> Edit:
    """Erases no more of `old` than it must."""
    kept = next(count for count in range(len(old), -1, -1) if new.startswith(old[:count]))
    return Edit(old[kept:], new[kept:], owed)
