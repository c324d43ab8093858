"""What the norms say in Russian: the verdict, obstacles, warnings and unchecked rules."""

from collections.abc import Iterable, Iterator, Sequence

from apps.common.numbers import significant
from apps.norming.air import Limit
from apps.norming.choices import TERMS, Terms
from apps.norming.plant import Plant
from apps.norming.result import Exceedance, Norms, Obstacle, UncheckedRule

MOST_LISTED = 20
AVERAGINGS = {
    "one_time": "",
    "annual": " (среднегодовая концентрация)",
    "daily": " (среднесуточная концентрация)",
}


def obstacle(found: Obstacle, background: float, terms: Terms) -> str:
    what = f"{'Группа суммации' if found.group else 'Вещество'} {found.code}{AVERAGINGS[found.averaging]}"
    allowed, term = significant(found.allowed_share), TERMS[terms][0]
    if found.cause == "background":
        return (
            f"{what}: один только фон даёт {significant(background, 4)} ПДК при допустимых {allowed} ПДК. "
            f"Никакое снижение выбросов предприятия не обеспечит норму, поэтому {term} не установлен."
        )
    return (
        f"{what}: в точке (x = {round(found.x_m)}; y = {round(found.y_m)}) даже при наименьших разрешённых "
        f"выбросах остаётся {significant(found.share, 4)} ПДК при допустимых {allowed} ПДК, поэтому {term} "
        f"не установлен. Снимите закрепление, уменьшите нижний предел или запланируйте мероприятие для "
        f"{_named(found.sources, 'источника', 'источников')}."
    )


def summary(norms: Norms) -> str:
    permanent, temporary = norms.permanent_term, norms.temporary_term
    if not norms.sources:
        return "Выбросов нет: нормативы не устанавливаются."
    if norms.verdict == "unjudged":
        return (
            "Соблюдение гигиенических нормативов не проверено: нет нормируемых зон и точек либо веществ "
            f"с ПДК или ОБУВ. Выбросы приведены как {permanent} без обоснования расчётом рассеивания."
        )
    if norms.exceedances:
        said = [f"На существующее положение допустимый уровень превышен {_by(norms.exceedances)}."]
    else:
        said = ["На существующее положение приземные концентрации не превышают допустимого уровня."]
    if norms.verdict == "holds":
        planned = " с учётом запланированных мероприятий" if norms.planned else ""
        said.append(f"Существующие выбросы{planned} предлагаются в качестве {permanent}.")
        if any(stage.temporary for row in norms.substances for stage in row.years):
            said.append(f"На годы, когда сами мероприятия приводят к превышению, предлагаются {temporary}.")
    elif norms.verdict == "plan_holds":
        year = max(row.attained_year or norms.years[-1] for row in norms.substances)
        until = f"; до этого срока предлагаются {temporary}" if year > norms.years[0] else ""
        said.append(
            "После выполнения плана мероприятий превышений нет, что подтверждено расчётом рассеивания. "
            f"{permanent} достигаются в {year} году{until}."
        )
    else:
        said += _unmet(norms)
    return " ".join(said)


def _unmet(norms: Norms) -> Iterator[str]:
    permanent, temporary = norms.permanent_term, norms.temporary_term
    if norms.verdict == "plan_short":
        yield (
            f"Плана мероприятий недостаточно: в {norms.years[-1]} году допустимый уровень будет превышен "
            f"{_by(norms.remaining)}."
        )
    else:
        yield "Мероприятия по снижению выбросов на период нормирования не запланированы."
    if cut := sorted(row.source for row in norms.sources if row.basis == "cut"):
        way = (
            "наибольшие допустимые выбросы"
            if norms.strategy == "optimal"
            else "выбросы, сниженные в равной доле"
        )
        yield (
            f"Для {_named(cut, 'источника', 'источников')} предлагаются {temporary}, а в "
            f"качестве {permanent} — {way}; их достаточность подтверждена расчётом рассеивания."
        )
    yield from (found.text for found in norms.obstacles)


