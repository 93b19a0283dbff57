"""The package's own exceptions."""


class UnsupportedModelError(ValueError):
    """This method cannot solve this model. The message says which method can."""
