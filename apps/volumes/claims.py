"""What the volume of a site marks and a user can confirm."""

from apps.inventory.models import Site
from apps.reference.confirmations import RULE
from apps.reference.confirming import OfferedClaim
from apps.runs.result import RunResult
from apps.volumes.building import sections_of
from apps.volumes.extras import extras_of
from apps.volumes.footnotes import Footnote
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.marks import where

DIRECTORY, RULES = "Вещества и группы суммации", "Правила"
COEFFICIENTS, MISPRINTS = "Коэффициенты и формулы методик", "Исправленные опечатки методик"


def offered_claims(site: Site, result: RunResult) -> list[OfferedClaim]:
    """They are read from the volume itself, so that every row of its annex can be confirmed."""
    extras = extras_of(site, with_files=False)
    extras.files = {scan.file: b"" for scan in extras.scans}  # nothing is printed, so no scan is read
    extras.confirmations = []  # each claim stays under the heading of its mark
    facts = Facts(result, extras)
    sections_of(facts, drawings=False)
    offered = {
        claim.key: OfferedClaim(claim, _heading(note), note.head if note.markup else "", where(note))
        for note in facts.footnotes.gathered()
        for claim in note.claims
    }
    order = [DIRECTORY, RULES, COEFFICIENTS, MISPRINTS]
    return sorted(offered.values(), key=lambda one: order.index(one.heading))


def _heading(note: Footnote) -> str:
    if note.letter == "К":
        return MISPRINTS
    if note.head == RULE:
        return RULES
    return COEFFICIENTS if note.units else DIRECTORY
