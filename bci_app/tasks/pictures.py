"""The icon of each of the speller's cells that does something, and the group that it belongs to."""

from stimulus.layout import SPACE, Picture, Purpose

# By Lucide's names for them.
_ICONS: dict[Purpose, dict[str, str]] = {
    "edit": {
        SPACE: "space",
        "<backspace>": "delete",
        "<delete-word>": "eraser",
        "<undo>": "undo-2",
        "<clear>": "trash-2",
        "<case>": "case-sensitive",
        "<enter>": "corner-down-left",
        "<word-back>": "arrow-left",
        "<word-forward>": "arrow-right",
        "<end>": "arrow-right-to-line",
        "<forget>": "book-x",
    },
    "say": {
        "<speak>": "speech",
        "<save-phrase>": "bookmark-plus",
        "<talk>": "message-circle",
        "<page:phrases>": "message-square-text",
        "<page:saved>": "bookmark",
        "<page:messages>": "repeat",
        "<quieter>": "volume-1",
        "<louder>": "volume-2",
    },
    "call": {"<call>": "bell-ring"},
    "other": {
        "<page:main>": "arrow-big-left",
        "<page:more>": "layout-grid",
        "<page:read>": "book-open-text",
        "<page:keys>": "keyboard",
        "<page:adjust>": "sliders-horizontal",
        "<copy>": "copy",
        "<elsewhere>": "app-window",
        "<mouse>": "mouse-pointer-2",
        "<private>": "eye-off",
        "<pause>": "moon",
        "<slower>": "turtle",
        "<faster>": "rabbit",
        "<recalibrate>": "target",
        "<earlier>": "chevrons-up",
        "<later>": "chevrons-down",
    },
}
_PICTURES = {
    item: Picture(icon, purpose) for purpose, icons in _ICONS.items() for item, icon in icons.items()
}


def picture_of(item: str) -> Picture | None:
    if item not in _PICTURES and item.startswith("<page:"):
        return Picture("folder", "say" if item.startswith("<page:phrases/") else "other")
    return _PICTURES.get(item)
