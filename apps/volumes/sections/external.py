"""The parts of the volume that rest on the run in a reviewed program."""

from collections.abc import Iterator
from dataclasses import replace

from apps.common.numbers import significant
from apps.common.text import capital
from apps.documents.model import Block, Paragraph, Scan, Section
from apps.external import wording
from apps.external.comparing import CheckedLimit, ExternalCheck, PairedReading
from apps.external.records import ANNEX_KINDS
from apps.external.tables import limits_table, pairs_table
from apps.runs.labels import state_label
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import Numbering, remarks
from apps.volumes.sections.points import NOTABLE_SHARE

KEY = "external"


def program(facts: Facts) -> Iterator[Block]:
    """Names the program of each state, and the parameters that it was given."""
    for state, check in facts.external.items():
        approvals = "; ".join(
            dict.fromkeys(one.approval.rstrip(".") for one in check.task.results if one.approval)
        )
        yield Paragraph(
            f"Расчёт рассеивания ({state_label(facts.result, state)}) выполнен по {facts.standard} в "
            f"программе {check.programs}, по заданию {check.code} с параметрами этого проекта."
            + (f" Заключение экспертизы программы: {approvals}." if approvals else "")
        )


def results(facts: Facts, numbered: Numbering) -> Iterator[Block]:
    for state, check in facts.external.items():
        yield Paragraph(wording.outcome(facts.result, check))
        exceedances = (
            wording.at_worst(facts.result, one, one.worst) for one in check.exceedances if one.worst
        )
        yield from remarks("Допустимый уровень превышен:", (f"{text}." for text in exceedances))
        caption = f"Наибольшие концентрации по внешнему расчёту ({state_label(facts.result, state)})"
        yield numbered(limits_table(facts.result, check, caption))
        yield Paragraph(f"Результаты сверены с расчётом программы «Предел». {wording.differences(check)}")
    for text in wording.unforeseen(facts.result, facts.external):
        yield Paragraph(text, bold=True)
    yield Paragraph(f"Значения по точкам даны в приложении {_letter(facts)}.")


def annex(facts: Facts) -> Iterator[Section]:
    """The results by point, then the other program's own print-outs and maps."""
    if not facts.external:
        return
    letter = _letter(facts)
    numbered = Numbering(letter)
    blocks = [*program(facts)]
    for state, check in facts.external.items():
        caption = f"Концентрации в расчётных точках ({state_label(facts.result, state)})"
        table = pairs_table(facts.result, [(one, _printed(one)) for one in check.limits], caption)
        if sum(len(_printed(one)) for one in check.limits) < len(check.pairs):
            note = (
                f"Там, где значения не достигают {significant(NOTABLE_SHARE)} ПДК, и в точках не из задания "
                "даны только наибольшие и расходящиеся."
            )
            table = replace(table, note=f"{table.note} {note}")
        blocks.append(numbered(table))
    title = "Результаты расчёта рассеивания во внешней программе"
    yield Section(KEY, title, blocks, number=facts.annex(KEY), new_page=True)
    scans = [scan for check in facts.external.values() for scan in _scans(facts, check)]
    for index, (heading, scan) in enumerate(scans, 1):
        yield Section(f"{KEY}-{index}", heading, [scan], number=f"{letter}.{index}", level=2, new_page=True)


def _printed(limit: CheckedLimit) -> list[PairedReading]:
    """The attached print-out has the rest: the zeros of a faint substance, and the nodes of a whole grid."""
    highest = max(limit.pairs, key=lambda pair: pair.theirs.share, default=None)
    is_notable = highest is not None and highest.theirs.share >= NOTABLE_SHARE
    return [
        pair
        for pair in limit.pairs
        if pair is highest or pair is limit.worst or pair.differs or (is_notable and pair.point)
    ]


def _scans(facts: Facts, check: ExternalCheck) -> Iterator[tuple[str, Scan]]:
    state = state_label(facts.result, check.task.state)
    for one in sorted(check.task.annexes, key=lambda one: list(ANNEX_KINDS).index(one.kind)):
        yield f"{capital(one.title)} ({state})", Scan(facts.extras.content(one))


def _letter(facts: Facts) -> str:
    return facts.annex(KEY).rpartition(" ")[2]
