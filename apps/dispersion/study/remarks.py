"""What a study left out, assumed, or wants the user to mend, in Russian."""

from collections.abc import Iterable, Iterator

from apps.dispersion.study.air import Air
from apps.dispersion.study.footprint import footprint
from apps.dispersion.study.means import mean_rate_g_s
from apps.dispersion.study.request import StudyRequest
from apps.dispersion.study.result import SkippedGroup, Study, Unjudged
from apps.dispersion.study.territory import ON_OUTLINE_M, Territory

UNCHECKED = "не сверено с официальным текстом"
BACKGROUND_MATTERS_FROM = 0.1


def unjudged(request: StudyRequest) -> list[Unjudged]:
    judged = request.limits()
    only_means = "есть только средние ПДК, а средние концентрации в этом расчёте не оцениваются"
    return [
        Unjudged(code=s.code, name=s.name, reason=only_means if s.limits() else "не заданы ни ПДК, ни ОБУВ")
        for s in request.emitted()
        if s.code not in judged
    ]


def skipped_groups(request: StudyRequest) -> list[SkippedGroup]:
    emitted = {substance.code: substance for substance in request.emitted()}
    skipped = []
    for group in request.groups:
        if emitted.keys() >= set(group.members):
            lacking = [code for code in group.members if "one_time" not in emitted[code].limits()]
            if lacking:
                skipped.append(
                    SkippedGroup(code=group.code, reason=f"нет ПДКм.р. или ОБУВ: {_listed(lacking)}")
                )
    return skipped


def warnings(air: Air, study: Study) -> Iterator[str]:
    if not air.request.emitted():
        yield "Выбросов нет: рассеивание не рассчитано."
        return
    yield from _territory(study.territory)
    yield from _unfenced(air)
    for substance in study.unjudged:
        yield f"Вещество {f'{substance.code} {substance.name}'.strip()} не оценено: {substance.reason}."
    for group in study.skipped_groups:
        yield f"Группа суммации {group.code} не рассчитана: {group.reason}."
    yield from _rates(air)
    yield from _background(air, study)
    if far := [zone.code for zone in study.influence if zone.beyond_scope]:
        yield f"Зона влияния выходит за 100 км, где методика не действует: {_listed(far)}."
    if short := [row.rhumb for row in study.sanitary_correction if row.enough is False]:
        yield f"С поправкой на розу ветров санитарно-защитная зона мала по румбам: {', '.join(short)}."
    if study.standard == "ond-86" and study.wind_rose is None:
        yield "Роза ветров не задана: размер санитарно-защитной зоны по ней не уточнён."


def assumptions(air: Air, study: Study) -> Iterator[str]:
    if any(verdict.estimate for verdict in study.verdicts):
        yield (
            "Средние концентрации — оценки по упрощённым формулам МРР-2017, а не результат полного расчёта "
            "долгопериодных средних. Среднегодовая концентрация равна сумме величин 0,1·c·P/P₀ по "
            "источникам, где c — наибольшая разовая концентрация от источника при его среднегодовой "
            "мощности выброса, P/P₀ — отношение повторяемости ветра от источника к средней по румбам. "
            "Среднесуточная равна "
            f"произведению разовой в степени 0,6 и среднегодовой в степени 0,4 ({UNCHECKED})."
        )
        if study.wind_rose is None:
            yield (
                "Роза ветров не задана, поэтому все направления ветра приняты равновероятными (P/P₀ = 1); "
                "со стороны, куда ветер дует чаще, средние концентрации при этом занижены."
            )
    if any(used.own_share_removed for used in study.background.values()):
        yield f"Из фона исключён вклад самого предприятия в точке поста наблюдений ({UNCHECKED})."
    if air.request.fixed_background:
        yield "Фон принят тем же, что и в расчёте на существующее положение."
    if study.influence:
        yield (
            "Зона влияния охватывает круги радиусом 10·Xм вокруг источников и территорию, где концентрация "
            f"без фона выше 0,05 ПДК; её радиус отсчитан от центра группы источников ({UNCHECKED})."
        )
    if study.sanitary_correction:
        yield (
            "Размер санитарно-защитной зоны уточнён по формуле l = L₀·P/P₀, где L₀ — расстояние от центра "
            "группы источников, на котором концентрация с фоном снижается до ПДК. При P < P₀ размер не "
            f"уменьшается; вещества, у которых фон сам превышает ПДК, не учтены ({UNCHECKED})."
        )


