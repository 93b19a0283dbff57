"""The models: frozen, hashable, picklable descriptions of a rule."""

from .base import LatticeModel, LineModel, Model, Structure, check_model
from .lattice import Avoiding, Cooperative, Covering, Egoistic, Kmer, LocalRule, Riviera, Settlement
from .line import Continuum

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
}

__all__ = [
    "MODELS",
    "Avoiding",
    "Continuum",
    "Cooperative",
    "Covering",
    "Egoistic",
    "Kmer",
    "LatticeModel",
    "LineModel",
    "LocalRule",
    "Model",
    "Riviera",
    "Settlement",
    "Structure",
    "check_model",
]
