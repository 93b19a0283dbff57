"""Works through the sections and figures."""

from collections import Counter
from dataclasses import dataclass

from .._progress import Report
from .claims import VERDICTS, Claim
from .experiments import Experiments
from .figures import FIGURES, Figure
from .sections import SECTIONS


@dataclass(frozen=True)
class Results:
    """The claims by section title, the figures, and the settings that repeat them."""

    experiments: Experiments
    sections: dict[str, list[Claim]]
    figures: list[Figure]

    @property
    def claims(self) -> list[Claim]:
        """All of them, in order."""
        return [claim for claims in self.sections.values() for claim in claims]

    def tally(self) -> dict[str, int]:
        """How often each verdict was reached, for those that were."""
        counts = Counter(claim.verdict for claim in self.claims)
        return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}


def compute(experiments: Experiments, report: Report) -> Results:
    """`report` hears of each section and figure that is done."""
    results, steps = Results(experiments, {}, []), len(SECTIONS) + len(FIGURES)
    report(0, steps)
    for section in SECTIONS:
        claims = []
        for claim in section.claims(experiments):
            claims.append(claim)
            report(len(results.sections), steps)  # shows that a long section is alive
        results.sections[section.TITLE] = claims
        report(len(results.sections), steps)
    for figure in FIGURES:
        results.figures.append(figure(experiments))
        report(len(SECTIONS) + len(results.figures), steps)
    return results