def _territory(territory: Territory) -> Iterator[str]:
    if territory.has("sanitary"):
        outside = territory.shape("boundary").difference(territory.shape("sanitary"))
        if outside.area > 1:
            yield "Часть площадки лежит вне санитарно-защитной зоны: там нормы проверены от границы площадки."
    elif territory.has("boundary"):
        yield "Контур санитарно-защитной зоны не задан: нормы проверены на границе площадки и за ней."
    elif territory.zones or any(point.kind != "other" for point in territory.points):
        yield (
            "Не заданы ни граница площадки, ни санитарно-защитная зона: нормы проверены только в заданных "
            "точках, жилых зонах и зонах отдыха."
        )
    else:
        yield "Не заданы ни зоны, ни нормируемые расчётные точки: соблюдение норм не проверено."


def _unfenced(air: Air) -> Iterator[str]:
    fence = air.request.territory.area().fence.buffer(ON_OUTLINE_M)
    outside = [s.number for s in air.model.scenario.sources if s.emissions and not fence.covers(footprint(s))]
    if outside and not fence.is_empty:
        yield (
            "Есть источники вне площадки и санитарно-защитной зоны, и нормы проверены вплотную к ним: "
            f"{_listed(outside)}. Проверьте координаты или обведите эти источники своим контуром."
        )


def _rates(air: Air) -> Iterator[str]:
    with_means = {criterion.code for criterion in air.criteria if criterion.averaging != "one_time"}
    pairs = [(source.number, e) for source in air.model.scenario.sources for e in source.emissions]
    if numbers := [n for n, e in pairs if e.code in with_means and e.g_s and e.t_year is None]:
        yield (
            "Годовой выброс не задан, и для средних концентраций принята работа круглый год с наибольшей "
            f"мощностью. Источники: {_listed(numbers)}."
        )
    if numbers := [n for n, e in pairs if e.code in with_means and e.g_s and e.t_year == 0]:
        yield f"Годовой выброс равен нулю и в средние концентрации не вошёл. Источники: {_listed(numbers)}."
    if numbers := [n for n, e in pairs if mean_rate_g_s(e) > 1.05 * e.g_s]:
        yield (
            "Годовой выброс больше, чем даёт мощность в г/с за весь год, и разовые концентрации могут быть "
            f"занижены. Источники: {_listed(numbers)}."
        )


def _background(air: Air, study: Study) -> Iterator[str]:
    if codes := [verdict.code for verdict in study.verdicts if verdict.background_exceeds]:
        yield f"Фон сам по себе выше допустимого уровня: {_listed(codes)}."
    substances = {substance.code: substance for substance in air.request.substances}
    missing, missing_annual = [], []
    for verdict in study.verdicts:
        own = [worst.own_share for kind, worst in verdict.by_kind.items() if kind != "other"]
        if (given := substances.get(verdict.code)) and max(own, default=0) > BACKGROUND_MATTERS_FROM:
            if verdict.estimate and given.annual_background_mg_m3 is None:
                missing_annual.append(verdict.code)
            elif not verdict.estimate and given.background_mg_m3 is None and not given.background_by_wind:
                missing.append(verdict.code)
    for codes, name in ((missing, "фон"), (missing_annual, "среднегодовой фон")):
        if codes:
            yield (
                f"Вклад за границей площадки выше 0,1 ПДК, а {name} не задан и принят нулевым: "
                f"{_listed(codes)}."
            )


def _listed(names: Iterable[str], most: int = 20) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:most]) + (f" и ещё {len(distinct) - most}" if len(distinct) > most else "")
