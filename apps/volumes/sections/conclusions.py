"""What the results say, in sentences that agree with their numbers."""

from collections.abc import Iterator

from apps.common.numbers import significant, t_year
from apps.common.text import plural
from apps.dispersion.study import Study
from apps.dispersion.study.result import AVERAGING_LABELS, Verdict
from apps.dispersion.study.territory import PLACE_LABELS
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import SOURCES, SUBSTANCES, agreeing, counted_of, named, share_text

UNREVIEWED = (
    "Программа «Предел» не проходила государственную экспертизу, предусмотренную для программ расчёта "
    "рассеивания. Если орган, принимающий проект, требует расчёта в программе с положительным заключением, "
    "рассеивание следует повторить в ней по параметрам источников из раздела 2.6."
)


def sources(facts: Facts) -> str:
    count = len(facts.emitting)
    if not count:
        return "При нормальной работе объекта выбросов нет."
    organised = sum(source.organised for source, _ in facts.emitting)
    if organised in (0, count):
        stem = "организованн" if organised else "неорганизованн"
        whole = plural(count, f"{stem}ый источник", f"{stem}ых источника", f"{stem}ых источников")
        return f"На объекте {agreeing(count, 'действует', 'действуют')} {whole} выбросов."
    return (
        f"На объекте {agreeing(count, 'действует', 'действуют')} {plural(count, *SOURCES)} выбросов: "
        f"{plural(organised, 'организованный', 'организованных', 'организованных')} и "
        f"{plural(count - organised, 'неорганизованный', 'неорганизованных', 'неорганизованных')}."
    )


def substances(facts: Facts) -> str:
    totals = facts.totals.substances
    if not totals:
        return "Загрязняющие вещества при нормальной работе в атмосферу не поступают."
    count, normed = len(totals), sum(total.code in facts.normed for total in totals)
    whole = plural(count, "загрязняющее вещество", "загрязняющих вещества", "загрязняющих веществ")
    said = (
        f"В атмосферу {agreeing(count, 'выбрасывается', 'выбрасываются')} {whole} в количестве "
        f"{t_year(sum(total.t_year for total in totals))} т/год."
    )
    if not normed:
        return f"{said} Веществ, подлежащих нормированию, нет."
    return (
        f"{said} Нормированию {agreeing(normed, 'подлежит', 'подлежат')} {plural(normed, *SUBSTANCES)} "
        f"с выбросом {t_year(facts.norms.present_tonnes.total)} т/год."
    )


def incomplete(facts: Facts) -> str:
    """Says that the totals lack what some sheet could not give. Is empty when they lack nothing."""
    codes = sorted({one.code for unit in facts.units for one in unit.result.sheet.missing})
    if not codes:
        return ""
    return (
        f"Выброс {named(codes, 'вещества', 'веществ')} рассчитан не для всего оборудования: недостающая "
        "часть не вошла ни в итоги, ни в расчёт рассеивания, ни в нормативы."
    )


def computed(study: Study) -> str:
    groups, count = len(study.groups), len(study.fields) - len(study.groups)
    if not count:
        return "Рассеивание не рассчитано: нет выбросов веществ, для которых установлены ПДК или ОБУВ."
    with_groups = f" и {counted_of(groups, 'группы', 'групп')} суммации" if groups else ""
    return f"Рассеивание рассчитано для {counted_of(count, 'вещества', 'веществ')}{with_groups}."


def highest(facts: Facts, study: Study, background: bool) -> str:
    """The highest share at a normed point; nothing where there is no such point."""
    judged = [(verdict, verdict.worst) for verdict in study.verdicts if verdict.worst]
    if not judged:
        return ""
    verdict, worst = max(judged, key=lambda pair: pair[1].share if background else pair[1].own_share)
    point = study.point(worst.point if background else worst.own_point)
    value = share_text(worst.share if background else worst.own_share, point.allowed_share)
    reading = point.reading(verdict.code, verdict.averaging)
    of_background = ""
    if background and reading and reading.background_share:
        of_background = f" Из этого значения {share_text(reading.background_share)} приходится на фон."
    return (
        f"Наибольшее значение в нормируемых точках {'с учётом' if background else 'без учёта'} фона — "
        f"{value} {verdict.limit_name} по {_subject(facts, verdict)}: {AVERAGING_LABELS[verdict.averaging]} "
        f"{PLACE_LABELS[point.kind]}, в точке {_address(facts, study, point.number)}.{of_background}"
    )


def exceedances(facts: Facts, study: Study) -> Iterator[str]:
    for verdict in study.exceedances:
        if verdict.worst and verdict.explanation:
            number = f" Это точка № {verdict.worst.point}." if study is facts.study else ""
            yield verdict.explanation + number
        elif worst := verdict.worst:  # release 1.0.0 stored no explanation
            point = study.point(worst.point)
            reading = point.reading(verdict.code, verdict.averaging)
            leaders = (
                [one.source for one in reading.contributions[:3] if one.percent >= 10] if reading else []
            )
            verb = "вносит источник" if len(leaders) == 1 else "вносят источники"
            cause = f"; основной вклад {named(leaders, verb, verb)}" if leaders else ""
            if verdict.background_exceeds:
                cause = "; допустимый уровень превышает уже сам фон"
            yield (
                f"По {_subject(facts, verdict)} {AVERAGING_LABELS[verdict.averaging]} "
                f"{PLACE_LABELS[point.kind]} (точка {_address(facts, study, point.number)}) достигает "
                f"{share_text(worst.share, worst.allowed_share)} {verdict.limit_name} при допустимом уровне "
                f"{significant(worst.allowed_share or 1)}{cause}."
            )


def _address(facts: Facts, study: Study, number: int) -> str:
    """Only the present state's points are listed, and another run gives the same numbers to other places."""
    if study is facts.study:
        return f"№ {number}"
    point = study.point(number)
    return f"X = {round(point.x_m)} м, Y = {round(point.y_m)} м".replace(" ", "\xa0").replace(",\xa0", ", ")


def _subject(facts: Facts, verdict: Verdict) -> str:
    if verdict.code not in facts.snapshot.substance:
        return f"группе суммации {verdict.code}"
    return f"веществу {verdict.code} «{facts.name(verdict.code)}»"
