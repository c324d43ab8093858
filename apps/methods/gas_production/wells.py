"""Blow-downs of wells: 3.1, formulas 1–5 and table 2."""

from apps.methods.core import Inputs, Sheet, Term, choice, largest, method, number, read_table, rows, total
from apps.methods.gas_production.disposal import Disposal, describe_gas, dispose, gas_disposed
from apps.methods.gas_production.guide import GUIDE, SAMPLE_GAS, UNITS, formula
from apps.methods.shared.conditions import volume_basis

TABLE = f"{GUIDE}, табл. 2"
_TABLE_2 = {row["operation"]: row for row in read_table(__file__, "table2.csv")}
# Table 2 lists low-yield wells but no formula does; they take the form common to (3)–(5).
_CLAUSES = {
    "commissioning": formula(3),
    "testing": formula(4),
    "overhaul": formula(5),
    "low_yield": f"{GUIDE}, по образцу (3)–(5)",
}


class Operation(Inputs):
    operation: str = choice("Операция", {key: row["name"] for key, row in _TABLE_2.items()})
    duration_h: Term | None = number(
        "Длительность одной продувки",
        "τ",
        "ч",
        ge=0.001,
        le=720,
        optional=True,
        quarter="state",
        help="Если не задана, берётся наибольшая по табл. 2: ввод и вывод из ремонта 24–72 ч, "
        "исследования 4 ч, малодебитные скважины 2–12 ч.",
    )
    times_year: Term = number(
        "Число продувок одной скважины за год",
        "n",
        ge=0,
        le=5000,
        quarter="sum",
        help="Ввод и вывод из ремонта: одна. Исследования: 4 в начале разработки, затем 1–2.",
    )
    wells: Term = number("Число таких скважин", "m", ge=1, le=5000, whole=True, default=1, quarter="state")


class Wells(Disposal):
    output_thousand_m3_day: Term = number(
        "Средний дебит скважины",
        "Q",
        "тыс. м³/сут",
        gt=0,
        le=10_000,
        quarter="state",
        group="Продувки",
        help="Скважины продуваются на этот факел по одной.",
    )
    volume_at_c: str = volume_basis("Дебит приведён к")
    operations: list[Operation] = rows("Продувочные операции")


@method(
    "well-blowdown",
    title="Продувка скважин",
    document=GUIDE,
    summary="Продувка на факел или в амбар при вводе, исследованиях и после капитального ремонта.",
    keywords="скважина куст продувка отжиг амбар факел ГФУ исследования ГДИ освоение капремонт дебит",
    release="salvo",
    greenhouse=gas_disposed,
    example={
        "gas": SAMPLE_GAS,
        "disposal": "smokeless_flare",
        "output_thousand_m3_day": 150,
        "volume_at_c": "20",
        "operations": [
            {"operation": "testing", "times_year": 2, "wells": 4},
            {"operation": "overhaul", "duration_h": 36, "times_year": 1},
        ],
    },
)
def well_blowdown(given: Wells, s: Sheet) -> None:
    if given.disposal == "vent":
        s.warn(f"{GUIDE}, п. 3.1, требует сжигать газ продувки скважин; здесь он выпускается без сжигания.")
    gas = describe_gas(s, given.gas, given.volume_at_c)
    s.section("Объём продувочного газа")
    daily = s.step("V_{сут}", given.output_thousand_m3_day * 1000, "м³/сут", "Расход при продувке", UNITS)
    durations, counts, volumes = [], [], []
    for index, row in enumerate(given.operations, 1):
        duration = _duration(s, row, index)
        volume = daily * (duration / 24) * row.times_year * row.wells
        title = f"Объём газа: {_TABLE_2[row.operation]['name'].lower()}"
        note = "Напечатано π вместо τ·n; принят вид формул (3) и (5)." if row.operation == "testing" else ""
        clause = _CLAUSES[row.operation]
        volumes.append(
            s.step(
                f"V_{{п{index}}}", volume, "м³", title, clause, note=note, mark="corrected" if note else ""
            )
        )
        durations.append(duration)
        counts.append(row.times_year.value * row.wells.value)
    whole = s.step("V_{Σ}", total(volumes), "м³", "Объём продувочного газа за период", formula(2))

    longest = largest(*durations)
    flow = s.step("V", daily / 86400, "м³/с", "Объёмный расход газа", f"{GUIDE}, п. 3.1.1")
    busy_h = sum(count * duration.value for count, duration in zip(counts, durations, strict=True))
    s.set_salvo(sum(counts), 3600 * (busy_h / sum(counts) if busy_h else longest.value))
    dispose(s, given, gas, flow, whole, longest * 3600)


def _duration(s: Sheet, row: Operation, index: int) -> Term:
    line = _TABLE_2[row.operation]
    least, most = line["least_h"], line["most_h"]
    span = most if least == most else f"{least}–{most}"
    if row.duration_h is None:
        note = "Единица времени в таблице не читается; по величине значений приняты часы."
        if least != most:
            note += " Взята верхняя граница."
        where = f"{line['name']}: {span}"
        title = "Длительность продувки"
        return s.lookup(f"τ_{{{index}}}", float(most), "ч", title, TABLE, where, note=note, mark="unchecked")
    if not float(least) <= row.duration_h.value <= float(most):
        s.warn(f"{line['name']}: задано {row.duration_h} ч, а среднее время по {TABLE} — {span} ч.")
    return row.duration_h
