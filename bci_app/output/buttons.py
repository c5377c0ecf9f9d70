"""Presses the system's mouse buttons, one action for each line of its input.

It is a process of its own so that it outlives the application: however that ends, even by `kill -9`, the
input closes, and a button that is held is let go.
"""

import sys

from bci_app.output.system import Buttons, open_buttons

NOTCHES = 5  # of the wheel, for one Scroll


def carry_out(item: str, buttons: Buttons) -> None:
    actions = {
        "<click>": lambda: buttons.click("left"),
        "<double-click>": lambda: buttons.click("left", 2),
        "<right-click>": lambda: buttons.click("right"),
        "<drag>": buttons.hold,
        "<drop>": buttons.let_go,
        "<scroll-up>": lambda: buttons.scroll(NOTCHES),
        "<scroll-down>": lambda: buttons.scroll(-NOTCHES),
    }
    actions[item]()


def main() -> None:
    buttons = open_buttons()
    try:
        for line in sys.stdin:
            carry_out(line.strip(), buttons)
    finally:
        buttons.let_go()


if __name__ == "__main__":
    main()
