"""The pages of a run's emissions, inputs and marks, under the names that release 1.0.0 gave them."""

from apps.runs.sections import results
from apps.runs.views.frame import page_of

summary = page_of(results.summary)
sources = page_of(results.sources)
given = page_of(results.given)
marks = page_of(results.marks)
