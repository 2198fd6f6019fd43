"""The exceptions that are shown to users as plain messages."""


class InputError(ValueError):
    """A file, argument or request cannot be used. The message names the cause."""


class CancelledError(Exception):
    """Long work was stopped on request."""
