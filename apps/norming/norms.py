"""From a studied site and the ecologist's choices to its norms."""

from collections.abc import Callable

from apps.dispersion.study import Study, StudyRequest, study
from apps.dispersion.study.run import Progress
from apps.norming import control, nmu, wording
from apps.norming.advice import Remedy
from apps.norming.air import Limit
from apps.norming.choices import TERMS, YEARS
from apps.norming.plant import NormingProblem, Plant, broken_in
from apps.norming.result import Exceedance, Norms, Verdict
from apps.norming.stages import Stages, tonnes
from apps.norming.state import Plan, State
from apps.norming.studied import Comparison, Level, Studied, restudied

RunStudy = Callable[[StudyRequest], Study]

MOST_PROOFS = 5


def set_norms(
    problem: NormingProblem, run_study: RunStudy = study, progress: Progress | None = None
) -> Norms:
    """Sets the ПДВ and ВСВ of a site for seven years, with its control schedule and its НМУ check.

    `run_study(request)` must return what `apps.dispersion.study.study` does; pass your own to spread the
    fields over workers. It is called once if the plan changes the plant (`Norms.planned`), and once if cuts
    are still needed after that (`Norms.proof`), or again should that study find a place the optimiser missed.
    `progress(done, stage)` gets the part done, 0 to 1, and the stage in Russian.

    A limit that cannot be met is no error: it is in `Norms.obstacles`. Nor is a measure or a rule that
    matches no emission: it is in `Norms.warnings`.
    """
    report = progress or (lambda done, stage: None)
    report(0.0, "Нормирование")
    plant, present = Plant(problem), problem.study
    plan = Plan(plant.request.sources, plant.choices)

    def studied(state: State) -> Studied:
        sources = state.apply(plant.request.sources)
        result = run_study(restudied(plant.request, present, sources))
        plant.watch(result)
        return Studied(sources=sources, study=result)

    planned = None
    if plan.final != State():
        report(0.05, "Рассеивание после мероприятий")
        planned = studied(plan.final)
    last = planned.study if planned else present

    remedy = proof = advice = further_advice = None
    if last.exceedances:
        report(0.25, "Допустимые выбросы и их проверка")
        remedy, proof = _proved(plant, plan.final, broken_in(last), studied)
        report(0.55, "Высоты труб")
        advice = remedy.advice()
    if planned:
        advice, further_advice = None, advice
        if present.exceedances:
            report(0.65, "Снижение выбросов без учёта плана")
            advice = Remedy(plant, State(), broken_in(present)).advice()

    report(0.8, "Нормативы по годам")
    known = [(State(), broken_in(present)), (plan.final, broken_in(last))]
    target, hopeless = (remedy.target, remedy.hopeless) if remedy else (plan.final, [])
    stages = Stages(plant, plan, known, target, hopeless)
    sources = stages.by_source()
    substances = stages.by_substance(sources)

    report(0.9, "График контроля и мероприятия при НМУ")
    checks = nmu.check(plant)
    counted = [effect.measure for effect in plan.effects if not effect.skipped]
    norms = Norms(
        verdict=_verdict(present, planned),
        summary="",
        permanent_term=TERMS[plant.choices.terms][0],
        temporary_term=TERMS[plant.choices.terms][1],
        strategy=plant.choices.strategy,
        years=plan.years,
        sources=sources,
        substances=substances,
        present_tonnes=tonnes(substances, {row.code: row.present for row in substances}),
        year_tonnes=[
            tonnes(substances, {row.code: row.years[i] for row in substances}) for i in range(YEARS)
        ],
        exceedances=_exceedances(plant, present),
        remaining=_exceedances(plant, last),
        obstacles=remedy.obstacles if remedy else [],
        advice=advice,
        further_advice=further_advice,
        measures=plan.effects,
        control=control.schedule(plant, sources),
        nmu=checks,
        nmu_codes=sorted({effect.code for check in checks for effect in check.effects if effect.needed}),
        unchecked=wording.unchecked(plant),
        warnings=[],
        planned=planned,
        proof=proof,
        comparison=_comparison(plant, planned, proof),
        plan_cost_thousand_rub=sum(measure.cost_thousand_rub or 0 for measure in counted),
    )
    norms.summary, norms.warnings = wording.summary(norms), list(wording.warnings(plant, norms))
    report(1.0, "Нормативы установлены")
    return norms


def _proved(
    plant: Plant, state: State, broken: list[Limit], studied: Callable[[State], Studied]
) -> tuple[Remedy, Studied | None]:
    """No rate becomes a ПДВ until a study of its own agrees. What a study finds joins the next attempt."""
    for _ in range(MOST_PROOFS):
        remedy = Remedy(plant, state, broken)
        if not remedy.mended:
            return remedy, None
        proof = studied(remedy.target)
        if not (missed := [limit for limit in broken_in(proof.study) if limit not in remedy.hopeless]):
            return remedy, proof
        broken = list(dict.fromkeys(broken + missed))
    raise ArithmeticError(f"the study does not confirm the cuts for {missed}")


def _verdict(present: Study, planned: Studied | None) -> Verdict:
    if all(verdict.exceeded is None for verdict in present.verdicts):
        return "unjudged"
    if planned and planned.study.exceedances:
        return "plan_short"
    if not present.exceedances:
        return "holds"
    return "plan_holds" if planned else "no_plan"


def _levels(result: Study) -> dict[Limit, Level]:
    return {
        Limit(verdict.code, verdict.averaging): Level(
            x_m=result.point(worst.point).x_m,
            y_m=result.point(worst.point).y_m,
            share=worst.share,
            allowed_share=worst.allowed_share,
            exceeded=bool(verdict.exceeded),
        )
        for verdict in result.verdicts
        if (worst := verdict.worst) and worst.allowed_share
    }


def _exceedances(plant: Plant, result: Study) -> list[Exceedance]:
    return [
        Exceedance(
            group=plant.is_group(limit.code), **limit._asdict(), **level.model_dump(exclude={"exceeded"})
        )
        for limit, level in _levels(result).items()
        if level.exceeded
    ]


def _comparison(plant: Plant, planned: Studied | None, proof: Studied | None) -> list[Comparison]:
    after_plan, after_cut = (_levels(one.study) if one else {} for one in (planned, proof))
    return [
        Comparison(
            **limit._asdict(),
            group=plant.is_group(limit.code),
            present=level,
            planned=after_plan.get(limit),
            permissible=after_cut.get(limit),
        )
        for limit, level in _levels(plant.study).items()
    ]
