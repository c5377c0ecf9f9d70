"""Takes one participant through a protocol."""
