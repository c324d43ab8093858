import re

import pytest

from apps.documents.model import Scan, Table
from apps.external.records import AnnexRecord
from apps.volumes.building import build_volume
from apps.volumes.extras import VolumeExtras
from tests.external.helpers import SHARE, pasted, point_row, record_for, small_result, small_site
from tests.full_site import SQUARE, picture
from tests.runs.sites import entered, stack
from tests.volumes.helpers import computed, text_of_blocks

COMPLIANCE = re.compile("не превышен|не превышают|превышений нет|не требуется")
MEANS = "Код;Осреднение;№ точки;Доли ПДК\n0330;среднегодовая;1;0,01\n0330;среднесуточная;1;0,2"


def volume(record=None, result=None, **more):
    document = build_volume(result or small_result(), VolumeExtras(external=record, **more), drawings=False)
    return {section.key: section for section in document.sections}


def text(*sections):
    return text_of_blocks([block for section in sections for block in section.blocks])


def tables(section):
    return {block.caption: block for block in section.blocks if isinstance(block, Table)}


def test_without_an_external_run_the_dispersion_is_called_preliminary():
    sections = volume()
    for key in ("abstract", "results-settings"):
        assert "Расчёт рассеивания предварительный" in text(sections[key])
        assert "от 20.11.2019 № 779" in text(sections[key])
    assert "с учётом фона" not in text(sections["abstract"])
    assert "external" not in sections


def test_a_whole_external_run_takes_the_place_of_ours():
    annexes = [AnnexRecord(kind="map", title="Карта 0330", file="map")]
    reports = pasted(point_row("0,41")), MEANS
    record = record_for(small_result(), *reports, annexes=annexes, approval="Росгидромет, № 1")
    sections = volume(record, files={"map": picture()})
    abstract = text(sections["abstract"])
    assert "УПРЗА «Проба», версия 4.70. Допустимый уровень в нормируемых точках не превышен" in abstract
    assert ("0,41 ПДК" in abstract, "0,373" in abstract, "№ 779" in abstract) == (True, False, False)
    assert "Заключение экспертизы программы: Росгидромет, № 1" in text(sections["results-settings"])
    assert "results-total" not in sections
    [by_point] = tables(sections["external"]).values()
    assert by_point.rows[1][4::4] == [0.41, pytest.approx(SHARE, rel=0.002)]
    assert sections["external-1"].blocks == [Scan(picture())]


def test_a_partial_run_confirms_only_what_it_holds():
    abstract = text(volume(record_for(small_result(), pasted(point_row("0,37"))))["abstract"])
    assert "0330 (среднесуточная концентрация): по ним расчёт остаётся предварительным" in abstract
    assert "в нормируемых точках не превышен" not in abstract
    assert "№ 779" in abstract


@pytest.mark.parametrize("more", [[], [MEANS]])
def test_an_external_exceedance_is_never_printed_as_compliance(more):
    sections = volume(record_for(small_result(), pasted(point_row("1,07")), *more))
    assert COMPLIANCE.search(text(*volume().values()))
    # The introduction only states the aim, and the plan for adverse weather speaks of other limits.
    judging = [one for key, one in sections.items() if key not in ("introduction", "nmu")]
    assert not COMPLIANCE.findall(text(*judging))
    for key in ("abstract", "results-external", "norms"):
        assert "соблюдение гигиенических нормативов не обосновано" in text(sections[key])
    for table in (table for section in judging for table in tables(section).values()):
        if table.columns[-1].header in ("Вывод", ("Вывод",)):
            assert table.rows[1][-1].startswith("превышение")


def test_stale_results_are_not_printed():
    sections = volume(record_for(small_result(), pasted(point_row("0,41"))), computed(small_site(g_s=13)))
    assert "Проба»" not in text(sections["results-settings"])
    assert "Расчёт рассеивания предварительный" in text(sections["abstract"])


def test_the_means_appear_by_point():
    found = tables(volume()["printout"])
    for caption, averaging in (("Среднегодовые", "annual"), ("Среднесуточные", "daily")):
        table = found[f"{caption} концентрации (оценка) в расчётных точках"]
        assert table.rows[0] == [
            1,
            "в жилой зоне",
            small_result().present.point(1).reading("0330", averaging).share,
        ]


@pytest.mark.slow
def test_the_maxima_of_faint_substances_stay_out_of_the_table_of_points():
    codes = ["0301", "0337", "0410", "0333"]
    faint = [
        stack(
            f"000{index}",
            entered(1, "Свеча", 1e-4, 1e-3, code),
            x_m=170 - 90 * index,
            y_m=33 * index,
            height_m=5,
        )
        for index, code in enumerate(codes, 1)
    ]
    zones = [{"kind": "sanitary", "points": [[300 * x, 300 * y] for x, y in SQUARE]}]
    result = computed(small_site(sources=faint, zones=zones))
    assert any(point.origin == "maximum" for point in result.present.points)
    sections = volume(result=result)
    listed = [row[0] for row in tables(sections["results-settings"])["Расчётные точки"].rows]
    assert listed == list(range(1, 10))  # the house and eight points of the outline
    [highest] = tables(sections["results-total"]).values()
    cited = [row[-2] for row in highest.rows if isinstance(row, list)]
    assert all(point in listed or re.fullmatch(r"\(-?\d+; -?\d+\)", point) for point in cited)
