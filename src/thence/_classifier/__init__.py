"""Classifies the TBox with HermiT, to find the subsumptions that rules alone cannot."""

from thence._classifier.classification import Classification, classify
from thence._classifier.hermit import Hermit

__all__ = ["Classification", "Hermit", "classify"]
