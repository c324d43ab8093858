"""What the norms say in Russian: the verdict, obstacles and unchecked rules."""

from collections.abc import Iterator, Sequence

from apps.common.numbers import significant
from apps.common.text import short_list, years_text
from apps.dispersion.labels import AVERAGING_LABELS, averaging_suffix
from apps.geodesy.axes import PLAIN_AXES, Axes
from apps.norming.choices import TERMS, Strategy, Terms
from apps.norming.notices import notices_of
from apps.norming.plant import Plant
from apps.norming.result import Exceedance, Norms, Obstacle, UncheckedRule

MOST_LISTED = 20
AVERAGINGS = {averaging: averaging_suffix(averaging) for averaging in AVERAGING_LABELS}
_CUT_RATES: dict[Strategy, str] = {
    "optimal": "наибольшие допустимые выбросы",
    "equal": "выбросы, сниженные в равной доле",
    "practical": "допустимые выбросы по практичному снижению",
}


def obstacle(found: Obstacle, background: float, terms: Terms, axes: Axes = PLAIN_AXES) -> str:
    what = f"{'Группа суммации' if found.group else 'Вещество'} {found.code}{AVERAGINGS[found.averaging]}"
    allowed, term = significant(found.allowed_share), TERMS[terms][0]
    if found.cause == "background":
        return (
            f"{what}: один только фон даёт {significant(background, 4)} ПДК при допустимых {allowed} ПДК. "
            f"Никакое снижение выбросов предприятия не обеспечит норму, поэтому {term} не установлен."
        )
    x, y = axes.shown(round(found.x_m), round(found.y_m))
    return (
        f"{what}: в точке (x = {x}; y = {y}) даже при наименьших разрешённых "
        f"выбросах остаётся {significant(found.share, 4)} ПДК при допустимых {allowed} ПДК, поэтому {term} "
        f"не установлен. Снимите закрепление, уменьшите нижний предел или запланируйте мероприятие для "
        f"{_sources(found.sources)}."
    )


def summary(norms: Norms) -> str:
    if not norms.sources:
        return "Выбросов нет: нормативы не устанавливаются."
    if any(row.normed for row in norms.substances):
        proposal = list(_proposal(norms))
    else:
        proposal = [
            f"Нормируемых веществ нет, поэтому {norms.permanent_term} и {norms.temporary_term} "
            "не устанавливаются."
        ]
    return " ".join([*_air(norms), *proposal])


def _air(norms: Norms) -> Iterator[str]:
    """What dispersion says: of today, of the years of growth and of the plan."""
    if norms.verdict == "unjudged":
        yield (
            "Соблюдение гигиенических нормативов не проверено: нет нормируемых зон и точек либо веществ "
            "с ПДК или ОБУВ."
        )
        return
    if norms.exceedances:
        yield f"На существующее положение допустимый уровень превышен {_by(norms.exceedances)}."
    else:
        yield "На существующее положение приземные концентрации не превышают допустимого уровня."

    grown = [check for check in norms.year_checks if check.growth]
    if failing := [check for check in grown if check.exceedances]:
        years = _in_years(sorted(year for check in failing for year in check.years))
        exceedances = [found for check in failing for found in check.exceedances]
        yield f"С учётом перспективы развития он будет превышен {years} {_by(exceedances)}."
    elif grown:
        years = _in_years(sorted(year for check in grown for year in check.years))
        yield f"Перспектива развития проверена расчётом рассеивания: {years} превышений нет."

    if norms.verdict == "plan_holds":
        yield "После выполнения плана мероприятий превышений нет, что подтверждено расчётом рассеивания."
    elif norms.verdict == "plan_short":
        yield (
            f"Плана мероприятий недостаточно: в {norms.years[-1]} году допустимый уровень будет превышен "
            f"{_by(norms.remaining)}."
        )
    elif norms.verdict == "no_plan":
        yield "Мероприятия по снижению выбросов на период нормирования не запланированы."
    elif norms.verdict == "year_exceeds":
        yield f"В {norms.years[-1]} году превышений нет."


