"""The package's own exceptions."""


class UnsupportedModelError(ValueError):
    """This method cannot solve this model. The message says which method can."""

    _reason: str | None = None


class ComparisonWarning(UserWarning):
    """`Run.compare` left out rows that it could not judge fairly. The message says why."""


def refusal(reason: str, instead: str) -> UnsupportedModelError:
    """An error that says why, and what to use instead."""
    error = UnsupportedModelError(f"{reason}; use {instead}")
    error._reason = reason
    return error


def reason_of(error: ValueError) -> str:
    """The message of an error, without the advice of a `refusal`."""
    return (error._reason if isinstance(error, UnsupportedModelError) else None) or str(error)
