from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, final

_Rate = Fraction | Literal["+0"]

__version__: str

@final
class Rule:
    @staticmethod
    def from_patterns(patterns: Sequence[tuple[str, _Rate]]) -> Rule: ...
    @staticmethod
    def kmer(k: int) -> Rule: ...
    @staticmethod
    def covering(k: int) -> Rule: ...
    @property
    def width(self) -> int: ...
    def structure(self) -> tuple[str, int, list[_Rate]]: ...
