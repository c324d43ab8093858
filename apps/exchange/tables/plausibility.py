"""Weighs what was read as a whole: every cell may be a sound number, and the table still misread."""

import re
from collections.abc import Collection

from apps.common.numbers import significant
from apps.common.text import short_list
from apps.documents.reading.words import spaced
from apps.exchange.tables.destination import Destination
from apps.exchange.tables.drafts import DraftSource
from apps.exchange.tables.findings import SKIP, Findings
from apps.exchange.tables.places import spread_of

ACCEPT = "accept"
_BURNING = re.compile(r"котел|котл|печь|печи|дымов|факел|гпа|гту|турбин|дизел|дэс|горелк|подогреват|выхлоп")
_FLUE_GAS = {"0301", "0337"}  # nitrogen dioxide with carbon monoxide


def weigh(
    sources: list[DraftSource],
    read: Collection[str],
    destination: Destination,
    where: str,
    findings: Findings,
) -> None:
    """`read` holds the fields that have a column."""

    def doubt(kind: str, text: str, label: str) -> None:
        findings.ask(f"{kind}:", where, text, {ACCEPT: label})

    spots = [
        (s.values["x_m"], s.values["y_m"]) for s in sources if None not in map(s.values.get, ("x_m", "y_m"))
    ]
    spread = spread_of(spots) if len(spots) > 1 else None
    if spread and spread < 1 and "degrees:" not in findings.questions:
        text = f"Все источники лежат в пределах {significant(spread, 2)} м. Не в километрах ли координаты?"
        doubt("crowded", text, "координаты верны, это метры")
    elif spread == 0:
        findings.note(where, "у всех источников одни и те же координаты")
    rates = [row["g_s"] for source in sources for row in source.emissions]
    declined = any(question.answer == SKIP for question in findings.questions.values())
    typed = any(question.kind == "rate" for question in findings.questions.values())
    if rates and not any(rates) and not typed:
        text = "Все выбросы в г/с равны нулю. Возможно, выбран не тот столбец или не вычислены формулы."
        doubt("zero", text, "выбросы действительно нулевые")
    elif not rates and not declined and ("g_s" in read or not any(source.values for source in sources)):
        doubt("empty", "Не прочитано ни одного выброса.", "загрузить источники без выбросов")
    elif not rates:
        findings.note(where, "в таблице нет выбросов: прочитаны только параметры источников")
    if cold := [s.number for s in sources if s.number not in destination.heated and _lacks_heat(s)]:
        text = (
            f"У источников {short_list(cold, 12)}, похоже, горячий выброс, но температуры нет. Без неё они "
            "рассеиваются как холодные. Если она есть в таблице, укажите её столбец."
        )
        doubt("cold", text, "загрузить без температуры")


def _lacks_heat(source: DraftSource) -> bool:
    values = source.values
    if values.get("temperature_c") or not (values.get("speed_m_s") or values.get("flow_m3_s")):
        return False
    names = spaced(" ".join([values.get("name", ""), *source.equipment]))
    codes = {row["code"] for row in source.emissions}
    return codes >= _FLUE_GAS or (bool(_BURNING.search(names)) and (not codes or bool(codes & _FLUE_GAS)))
