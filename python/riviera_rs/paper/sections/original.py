"""What the paper quotes, guesses or calls unknown about the original Riviera model."""

from collections.abc import Iterator

from ... import theory
from ...models import Egoistic, Riviera
from .. import entropy
from ..claims import Claim, digits, exactly, less_than
from ..experiments import Experiments, measured

TITLE = "The original Riviera model (Section I, Appendix B)"

_MODEL = Riviera()


def claims(experiments: Experiments) -> Iterator[Claim]:
    """The jammed state at epsilon = 1, the set of all jammed states, and epsilon = +0."""
    yield from _jammed(experiments)
    yield from _all_states()
    yield from _vanishing(experiments)


def _jammed(experiments: Experiments) -> Iterator[Claim]:
    word = "01001"
    run = experiments.ring(_MODEL, 3e9, observe=("voids", "clusters"), patterns=word)
    density = theory.density(_MODEL)["value"].item()
    quantity = "original model: jammed density"
    yield Claim("App. B", quantity, digits("0.600385"), density, measured(run, "density"))
    for name in ("clusters", "voids"):
        for _, size, value in getattr(theory, name)(_MODEL, sizes=(1, 2, 3)).rows():
            quantity = f"original model: {name} of size {size} per site"
            printed = exactly("0") if size == 3 else None
            yield Claim("Sec. I", quantity, printed, value, measured(run, name, size=size))
    quantity = "original model: a lone house before a void of size 2"
    computed = theory.patterns(_MODEL, word)["value"].item()
    yield Claim("Sec. I", quantity, exactly("0"), computed, measured(run, "patterns"))


def _all_states() -> Iterator[Claim]:
    peak, check = entropy.peak(_MODEL, 0.52, 0.65), entropy.counted_peak(_MODEL)[0]
    yield Claim(
        "App. B", "original model: where the entropy peaks", digits("0.577203"), peak, check
    )
    for name, printed, outside, check in zip(
        ("lowest", "highest"), ("1/2", "2/3"), (0, 1), entropy.counted_edges(_MODEL), strict=True
    ):
        computed = entropy.edge(_MODEL, peak, outside)
        quantity = f"original model: {name} density of a jammed state"
        yield Claim("App. B", quantity, exactly(printed), computed, check)


def _vanishing(experiments: Experiments) -> Iterator[Claim]:
    bound, model = Egoistic("+0"), Riviera("+0")
    computed = theory.density(bound)["value"].item()
    check = measured(experiments.ring(bound, 3e8, observe="density"), "density")
    yield Claim("App. B", "the bound (1 + e^{-2})/2", digits("0.567668"), computed, check)
    computed = theory.density(model)["value"].item()
    check = measured(experiments.ring(model, 1e7, observe="density"), "density")
    for printed in (less_than("0.567668"), None):
        yield Claim("App. B", "original model: jammed density at ε = +0", printed, computed, check)
