"""The errors that are meant for users."""


class InputError(ValueError):
    """A file, argument or request that cannot be used. The message names the cause."""


class CancelledError(Exception):
    """Long work was stopped on request."""
