"""Every section by the name that routes, the menu and the API know it by."""

from apps.runs.sections import air, norms, results
from apps.runs.sections.section import SectionBuilder

BUILDERS: dict[str, SectionBuilder] = {
    "results": results.summary,
    "results-sources": results.sources,
    "results-air": air.worst,
    "results-points": air.points,
    "results-influence": air.influence,
    "results-field": air.field,
    "results-accident": air.accident,
    "results-inputs": results.given,
    "results-marks": results.marks,
    "norms": norms.for_site,
    "norms-sources": norms.by_source,
    "norms-years": norms.years,
    "norms-cuts": norms.cuts,
    "norms-plan": norms.measures,
    "norms-substances": norms.substances,
    "norms-control": norms.schedule,
    "norms-nmu": norms.nmu,
}
