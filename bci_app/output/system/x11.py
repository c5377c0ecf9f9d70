"""X11, through python-xlib. A connection serves one thread at a time."""

import sys
from contextlib import redirect_stdout

from Xlib import error
from Xlib.display import Display

from acquisition.errors import UserError


def connect() -> Display:
    try:
        # Xlib prints its warnings where --json goes.
        with redirect_stdout(sys.stderr):
            return Display()
    except (error.DisplayError, error.XauthError, error.ConnectionClosedError, OSError) as cause:
        raise UserError(f"The desktop can't be reached: {cause}. Run this in a graphical session.") from None
