"""What a study left out, assumed, or wants the user to mend, in Russian."""

from collections.abc import Iterator

import shapely

from apps.common.notices import Notice
from apps.common.text import UNCHECKED, short_list
from apps.dispersion.mouth import SOUND_M_S
from apps.dispersion.study.air import Air
from apps.dispersion.study.footprint import footprint
from apps.dispersion.study.means import mean_rate_g_s
from apps.dispersion.study.minor import MINOR_SHARE
from apps.dispersion.study.request import StudyRequest
from apps.dispersion.study.result import SkippedGroup, Study, Unjudged, Verdict
from apps.dispersion.study.rulings import MINOR, rules_in_use
from apps.dispersion.study.territory import ON_OUTLINE_M, ZONE_LABELS, Territory

BACKGROUND_MATTERS_FROM = MINOR_SHARE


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
    settled = {group.code for group in request.computed_groups()}
    settled |= {choice.code for choice in request.group_choices if not choice.computed}
    skipped = []
    for group in request.groups:
        if emitted.keys() >= set(group.members) and group.code not in settled:
            lacking = [code for code in group.members if "one_time" not in emitted[code].limits()]
            if lacking:
                skipped.append(
                    SkippedGroup(code=group.code, reason=f"нет ПДКм.р. или ОБУВ: {short_list(lacking)}")
                )
    return skipped


def warnings(air: Air, study: Study) -> Iterator[str]:
    return (notice.text for notice in notices(air, study))


def notices(air: Air, study: Study) -> Iterator[Notice]:
    if not air.request.emitted():
        yield Notice(kind="no_emissions", text="Выбросов нет: рассеивание не рассчитано.")
        return
    yield from _territory(study.territory)
    yield from _unfenced(air)
    yield from _grid(air.request)
    for substance in study.unjudged:
        text = f"Вещество {f'{substance.code} {substance.name}'.strip()} не оценено: {substance.reason}."
        yield Notice(kind="unjudged_substance", text=text, code=substance.code)
    for group in study.skipped_groups:
        text = f"Группа суммации {group.code} не рассчитана: {group.reason}."
        yield Notice(kind="skipped_group", text=text, code=group.code)
    yield from _idle_choices(air)
    yield from _rates(air)
    yield from _background(air, study)
    yield from _minor_rule(study)
    if far := [zone.code for zone in study.influence if zone.beyond_scope]:
        text = f"Зона влияния выходит за 100 км, где методика не действует: {short_list(far)}."
        yield Notice(kind="influence_beyond_scope", text=text)
    if short := [row.rhumb for row in study.sanitary_correction if row.enough is False]:
        text = f"С поправкой на розу ветров санитарно-защитная зона мала по румбам: {', '.join(short)}."
        yield Notice(kind="sanitary_zone_short", text=text)
    if study.standard == "ond-86" and study.wind_rose is None:
        text = "Роза ветров не задана: размер санитарно-защитной зоны по ней не уточнён."
        yield Notice(kind="no_wind_rose", text=text)


def _grid(request: StudyRequest) -> Iterator[Notice]:
    """A grid typed by hand may miss the site, as one does that was typed before the survey came."""
    if (grid := request.grid) is None:
        return
    east, north = (
        grid.x_min_m + grid.step_m * (grid.columns - 1),
        grid.y_min_m + grid.step_m * (grid.rows - 1),
    )
    frame = shapely.box(grid.x_min_m, grid.y_min_m, east, north).buffer(ON_OUTLINE_M)
    missed = [
        f"источник {source.number}" for source in request.sources if not frame.intersects(footprint(source))
    ]
    zones = [zone for zone in request.territory.zones if not frame.intersects(zone.polygon)]
    missed += [f"«{zone.name or ZONE_LABELS[zone.kind]}»" for zone in zones]
    if missed:
        text = (
            f"За пределами расчётной сетки, заданной вручную, лежат: {short_list(missed)}. "
            "Поле и изолинии там не показаны. Исправьте сетку в данных объекта или очистите её поля, "
            "чтобы она подбиралась сама."
        )
        yield Notice(kind="grid_misses_site", text=text)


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
    yield from rules_in_use(air.request)
    yield from _sources(study)
    if any(used.own_share_removed for used in study.background.values()):
        yield f"Из фона исключён вклад самого предприятия в точке поста наблюдений ({UNCHECKED})."
    if air.request.fixed_background:
        yield "Фон принят тем же, что и в расчёте на существующее положение."
        if air.request.minor_background == "zero":
            yield f"Условие {MINOR} для учёта фона проверено заново по выбросам этого расчёта."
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


def _sources(study: Study) -> Iterator[str]:
    if study.equipment_groups:
        yield (
            "Оборудование одной группы работает не всё сразу. В каждой точке и при каждом ветре принято то "
            "из допустимых сочетаний, которое даёт наибольшую разовую концентрацию."
        )
    if widened := [flag.source for flag in study.flags if flag.kind == "widened" and flag.source]:
        yield (
            f"Струя быстрее звука заменена струёй со скоростью {SOUND_M_S} м/с из устья, расширенного так, "
            "чтобы расход остался прежним; высота и температура не изменены. Это приближение, а не "
            "виртуальный источник главы XII МРР-2017, формул которого в программе нет. "
            f"Источники: {short_list(widened)}."
        )
    if virtual := [flag.source for flag in study.flags if flag.kind == "virtual" and flag.source]:
        yield (
            "Параметры виртуальных источников заданы пользователем и программой не проверялись. "
            f"Источники: {short_list(virtual)}."
        )


