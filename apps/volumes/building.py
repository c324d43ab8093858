"""The volume as a document: a pure function of a run's result and the ecologist's extras."""

from apps.documents.model import Document, Section
from apps.runs.result import RunResult
from apps.volumes.extras import VolumeExtras
from apps.volumes.sections import (
    air,
    annexes,
    climate,
    control,
    development,
    equipment,
    evidence,
    front,
    marks,
    measures,
    norms,
    outlets,
    plant,
    releases,
    substances,
)
from apps.volumes.sections.facts import Facts


def build_volume(
    result: RunResult, extras: VolumeExtras, *, drawings: bool = True, working: bool = False
) -> Document:
    """Makes no query. Raises InputError if an attachment's file is not among the extras.

    Without `drawings` the plans and maps are left out, for a format that holds only tables. The `working`
    copy has every mark and all advice in place; the filing copy has reference signs to one annex.
    """
    facts = Facts(result, extras, working=working)
    return Document(
        front.title(facts),
        sections_of(facts, drawings),
        title_page=front.title_page(facts),
        contents=True,
        contents_before="introduction",
        author=facts.site.developer or facts.snapshot.enterprise.name,
    )


def sections_of(facts: Facts, drawings: bool) -> list[Section]:
    sections = [
        front.developer(facts),
        front.abstract(facts),
        front.introduction(facts),
        plant.general(facts),
        plant.CHAPTER,
        equipment.technology(facts),
        plant.cleaning(facts),
        development.growth(facts),
        substances.emitted(facts),
        releases.releases(facts),
        outlets.parameters(facts),
        evidence.data(facts),
        air.CHAPTER,
        substances.criteria(facts),
        climate.climate(facts),
        *air.results(facts),
        measures.reduction(facts),
        *norms.proposals(facts),
        measures.adverse_weather(facts),
        control.schedule(facts),
        front.buildings(facts),
        front.references(facts),
        *annexes.annexes(facts, drawings),
    ]
    sections += marks.annex(facts, facts.annex("marks"), everything=True)
    return [front.composition(facts, sections), *sections]
