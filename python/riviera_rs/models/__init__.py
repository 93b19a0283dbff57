"""The models: frozen, hashable, picklable descriptions of a rule."""

from .base import LatticeModel, LineModel, Model, Structure, check_model
from .gap_rule import GapRule
from .lattice import Avoiding, Cooperative, Covering, Egoistic, Kmer, LocalRule, Riviera, Settlement
from .line import Ballistic, Continuum, Parking

# By the names that saved runs and the command line use.
MODELS: dict[str, type[Model]] = {
    "Egoistic": Egoistic,
    "Cooperative": Cooperative,
    "Riviera": Riviera,
    "Kmer": Kmer,
    "Covering": Covering,
    "LocalRule": LocalRule,
    "Avoiding": Avoiding,
    "Settlement": Settlement,
    "Continuum": Continuum,
    "Parking": Parking,
    "Ballistic": Ballistic,
}

__all__ = [
    "MODELS",
    "Avoiding",
    "Ballistic",
    "Continuum",
    "Cooperative",
    "Covering",
    "Egoistic",
    "GapRule",
    "Kmer",
    "LatticeModel",
    "LineModel",
    "LocalRule",
    "Model",
    "Parking",
    "Riviera",
    "Settlement",
    "Structure",
    "check_model",
]
