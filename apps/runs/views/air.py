"""The pages of a run's air, under the names that release 1.0.0 gave them."""

from apps.runs.sections import air
from apps.runs.views.frame import page_of

worst = page_of(air.worst)
accident = page_of(air.accident)
points = page_of(air.points)
influence = page_of(air.influence)
field = page_of(air.field)
