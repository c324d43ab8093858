"""Permissible rates, stages, the control schedule and the НМУ check. No Django."""

from apps.norming.choices import Choices
from apps.norming.norms import set_norms
from apps.norming.plant import NormingProblem
from apps.norming.result import Norms

__all__ = ["Choices", "NormingProblem", "Norms", "set_norms"]
