"""The package's own exceptions."""


class UnsupportedModelError(ValueError):
    """This method cannot solve this model. The message says which method can."""


class ComparisonWarning(UserWarning):
    """`Run.compare` left out rows that it could not judge fairly. The message says why."""
