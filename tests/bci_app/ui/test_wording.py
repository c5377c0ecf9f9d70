import ast
import re
from pathlib import Path

from bci_app.ui.wording import for_window

ROOT = Path(__file__).parents[3]
TERMINAL = re.compile(r"(?<![\w-])--[a-z]|`bci\b|\bbci [a-z]")
# No window runs these, or no window can give the flag that they complain of.
TERMINAL_ONLY = (
    "bci_app/cli/",
    "bci_app/output/shortcuts/",
    "bci_app/ui/diagnosis.py",
    "bci_app/ui/platform.py",
    "bci_app/ui/wording.py",
    "bci_app/workflows/bids.py",
    "bci_app/workflows/export.py",
    "bci_app/workflows/study/",
    "bci_app/config/protocol.py",
    "acquisition/files/export.py",
)
ANSWERS_A_FLAG = re.compile(r"^--\w+ (can't|needs|takes)|Leave out --rate|^--[\w-]+(=\w+)?$")


def texts(node):
    """Every string but the docstrings, with X for what is filled in."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "X" for part in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from texts(child)


def test_no_message_that_can_reach_a_window_names_a_flag_or_a_command():
    found = [
        text
        for package in ("acquisition", "stimulus", "bci_app")
        for path in (ROOT / package).rglob("*.py")
        if not path.relative_to(ROOT).as_posix().startswith(TERMINAL_ONLY)
        for text in texts(ast.parse(path.read_text("utf-8")))
        if TERMINAL.search(text) and not ANSWERS_A_FLAG.search(text)
    ]
    assert found
    left = [text for text in found if TERMINAL.search(for_window(f"\n  {text}"))]
    assert not left, "give each a next step for windows, in bci_app/ui/wording.py"


def test_the_cause_stays_and_so_does_the_persons_text():
    ports = "There is no port A. Try --port B or --port C"
    assert for_window(ports) == "There is no port A. In the settings file, set the port to B or C"
    assert for_window("Typed: well --maybe `not`") == "Typed: well --maybe `not`"