def _proposal(norms: Norms) -> Iterator[str]:
    """Which norms are proposed. It speaks only of normed substances."""
    permanent, temporary = norms.permanent_term, norms.temporary_term
    rows = [row for row in norms.sources if row.normed]
    temporary_years = [
        year for index, year in enumerate(norms.years) if any(row.years[index].temporary for row in rows)
    ]
    if norms.verdict == "unjudged":
        yield f"Выбросы приведены как {permanent} без обоснования расчётом рассеивания."
    elif norms.verdict == "holds":
        yield f"Существующие выбросы{_changes(norms)} предлагаются в качестве {permanent}."
        if temporary_years:
            yield f"На годы, когда сами мероприятия приводят к превышению, предлагаются {temporary}."
    elif norms.verdict == "plan_holds":
        # What is commissioned at its ПДВ has nothing to attain.
        attained = [
            row.attained_year or norms.years[-1] for row in rows if row.attained_year != row.first_year
        ]
        until = f"; {_in_years(temporary_years)} предлагаются {temporary}" if temporary_years else ""
        yield f"{permanent} достигаются в {max(attained, default=norms.years[0])} году{until}."
    elif norms.verdict == "year_exceeds":
        if sources := sorted(row.source for row in rows if any(stage.temporary for stage in row.years)):
            yield f"Для {_sources(sources)} {_in_years(temporary_years)} предлагаются {temporary}."
            yield f"Остальные выбросы предлагаются в качестве {permanent}."
        else:
            yield f"Выбросы нормируемых веществ предлагаются в качестве {permanent}."
    else:
        yield from _cuts(norms)


def _changes(norms: Norms) -> str:
    changes = []
    if norms.has_growth:
        changes.append("перспективы развития")
    if any(not effect.skipped for effect in norms.measures):
        changes.append("запланированных мероприятий")
    return f" с учётом {' и '.join(changes)}" if changes else ""


def _cuts(norms: Norms) -> Iterator[str]:
    cut = [row for row in norms.sources if row.basis == "cut"]
    if sources := sorted(row.source for row in cut if row.normed):
        yield (
            f"Для {_sources(sources)} предлагаются {norms.temporary_term}, а в качестве "
            f"{norms.permanent_term} — {_CUT_RATES[norms.strategy]}; их достаточность подтверждена расчётом "
            "рассеивания."
        )
    if unnormed := [row for row in cut if not row.normed]:
        codes = _named([row.code for row in unnormed], "вещества", "веществ")
        yield (
            f"Выбросы {codes} не нормируются, но для соблюдения допустимого уровня их нужно снизить у "
            f"{_sources(sorted(row.source for row in unnormed))}."
        )
    yield from (found.text for found in norms.obstacles)


def warnings(plant: Plant, norms: Norms) -> Iterator[str]:
    return (notice.text for notice in notices_of(plant, norms))


def unchecked(plant: Plant) -> list[UncheckedRule]:
    rules = [
        UncheckedRule(
            topic="normed",
            text="На объектах II категории нормируются все вещества перечня № 2909-р, на объектах I и III "
            "категорий — вещества I и II классов опасности; нормативы устанавливаются на 7 лет.",
        ),
        UncheckedRule(
            topic="control",
            text="Категории источников по параметрам Ф и Q и периодичность контроля приняты по методическому "
            "пособию НИИ Атмосфера (2012). Сочетания, которых нет в его таблице, отнесены к более строгой "
            "категории; для вещества без ПДКм.р. и ОБУВ взята его средняя ПДК.",
        ),
        UncheckedRule(
            topic="control",
            text="Расчётный метод контроля предложен для факелов, залповых выбросов, неорганизованных "
            "источников, источников без потока газа и источников с вкладом не более 0,1 ПДК (п. 9.1.3 "
            "приказа № 109 от 2022 года). Залповый выброс проверяется не чаще, чем происходит.",
        ),
        UncheckedRule(
            topic="nmu",
            text="Мероприятия при НМУ нужны для веществ перечня № 2909-р и их групп суммации, концентрация "
            "которых с фоном превысит допустимый уровень, если вклад предприятия вырастет на установленную "
            "долю. На ту же долю вклад в контрольных точках должен быть снижен (приказы № 651 и № 662 от "
            "2025 года).",
        ),
    ]
    if any(limit.averaging != "one_time" for limit in plant.limits):
        text = "Среднегодовые и среднесуточные ПДК проверены по упрощённым оценкам средних концентраций."
        rules.append(UncheckedRule(topic="means", text=text))
    if any(measure.kind == "cleaning" for measure in plant.choices.measures):
        text = "После очистки коэффициент оседания пыли принят равным 2 при степени от 90 % и 2,5 — от 75 %."
        rules.append(UncheckedRule(topic="measures", text=text))
    return rules


def _by(exceedances: Sequence[Exceedance]) -> str:
    substances, groups = ([e.code for e in exceedances if e.group == group] for group in (False, True))
    parts = [
        _named(substances, "веществу", "веществам"),
        _named(groups, "группе суммации", "группам суммации"),
    ]
    return " и ".join(f"по {part}" for part in parts if part)


def _in_years(years: Sequence[int]) -> str:
    """«в 2030 году», or «в 2027–2029, 2031 годах»."""
    return f"в {years_text(years)} {'году' if len(years) == 1 else 'годах'}"


def _sources(numbers: Sequence[str]) -> str:
    return _named(numbers, "источника", "источников")


def _named(names: Sequence[str], one: str, many: str) -> str:
    return f"{one if len(set(names)) == 1 else many} {short_list(names, MOST_LISTED)}" if names else ""