def warnings(plant: Plant, norms: Norms) -> Iterator[str]:
    term = norms.permanent_term
    for effect in norms.measures:
        if effect.skipped:
            yield f"Мероприятие «{effect.measure.name}» не учтено: {effect.skipped}."
        elif effect.measure.year < norms.years[0]:
            yield (
                f"Срок мероприятия «{effect.measure.name}» ({effect.measure.year} год) раньше периода "
                "нормирования. Оно учтено с первого года; если оно уже есть в инвентаризации, удалите его."
            )
    for idle in (row.measure for check in norms.nmu for row in check.rows if not row.changes):
        yield f"Мероприятие при НМУ «{idle.name}» не учтено: {_absent(idle.source, idle.code)}."
    for rule in plant.choices.rules:
        if not any(pair.source == rule.source and rule.code in (None, pair.code) for pair in plant.present):
            yield f"Условие снижения не учтено: {_absent(rule.source, rule.code)}."
    if codes := [row.code for row in norms.sources if not row.normed and row.years[-1].temporary]:
        yield f"Допустимый уровень превышен из-за выбросов, которые не нормируются: {_listed(codes)}."
    if codes := [row.code for row in norms.sources if row.normed and row.basis == "no_limit"]:
        yield f"Нет ни ПДК, ни ОБУВ, поэтому {term} не обоснован расчётом рассеивания: {_listed(codes)}."
    unproved = {row.code for row in norms.sources if row.basis == "none"}
    hopeless = {found.code for found in norms.obstacles}
    for group in (e.code for e in norms.remaining if e.group and e.code not in hopeless):
        if codes := sorted(unproved & plant.members(Limit(group))):
            yield (
                f"Группа суммации {group} не превышает допустимого уровня, только если выполнены и "
                f"рекомендованные снижения для веществ, которым {term} не установлен: {_listed(codes)}."
            )
    stopped = [r for r in norms.sources if r.basis == "cut" and r.permissible and not r.permissible.g_s]
    if stopped:
        yield (
            f"{term} равен нулю: {_listed(f'{row.source} ({row.code})' for row in stopped)}. Если источник "
            "нельзя остановить, закрепите его или задайте нижний предел выброса."
        )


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
            topic="nmu",
            text="Мероприятия при НМУ нужны для веществ перечня № 2909-р, концентрация которых с фоном "
            "превысит допустимый уровень, если вклад предприятия вырастет на установленную долю. На ту же "
            "долю вклад в контрольных точках должен быть снижен (приказы № 651 и № 662 от 2025 года).",
        ),
    ]
    if any(limit.averaging != "one_time" for limit in plant.limits):
        text = "Среднегодовые и среднесуточные ПДК проверены по упрощённым оценкам средних концентраций."
        rules.append(UncheckedRule(topic="means", text=text))
    if any(measure.kind == "cleaning" for measure in plant.choices.measures):
        text = "После очистки коэффициент оседания пыли принят равным 2 при степени от 90 % и 2,5 — от 75 %."
        rules.append(UncheckedRule(topic="measures", text=text))
    return rules


def _absent(source: str, code: str | None) -> str:
    return (
        f"у источника {source} нет выброса вещества {code}" if code else f"у источника {source} нет выбросов"
    )


def _by(exceedances: Sequence[Exceedance]) -> str:
    substances, groups = ([e.code for e in exceedances if e.group == group] for group in (False, True))
    parts = [
        _named(substances, "веществу", "веществам"),
        _named(groups, "группе суммации", "группам суммации"),
    ]
    return " и ".join(f"по {part}" for part in parts if part)


def _named(names: Sequence[str], one: str, many: str) -> str:
    return f"{one if len(set(names)) == 1 else many} {_listed(names)}" if names else ""


def _listed(names: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(names))
    rest = len(distinct) - MOST_LISTED
    return ", ".join(distinct[:MOST_LISTED]) + (f" и ещё {rest}" if rest > 0 else "")