def _territory(territory: Territory) -> Iterator[Notice]:
    if territory.has("sanitary"):
        outside = territory.shape("boundary").difference(territory.shape("sanitary"))
        if outside.area > 1:
            text = (
                "Часть площадки лежит вне санитарно-защитной зоны: там нормы проверены от границы площадки."
            )
            yield Notice(kind="site_outside_sanitary_zone", text=text)
    elif territory.has("boundary"):
        text = "Контур санитарно-защитной зоны не задан: нормы проверены на границе площадки и за ней."
        yield Notice(kind="no_sanitary_zone", text=text)
    elif territory.zones or any(point.kind != "other" for point in territory.points):
        text = (
            "Не заданы ни граница площадки, ни санитарно-защитная зона: нормы проверены только в заданных "
            "точках, жилых зонах и зонах отдыха."
        )
        yield Notice(kind="no_fence", text=text)
    else:
        text = "Не заданы ни зоны, ни нормируемые расчётные точки: соблюдение норм не проверено."
        yield Notice(kind="nothing_normed", text=text)


def _unfenced(air: Air) -> Iterator[Notice]:
    fence = air.request.territory.area().fence.buffer(ON_OUTLINE_M)
    outside = [s.number for s in air.model.scenario.sources if s.emissions and not fence.covers(footprint(s))]
    if outside and not fence.is_empty:
        text = (
            "Есть источники вне площадки и санитарно-защитной зоны, и нормы проверены вплотную к ним: "
            f"{short_list(outside)}. Проверьте координаты или обведите эти источники своим контуром."
        )
        yield Notice(kind="sources_outside_fence", text=text)


def _idle_choices(air: Air) -> Iterator[Notice]:
    for choice in air.request.group_choices:
        if choice.computed and choice.code not in air.model.members:
            text = (
                f"Группа суммации {choice.code} включена для объекта, но не рассчитана: выбрасывается меньше "
                "двух её веществ с ПДКм.р. или ОБУВ."
            )
            yield Notice(kind="idle_group_choice", text=text, code=choice.code)


def _rates(air: Air) -> Iterator[Notice]:
    with_means = {criterion.code for criterion in air.criteria if criterion.averaging != "one_time"}
    pairs = [(source.number, e) for source in air.model.scenario.sources for e in source.emissions]
    if numbers := [n for n, e in pairs if e.code in with_means and e.g_s and e.t_year is None]:
        text = (
            "Годовой выброс не задан, и для средних концентраций принята работа круглый год с наибольшей "
            f"мощностью. Источники: {short_list(numbers)}."
        )
        yield Notice(kind="no_annual_mass", text=text)
    if numbers := [n for n, e in pairs if e.code in with_means and e.g_s and e.t_year == 0]:
        text = (
            f"Годовой выброс равен нулю и в средние концентрации не вошёл. Источники: {short_list(numbers)}."
        )
        yield Notice(kind="zero_annual_mass", text=text)
    if numbers := [n for n, e in pairs if mean_rate_g_s(e) > 1.05 * e.g_s]:
        text = (
            "Годовой выброс больше, чем даёт мощность в г/с за весь год, и разовые концентрации могут быть "
            f"занижены. Источники: {short_list(numbers)}."
        )
        yield Notice(kind="mass_over_rate", text=text)


def _own_share(verdict: Verdict) -> float:
    """The plant's highest share at the study's points on and outside the boundary."""
    return max((worst.own_share for kind, worst in verdict.by_kind.items() if kind != "other"), default=0)


def _background(air: Air, study: Study) -> Iterator[Notice]:
    if codes := [verdict.code for verdict in study.verdicts if verdict.background_exceeds]:
        text = f"Фон сам по себе выше допустимого уровня: {short_list(codes)}."
        yield Notice(kind="background_exceeds", text=text)
    substances = {substance.code: substance for substance in air.request.substances}
    missing, missing_annual = [], []
    for verdict in study.verdicts:
        if (given := substances.get(verdict.code)) and _own_share(verdict) > MINOR_SHARE:
            if verdict.estimate and given.annual_background_mg_m3 is None:
                missing_annual.append(verdict.code)
            elif not verdict.estimate and given.background_mg_m3 is None and not given.background_by_wind:
                missing.append(verdict.code)
    for codes, kind, name in (
        (missing, "no_background", "фон"),
        (missing_annual, "no_annual_background", "среднегодовой фон"),
    ):
        if codes:
            text = f"Вклад за границей площадки выше {MINOR}, а {name} не задан и принят нулевым"
            yield Notice(kind=kind, text=f"{text}: {short_list(codes)}.")


def _minor_rule(study: Study) -> Iterator[Notice]:
    if codes := [ruling.code for ruling in study.background_rulings if ruling.kind == "no_boundary"]:
        text = (
            f"Граница площадки не задана, поэтому условие {MINOR} проверено вплотную к источникам и фон "
            f"учтён: {short_list(codes)}. Нанесите границу площадки."
        )
        yield Notice(kind="minor_rule_without_boundary", text=text)
    waived = {ruling.code for ruling in study.background_rulings if ruling.kind == "minor"}
    if codes := [
        v.code for v in study.verdicts if v.code in waived and v.estimate and _own_share(v) > MINOR_SHARE
    ]:
        text = (
            f"Фон принят нулевым по малому вкладу в разовую концентрацию, но вклад в средние выше {MINOR}: "
            f"{short_list(codes)}. Для средних концентраций учёт фона могут потребовать."
        )
        yield Notice(kind="minor_but_notable_mean", text=text)
