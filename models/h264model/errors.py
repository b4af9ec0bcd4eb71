"""The one exception for input that cannot be used."""


class InputError(Exception):
    """A file or an option is unusable. The message is one line that names it and the cause."""
