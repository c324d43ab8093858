"""What the results say, in sentences that agree with their numbers."""

from collections.abc import Iterator

from apps.common.numbers import significant, t_year
from apps.common.text import plural
from apps.dispersion.study import Study
from apps.dispersion.study.result import AVERAGING_LABELS, Verdict
from apps.dispersion.study.territory import PLACE_LABELS
from apps.external import wording
from apps.external.comparing import ExternalCheck
from apps.runs import labels
from apps.runs.labels import state_label
from apps.runs.result import STATES, study_in
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import SOURCES, SUBSTANCES, agreeing, counted_of, named, share_text
from apps.volumes.sections.points import listed_points

UNREVIEWED = wording.PRELIMINARY


def standing(facts: Facts) -> str:
    """What the dispersion of this volume is worth: which states rest on a reviewed program."""
    if not facts.external:
        return UNREVIEWED
    said = (
        "Программа «Предел» не проходила экспертизу; её расчёт рассеивания предварительный и вспомогательный."
    )
    unconfirmed = [
        state_label(facts.result, state)
        for state in STATES
        if study_in(facts.result, state) and state not in facts.external
    ]
    if unconfirmed:
        said += f" Только в ней рассчитано рассеивание: {'; '.join(unconfirmed)}."
    if unconfirmed or any(check.unconfirmed for check in facts.external.values()):
        said += f" {wording.ORDER}"
    return said


def dispersion(facts: Facts) -> str:
    """For the abstract: the external run where there is one, and ours where the present state has none."""
    said = [wording.outcome(facts.result, check) for check in facts.external.values()]
    if "present" not in facts.external:
        said.insert(0, f"{computed(facts.study)} {highest(facts, facts.study, True)}")
    return "\n".join(said)


def summary(facts: Facts) -> str:
    """The verdict of the norms, unless the other program has found an exceedance that they do not answer."""
    if refutations := list(wording.unforeseen(facts.result, facts.external)):
        return " ".join(refutations)
    states = [state for state in STATES if state != "accident" and study_in(facts.result, state)]
    if not facts.study.verdicts or all(_agrees(facts.external.get(state)) for state in states):
        return facts.norms.summary
    return f"{facts.norms.summary} Эти выводы основаны на предварительном расчёте рассеивания."


def _agrees(check: ExternalCheck | None) -> bool:
    """Whether the other program judged every limit, and as we did."""
    if check is None or check.unconfirmed:
        return False
    return all(limit.exceeded == limit.ours_exceeded for limit in check.limits)


def is_refuted(facts: Facts, accident: bool = False) -> bool:
    """Whether the other program found an exceedance that we did not. Then nothing may speak of compliance."""
    checks = [check for state, check in facts.external.items() if (state == "accident") == accident]
    return any(check.unforeseen for check in checks)


def conclusion(facts: Facts, study: Study, verdict: Verdict) -> str:
    """For a table of our own results, which must not call a limit met that the other program found broken."""
    for state, check in facts.external.items():
        theirs = check.limit(verdict.code, verdict.averaging)
        if study is study_in(facts.result, state) and theirs and theirs.exceeded and not verdict.exceeded:
            return f"{labels.OVER_LIMIT} по внешнему расчёту"
    return labels.conclusion(verdict)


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


def has_background(study: Study) -> bool:
    """Whether any background was added. With none, a text must not claim that it was counted."""
    return any(used.annual_mg_m3 or any(dict(used.one_time).values()) for used in study.background.values())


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
    with_background = "с учётом фона" if background else "без учёта фона"
    if background and not has_background(study):
        with_background = "(фон не учитывался)"
    return (
        f"Наибольшее значение в нормируемых точках {with_background} — "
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
    """The table of points lists only some of the present state's, and another run numbers its own anew."""
    if study is facts.study and any(point.number == number for point in listed_points(study)):
        return f"№ {number}"
    point = study.point(number)
    return facts.site.axes.place(point.x_m, point.y_m)


def _subject(facts: Facts, verdict: Verdict) -> str:
    if verdict.code not in facts.snapshot.substance:
        return f"группе суммации {verdict.code}"
    return f"веществу {verdict.code} «{facts.name(verdict.code)}»"
