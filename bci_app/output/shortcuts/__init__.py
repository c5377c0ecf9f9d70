"""Something to click: entries for the desktop, the menu and login, and a way to show why one didn't start."""
