"""The whole air study, from a request to the result that a run keeps."""

from collections.abc import Callable

from apps.common.errors import InputError
from apps.dispersion.checks import grid_size
from apps.dispersion.study import reach, remarks, rulings
from apps.dispersion.study.air import Air
from apps.dispersion.study.fields import ComputeFields, code_fields, default_grid
from apps.dispersion.study.points import Points
from apps.dispersion.study.request import StudyRequest
from apps.dispersion.study.result import SourceOutline, Study, StudyFlag
from apps.dispersion.work import Remembering, Work

Progress = Callable[[float, str], object]  # the part done, 0 to 1, and the stage in Russian


def study(
    request: StudyRequest,
    compute_fields: ComputeFields | None = None,
    progress: Progress | None = None,
    work: Work | None = None,
    verdicts_only: bool = False,
) -> Study:
    """Every costly step goes through `work`. Give several studies one `Remembering`, and they share results.

    `compute_fields` computes the grid instead. It is called once, and once more if some background depends on
    the wind. `verdicts_only` leaves out the peaks, the zones and the maxima that only inform.
    """
    report, work = progress or (lambda done, stage: None), work or Remembering()
    report(0.0, "Подготовка источников")
    air = Air(request, work=work)
    grid = request.grid or default_grid(air, work=work)
    if problems := list(grid_size(grid, len(air.model.codes))):
        raise InputError(problems)

    report(0.05, "Поля концентраций")
    fields, totals = code_fields(air, grid, compute_fields, work)
    report(0.4, "Поиск максимумов")
    points = Points(air, grid, totals, work, informing=not verdicts_only)
    verdicts = points.judge_all(air.criteria)

    report(0.9, "Зоны влияния")
    centre, peaks = reach.centre_of(request.sources), [] if verdicts_only else reach.source_peaks(air)
    outlines = [source.model_dump(include=set(SourceOutline.model_fields)) for source in request.sources]
    used_groups = {name for source in request.sources for name in source.uses}
    result = Study(
        standard=request.standard,
        max_wind_m_s=air.model.max_wind_m_s,
        modes=air.model.scenario.modes,
        seasons=air.model.scenario.seasons,
        # A source is listed once for each of its modes and seasons.
        sources=[SourceOutline(**one) for one in {tuple(one.values()): one for one in outlines}.values()],
        centre=centre,
        territory=request.territory,
        wind_rose=request.wind_rose,
        axes=request.axes,
        grid=grid,
        fields=fields,
        points=points.points,
        verdicts=verdicts,
        skipped_groups=remarks.skipped_groups(request),
        unjudged=remarks.unjudged(request),
        # What was fixed stays, so that it can be handed on to a later run whatever this one emits.
        background=(request.fixed_background or {}) | air.background,
        peaks=peaks,
        influence=[] if verdicts_only else reach.influence(air, centre, peaks, work),
        sanitary_correction=[] if verdicts_only else reach.sanitary_correction(air, centre, work),
        flags=[StudyFlag(**flag._asdict()) for flag in air.model.flags],
        warnings=[],
        assumptions=[],
        background_rulings=rulings.background_rulings(air),
        group_rulings=rulings.group_rulings(air),
        equipment_groups=[group for group in request.equipment_groups if group.name in used_groups],
    )
    result.notices = list(remarks.notices(air, result))
    result.warnings = [notice.text for notice in result.notices]
    result.assumptions = list(remarks.assumptions(air, result))
    report(1.0, "Рассеивание рассчитано")
    return result
