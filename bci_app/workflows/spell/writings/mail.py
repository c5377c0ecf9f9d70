"""An e-mail, or a mailbox of them, without what they quote."""

import codecs
import email
import email.policy
import re
from collections.abc import Iterator
from email.headerregistry import Address
from email.message import EmailMessage
from html.parser import HTMLParser

from bci_app.workflows.spell.writings import Message

_HEADER = re.compile(r"(?:From .*\n)?(?:[\w-]+:.*\n(?:[ \t].*\n)*)+")
_NEXT_MAIL = re.compile(rb"(?:\A|\n\n)From \S+ .*\d:\d\d.*\n")
_END_OF_OWN = re.compile(
    r"^(?:-- ?$|[-_]{3,}.*|(?:From|Von|De) ?:.*\n(?:Sent|Date|Gesendet|Datum|Envoyé|Enviado|Fecha).*"
    r"|(?:Sent from|Envoyé de|Enviado desde|Von meinem) .{0,30}$)",
    re.MULTILINE,
)
# A quotation, after the one or two lines that say whose it is.
_QUOTED = re.compile(r"^(?:(?:.*\d.*\n)?.*: *\n\s*)?>.*\n?", re.MULTILINE)


def is_mail(head: str) -> bool:
    header = _HEADER.match(head.lstrip())
    names = set(re.findall(r"^([\w-]+):", header[0].lower(), re.MULTILINE)) if header else set()
    return len(names & {"from", "to", "date", "subject", "received", "mime-version", "message-id"}) > 1


def messages(content: bytes) -> Iterator[Message]:
    lines = content.removeprefix(codecs.BOM_UTF8).lstrip().splitlines()
    for one in filter(None, _NEXT_MAIL.split(b"\n".join(map(bytes.rstrip, lines)))):
        mail = email.message_from_bytes(one, policy=email.policy.default)
        authors = [each.display_name or each.addr_spec for each in _people(mail, "from")]
        others = [each.display_name for each in _people(mail, "to", "cc") if each.display_name]
        own = _END_OF_OWN.split(_body(mail).replace("\r\n", "\n"), maxsplit=1)[0]
        yield Message(_unwrapped(_QUOTED.sub("", own)), next(iter(authors), None), tuple(others))


def _people(mail: EmailMessage, *headers: str) -> list[Address]:
    return [each for name in headers for header in mail.get_all(name, []) for each in header.addresses]


def _body(mail: EmailMessage) -> str:
    if not (part := mail.get_body(("plain", "html"))):
        return ""
    content = part.get_payload(decode=True)
    assert isinstance(content, bytes)
    try:
        text = content.decode(part.get_content_charset("utf-8"))
    except (LookupError, UnicodeError):
        text = content.decode("cp1252", "replace")
    if part.get_content_subtype() != "html":
        return text
    page = _Page()
    page.feed(text)
    page.close()
    return "".join(page.pieces)


def _unwrapped(text: str) -> str:
    """Mail programs break long lines, and a line's end would count as a sentence's."""
    return re.sub(r"(?<=[^\n]{55})\n(?=\S)", " ", text)


class _Page(HTMLParser):
    """Gives the words of a page, with a quotation as the plain form has it."""

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._hidden = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("blockquote", "style", "script", "title"):
            self._hidden += 1
        if tag in ("blockquote", "p", "div", "br", "li", "tr"):
            self.pieces.append("\n>\n" if tag == "blockquote" else "\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("blockquote", "style", "script", "title"):
            self._hidden = max(self._hidden - 1, 0)

    def handle_data(self, data: str) -> None:
        if not self._hidden:
            self.pieces.append(re.sub(r"\s+", " ", data))
