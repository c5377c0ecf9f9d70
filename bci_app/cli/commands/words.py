from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bci_app.cli import options as o
from bci_app.cli.output import progress_bar, report


def words(
    writing: Annotated[
        list[Path] | None,
        Argument(help="The person's texts, WhatsApp exports or e-mails.", show_default=False),
    ] = None,
    names: Annotated[
        list[Path] | None, Option("--names", help="A text file of people, places or medicines, or a vCard.")
    ] = None,
    replace: Annotated[bool, Option("--replace", help="Forget what was imported before.")] = False,
    author: Annotated[str | None, Option(help="The person's name in a chat or in mail.")] = None,
    forget: Annotated[list[str] | None, Option("--forget", help="A word that is not to be offered.")] = None,
    user: o.User = "default",
    as_json: o.Json = False,
) -> None:
    """Teach the speller the person's earlier writing, and names."""
    from bci_app.config.profiles import Profile
    from bci_app.workflows.spell.word_import import forget_words, import_words

    profile = Profile(user)
    with progress_bar("Reading the words") as advance:
        result = import_words(profile, writing or (), names or (), replace, author, advance)
    forgotten = forget_words(profile, "\n".join(forget)) if forget else []
    lines = [*result.warnings, f"Forgotten: {', '.join(forgotten)}." if forgotten else result.summary]
    report(as_json, asdict(result) | {"forgotten": forgotten}, lines)
