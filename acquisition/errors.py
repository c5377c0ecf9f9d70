"""The error that is meant for the user's eyes."""


class UserError(Exception):
    """Something that the user can put right. The message names the cause and the next step."""
