"""From a studied site and the ecologist's choices to its norms."""

from collections.abc import Callable

from apps.dispersion.study import Study, StudyRequest, study
from apps.dispersion.study.run import Progress
from apps.dispersion.work import Remembering, Work
from apps.norming import control, nmu, wording
from apps.norming.advice import Remedy, advise, best_remedy
from apps.norming.air import Limit
from apps.norming.choices import TERMS, YEARS
from apps.norming.notices import notices_of
from apps.norming.plant import NormingProblem, Plant, broken_in
from apps.norming.programme import OptimiserError
from apps.norming.result import Norms, Verdict, YearCheck
from apps.norming.stages import Stages, tonnes
from apps.norming.state import State
from apps.norming.studied import Comparison, Studied, restudied
from apps.norming.year_checks import check_years, exceedances_in, levels_in

RunStudy = Callable[[StudyRequest], Study]

MOST_PROOFS = 5


def set_norms(
    problem: NormingProblem,
    run_study: RunStudy | None = None,
    progress: Progress | None = None,
    work: Work | None = None,
) -> Norms:
    """Sets the ПДВ and ВСВ of a site for seven years, with its control schedule and its НМУ check.

    `run_study(request)` must return what `apps.dispersion.study.study` does; pass your own to spread the
    fields over workers. It is called once if growth or the plan changes the seventh year (`Norms.planned`),
    and once if cuts are still needed after that (`Norms.proof`), or again should that study find a place the
    optimiser missed. The other years need no map, and are studied apart.
    `progress(done, stage)` gets the part done, 0 to 1, and the stage in Russian.
    The cuts, the heights and the other years go through `work`. So do the studies, with no `run_study`.

    A limit that cannot be met is no error: it is in `Norms.obstacles`. Nor is a measure or a rule that
    matches no emission: it is in `Norms.notices`.
    """
    report = progress or (lambda done, stage: None)
    work = work or Remembering()
    report(0.0, "Нормирование")
    plant, present = Plant(problem), problem.study
    timeline = plant.timeline
    final = timeline.final

    def studied(state: State) -> Studied:
        sources = timeline.sources(state)
        request = restudied(plant.request, present, sources)
        result = run_study(request) if run_study else study(request, work=work)
        plant.watch(result)
        return Studied(sources=sources, study=result)

    planned = None
    if final != State():
        report(0.05, "Рассеивание на последний год")
        planned = studied(final)
    last = planned.study if planned else present

    remedy = proof = None
    remedies: dict[str, Remedy] = {}
    if last.exceedances:
        report(0.25, "Допустимые выбросы и их проверка")
        remedy, proof = _proved(plant.in_state(final, last), final, broken_in(last), studied, work)
        remedies["after the plan" if planned else "today"] = remedy
    if planned and present.exceedances:
        report(0.45, "Снижение выбросов без учёта плана")
        remedies["today"] = best_remedy(plant, State(), broken_in(present), work)
    if remedies:
        report(0.55, "Высоты труб")
    advice = dict(zip(remedies, advise(list(remedies.values()), work), strict=True))

    report(0.7, "Рассеивание и нормативы по годам")
    year_checks = check_years(plant, last, work)
    known = [(State(), broken_in(present))]
    for check in year_checks:
        state = timeline.states[timeline.years.index(check.years[0])]
        known.append((state, [Limit(found.code, found.averaging) for found in check.exceedances]))
    target, hopeless = (remedy.target, remedy.hopeless) if remedy else (final, [])
    stages = Stages(plant, timeline.plans[final.growth], known, target, hopeless, work)
    sources = stages.by_source()
    substances = stages.by_substance(sources)

    report(0.9, "График контроля и мероприятия при НМУ")
    checks = nmu.check(plant)
    counted = [effect.measure for effect in timeline.effects if not effect.skipped]
    norms = Norms(
        verdict=_verdict(present, year_checks, timeline.years[-1]),
        summary="",
        permanent_term=TERMS[plant.choices.terms][0],
        temporary_term=TERMS[plant.choices.terms][1],
        strategy=plant.choices.strategy,
        years=timeline.years,
        sources=sources,
        substances=substances,
        present_tonnes=tonnes(substances, {row.code: row.present for row in substances}),
        year_tonnes=[
            tonnes(substances, {row.code: row.years[i] for row in substances}) for i in range(YEARS)
        ],
        exceedances=exceedances_in(present),
        remaining=exceedances_in(last),
        obstacles=remedy.obstacles if remedy else [],
        advice=advice.get("today"),
        further_advice=advice.get("after the plan"),
        measures=timeline.effects,
        control=control.schedule(plant, sources, work),
        nmu=checks,
        nmu_codes=nmu.substances_in_need(plant, checks),
        unchecked=wording.unchecked(plant),
        warnings=[],
        planned=planned,
        proof=proof,
        comparison=_comparison(plant, planned, proof),
        plan_cost_thousand_rub=sum(measure.cost_thousand_rub or 0 for measure in counted),
        year_checks=year_checks,
    )
    norms.summary = wording.summary(norms)
    norms.notices = notices_of(plant, norms)
    norms.warnings = [notice.text for notice in norms.notices]
    report(1.0, "Нормативы установлены")
    return norms


def _proved(
    plant: Plant, state: State, broken: list[Limit], studied: Callable[[State], Studied], work: Work
) -> tuple[Remedy, Studied | None]:
    """No rate becomes a ПДВ until a study of its own agrees. What a study finds joins the next attempt."""
    find_remedy: Callable[[Plant, State, list[Limit], Work], Remedy] = best_remedy
    for _ in range(MOST_PROOFS):
        remedy = find_remedy(plant, state, broken, work)
        if not remedy.mended:
            return remedy, None
        proof = studied(remedy.target)
        if not (missed := [limit for limit in broken_in(proof.study) if limit not in remedy.hopeless]):
            return remedy, proof
        broken = list(dict.fromkeys(broken + missed))
        # A group that one member dominated may count once that member is cut.
        if groups := {limit.code for limit in missed if limit not in plant.limits}:
            plant = plant.judging(groups)
        # Should the study not find a share as minor as the cut meant it to be, the backgrounds stay.
        if any(
            ruling.applied and ruling.code in remedy.plant.held_minor
            for ruling in proof.study.background_rulings
        ):
            find_remedy = Remedy
    raise OptimiserError("расчёт рассеивания не подтвердил найденные сокращения")


def _verdict(present: Study, checks: list[YearCheck], seventh_year: int) -> Verdict:
    if not levels_in(present) and not any(check.levels for check in checks):
        return "unjudged"
    last = next(check for check in checks if seventh_year in check.years)
    if last.exceedances:
        return "plan_short" if last.measures else "no_plan"
    if any(check.growth and check.exceedances for check in checks):
        return "year_exceeds"
    if not present.exceedances:
        return "holds"
    return "plan_holds" if last.measures else "year_exceeds"


def _comparison(plant: Plant, planned: Studied | None, proof: Studied | None) -> list[Comparison]:
    after_plan, after_cut = (levels_in(one.study) if one else {} for one in (planned, proof))
    return [
        Comparison(
            **limit._asdict(),
            group=plant.is_group(limit.code),
            present=level,
            planned=after_plan.get(limit),
            permissible=after_cut.get(limit),
        )
        for limit, level in levels_in(plant.study).items()
    ]
