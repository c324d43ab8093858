"""Permissible rates, stages, the control schedule and the НМУ check. No Django."""

from apps.norming.choices import Choices
from apps.norming.norms import set_norms
from apps.norming.plant import NormingProblem
from apps.norming.result import Norms
from apps.norming.timeline import GrownPlant

__all__ = ["Choices", "GrownPlant", "NormingProblem", "Norms", "set_norms"]
