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
    """A step of `report` is a section, or all the figures, which take about as long."""
    sections: dict[str, list[Claim]] = {}
    steps = len(SECTIONS) + 1
    for done, section in enumerate(SECTIONS):
        sections[section.TITLE] = []
        for claim in section.claims(experiments):
            sections[section.TITLE].append(claim)
            report(done, steps)  # after every claim, to show that a long section is alive
    report(len(SECTIONS), steps)
    return Results(experiments, sections, [figure(experiments) for figure in FIGURES])
