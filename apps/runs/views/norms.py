"""The pages of a run's norms, under the names that release 1.0.0 gave them."""

from apps.runs.sections import norms
from apps.runs.views.frame import page_of

for_site = page_of(norms.for_site)
by_source = page_of(norms.by_source)
cuts = page_of(norms.cuts)
measures = page_of(norms.measures)
substances = page_of(norms.substances)
schedule = page_of(norms.schedule)
nmu = page_of(norms.nmu)
