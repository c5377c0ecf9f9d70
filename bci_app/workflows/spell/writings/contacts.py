"""An address book's vCards."""

from pathlib import Path

import vobject

from acquisition.errors import UserError


def is_vcard(head: str) -> bool:
    return head.lstrip().upper().startswith("BEGIN:VCARD")


def names(text: str, path: Path) -> list[str]:
    found = []
    text = "\n".join(filter(str.strip, text.split("\n")))
    try:
        for card in vobject.readComponents(text, allowQP=True, ignoreUnreadable=True):
            whole = [line.value for line in card.contents.get("fn", ()) if line.value]
            found += whole or [str(line.value) for line in card.contents.get("n", ())]
            found += [line.value for line in card.contents.get("nickname", ())]
    except (vobject.base.VObjectError, ValueError, LookupError):
        raise UserError(f"{path} is a damaged address book. Export it again, as vCard.") from None
    return found
