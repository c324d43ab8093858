"""Columns that were not recognised. One that looks like a field that the table lacks is a question."""

import difflib
import re
from collections.abc import Collection, Mapping

from apps.documents.reading.words import looks_numeric, spaced, squeezed
from apps.exchange.tables.codes import split_code
from apps.exchange.tables.columns import FIELDS, STRANGE_UNIT, is_for_reference, target_of
from apps.exchange.tables.findings import SKIP, Findings
from apps.exchange.tables.layout import Column, Layout
from apps.exchange.tables.vocabulary import spelt_out
from apps.reference.records import Substance

# A loose sign of each field, and a word that a misprinted heading would be close to.
_SIGNS = [
    (
        ("temperature_c", "temperature_k"),
        r"темп|нагрет|° ?с|\b[о0]с\b|град\w*\.? ?с|цельс|^т(?:г|ух)?\b",
        "температура",
    ),
    (("speed_m_s",), r"скор|м/с|^[wvω]", "скорость"),
    (("flow_m3_s", "flow_m3_h"), r"расход|объем|дебит|производительн|м3/", "расход"),
    (("height_m",), r"выс[о.]|отметк|уровень|^н\b|^z\b", "высота"),
    (("diameter_m", "diameter_mm"), r"диам|сечени|усть|^[dд][ун0]?\b|ø|⌀", "диаметр"),
    (("x_m",), r"коорд|абсцисс|восток|\bх[\dнца]?\b", "координата"),
    (("y_m",), r"коорд|ординат|север|\bу[\dнца]\b|\bу$|^у,", "координата"),
    (("x2_m",), r"коорд|\bх ?(?:2|к|кон\w*)\b", ""),
    (("y2_m",), r"коорд|\bу ?(?:2|к|кон\w*)\b", ""),
    (("g_s",), r"выброс(?!а|ов)|мощность|максимальн|разов|эмисс|интенсивн|^м\b|г\.? ?сек", "выброс"),
    (("t_year",), r"выброс(?!а|ов)|валов|годов|масса|тонн|за год|\bт$|^g\b", "валовый"),
]
# Either of these will do for the other, so a table that has one does not lack the other.
_STAND_INS = {
    "speed_m_s": ("flow_m3_s",),
    "flow_m3_s": ("speed_m_s",),
    "diameter_m": ("size_m", "mouth_length_m"),
}
_OTHER_SUBJECT = re.compile(
    r"плотност|концентрац|г/н?м3|очист|степень|коэф|примечан|пдк|обув|класс|метод|режим|ветра|топлив|время"
    r"|наружн|окружающ|числочас|колво|количество(?!зв|вещ)|квт|мвт|гкал|годдостиж|виртуальн|здани|земли|рельеф"
)


def settle_unread(
    layout: Layout, read: Collection[str], known: Mapping[str, Substance], findings: Findings
) -> None:
    """`read` holds the fields that this sheet and those joined to it give."""
    taken = set(read)
    for column in layout.columns:
        if column.field or column.chosen or not column.samples or is_for_reference(column.heading):
            continue
        if column.guess.field == STRANGE_UNIT or column.continues:
            continue  # it has a question of its own, or is read with its neighbour
        said = f"столбец {column.letters} «{column.heading or 'без заголовка'}» не прочитан"
        likely = [
            name
            for name in ([] if column.guess.field or layout.is_own else _resembled(column, known))
            if taken.isdisjoint((target_of(name), *_STAND_INS.get(target_of(name), ())))
        ]
        if not likely:
            findings.note(layout.where, said)
            continue
        text = f"С{said[1:]}, но похож на нужный: {', '.join(column.samples)}. Что в нём?"
        options = {**{name: FIELDS[name].label for name in likely}, SKIP: "другое: не читать"}
        answer = findings.ask(f"unread:{column.key}", layout.place_of(column), text, options)
        if answer and answer != SKIP:
            column.field, column.chosen = answer, True
            taken.add(target_of(answer))


def _resembled(column: Column, known: Mapping[str, Substance]) -> list[str]:
    heading = spaced(spelt_out(column.heading))
    if _OTHER_SUBJECT.search(squeezed(heading)) and not re.search(r"\bг/с|\bт/г", heading):
        return []
    if all(split_code(sample)[0] in known and len(sample) > 2 for sample in column.samples) and (
        re.search("код|шифр|вещ|зв", heading) or any(sample.startswith("0") for sample in column.samples)
    ):
        return ["code"]
    if not any(looks_numeric(sample) or re.match(r"[-+<>~]?\d", sample) for sample in column.samples):
        return []
    words = re.findall("[а-я]{5,}", heading)
    return [
        name
        for names, sign, word in _SIGNS
        if re.search(sign, heading) or (word and difflib.get_close_matches(word, words, cutoff=0.8))
        for name in names
    ]
