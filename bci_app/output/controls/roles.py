"""AT-SPI's numbers for what a thing is and how it is, and what they mean for a click."""

from enum import IntEnum, IntFlag


class State(IntFlag):
    ACTIVE = 1 << 1
    EDITABLE = 1 << 7
    FOCUSABLE = 1 << 11
    ICONIFIED = 1 << 15
    MODAL = 1 << 16
    SELECTABLE = 1 << 22
    SENSITIVE = 1 << 24
    SHOWING = 1 << 25
    VISIBLE = 1 << 30
    MANAGES_DESCENDANTS = 1 << 31


class Role(IntEnum):
    ALERT = 2
    CHECK_BOX = 7
    CHECK_MENU_ITEM = 8
    COMBO_BOX = 11
    DATE_EDITOR = 12
    DIAL = 15
    DIALOG = 16
    ICON = 26
    IMAGE = 27
    LABEL = 29
    LIST_ITEM = 32
    MENU = 33
    MENU_ITEM = 35
    PAGE_TAB = 37
    PASSWORD_TEXT = 40
    POPUP_MENU = 41
    PUSH_BUTTON = 43
    RADIO_BUTTON = 44
    RADIO_MENU_ITEM = 45
    SCROLL_BAR = 48
    SCROLL_PANE = 49
    SEPARATOR = 50
    SLIDER = 51
    SPIN_BUTTON = 52
    TABLE = 55
    TABLE_CELL = 56
    TABLE_COLUMN_HEADER = 57
    TERMINAL = 60
    TEXT = 61
    TOGGLE_BUTTON = 62
    TREE = 65
    TREE_TABLE = 66
    VIEWPORT = 68
    ENTRY = 79
    DOCUMENT_FRAME = 82
    LINK = 88
    TREE_ITEM = 91
    DOCUMENT_WEB = 95
    LIST_BOX = 98
    STATIC = 116
    PUSH_BUTTON_MENU = 129
    SWITCH = 130


# Controls with no other inside.
SIMPLE = {
    *(Role.PUSH_BUTTON, Role.TOGGLE_BUTTON, Role.RADIO_BUTTON, Role.CHECK_BOX, Role.SWITCH, Role.LINK),
    *(Role.ENTRY, Role.PASSWORD_TEXT, Role.SPIN_BUTTON, Role.TERMINAL, Role.SLIDER, Role.DIAL),
    *(Role.CHECK_MENU_ITEM, Role.RADIO_MENU_ITEM),
}
COMPOUND = {
    *(Role.COMBO_BOX, Role.DATE_EDITOR, Role.PUSH_BUTTON_MENU, Role.MENU_ITEM, Role.PAGE_TAB),
    *(Role.TREE_ITEM, Role.TABLE_COLUMN_HEADER),
}
# These are mere text or layout too: a web page's bulleted list, say.
IF_INTERACTIVE = {Role.LIST_ITEM, Role.TABLE_CELL, Role.ICON, Role.TEXT}
INERT = {Role.STATIC, Role.LABEL, Role.IMAGE, Role.SEPARATOR, Role.SCROLL_BAR}
CLIPPING = {
    *(Role.SCROLL_PANE, Role.VIEWPORT, Role.DOCUMENT_WEB, Role.DOCUMENT_FRAME),
    *(Role.LIST_BOX, Role.TABLE, Role.TREE, Role.TREE_TABLE),
}
MENUS = {Role.MENU, Role.POPUP_MENU}
OVERLAYS = MENUS | {Role.DIALOG, Role.ALERT}


def opens_menu(role: int, state: State) -> bool:
    """GTK 3 calls such an item a menu. Other toolkits mean the list that opens."""
    return role == Role.MENU and State.SELECTABLE in state


def clickable(role: int, state: State) -> bool:
    if State.SENSITIVE not in state:
        return False
    if State.EDITABLE in state and State.FOCUSABLE in state:
        return True
    if role in IF_INTERACTIVE:
        return State.SELECTABLE in state or State.FOCUSABLE in state
    return role in SIMPLE or role in COMPOUND or opens_menu(role, state)
