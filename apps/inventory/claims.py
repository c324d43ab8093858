"""What a user confirms when a calculation sheet carries a mark."""

from apps.common.numbers import significant
from apps.methods.core.records import InputLine, SheetRecord, Step
from apps.reference.records import ValueClaim


def input_claim(sheet: SheetRecord, line: InputLine) -> ValueClaim:
    return ValueClaim(subject=f"{sheet.document}: {line.label}", value=f"{line.text} {line.unit}".strip())


def step_note(sheet: SheetRecord, step: Step) -> str:
    """A formula that is applied twice, as for г/с and for т/год, explains its mark only the first time."""
    alike = (one for one in sheet.steps if (one.mark, one.clause) == (step.mark, step.clause))
    return step.note or next((one.note for one in alike if one.note), "")


def step_claim(sheet: SheetRecord, step: Step) -> ValueClaim:
    """A step's result differs from one machine to the next, so the claim is about the reading behind it.

    The method's edition rises with every change of a formula or a table, which makes the claim lapse.
    """
    note, edition = step_note(sheet, step), f"Редакция расчёта {sheet.edition}."
    if step.mark == "unchecked" and step.row:
        value = f"{significant(step.value)} {step.unit}".strip()
        subject = f"{sheet.document}: {step.title} ({step.clause}, {step.row})"
        return ValueClaim(subject=subject, value=f"{value.rstrip('.')}. {note}" if note else value)
    if note:
        return ValueClaim(subject=sheet.document, value=f"{note} {edition}")
    formula = step.formula or significant(step.value)
    return ValueClaim(
        subject=f"{sheet.document}: {step.title}", value=f"{step.symbol} = {formula}. {edition}"
    )
