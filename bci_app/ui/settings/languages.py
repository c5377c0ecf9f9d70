"""The languages to choose from."""

from PyQt6.QtCore import QLocale

from bci_app.config.alphabets import counted_languages
from bci_app.config.languages import load_language
from bci_app.config.toml import preset_names
from bci_app.ui.translation import tr


def language_titles() -> dict[str, str]:
    """By their codes, the shipped ones first."""
    titles = {name: load_language(name).title for name in preset_names("languages")}
    others = {code: QLocale.languageToString(QLocale(code).language()) for code in counted_languages()}
    for code in sorted(others.keys() - {"no", "tl"}, key=others.__getitem__):  # each has another code too
        titles.setdefault(code, tr("{language}, with labels in English", language=others[code]))
    return titles


def carers_languages() -> dict[str, str]:
    return {"": "The same as theirs"} | {
        name: load_language(name).title for name in preset_names("languages")
    }


def system_language() -> str:
    """The computer's own, if it is a shipped one."""
    code: str = QLocale.system().name().partition("_")[0]
    return code if code in preset_names("languages") else "en"
