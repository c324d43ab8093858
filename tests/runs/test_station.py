"""Rulings, groups of equipment, growth, vents, hoods and the control schedule on a run's pages."""

import re
from html import unescape

import pytest
from django.urls import reverse
from pytest import approx

from apps.inventory.models import ControlChoice, GroupChoice, PlannedRate
from apps.runs.tables import adverse_weather, growth, mouths, reach, reduction, rulings
from tests.runs.sites import SHARE_OF_1_G_S, named_rows, pick
from tests.runs.station import BACKGROUND_SHARE
from tests.web.forms import submit

RATES = ("Выброс, г/с", "Выброс, т/год")


@pytest.fixture
def staff(station, client_of):
    return client_of(station.ecologist)


@pytest.fixture
def table(station, staff):
    return lambda page, name, **query: named_rows(staff, f"run-{page}", station.run, name, **query)


@pytest.fixture
def html(station, staff):
    def of(page, **query):
        return staff.get(reverse(f"run-{page}" if page else "run", args=[station.run.pk]), query).text

    return of


def share(g_s):
    return approx(g_s * SHARE_OF_1_G_S + BACKGROUND_SHARE, rel=3e-3)


def link_in_row(page, cell, text):
    """Where the link with this text leads, in the first table row that has such a cell and such a link."""
    rows = [row.partition("</tr>")[0] for row in page.split("<tr")[1:]]
    links = [re.search(f'href="([^"]*)"[^>]*>{text}<', row) for row in rows if f">{cell}<" in row]
    return unescape(next(filter(None, links))[1])


def test_every_group_and_background_is_listed_as_applied_or_not(table):
    groups = {row["Код"]: row for row in table("results-air", "group_rulings")}
    assert [groups[code]["Рассчитана"] for code in (6204, 6043, 6010)] == ["да", "нет", "нет"]
    assert "Следы сероводорода" in groups[6043]["Основание"]
    assert "1071" in groups[6010]["Основание"]  # the member that the station does not emit
    backgrounds = table("results-air", "background_rulings")
    assert pick(backgrounds, "Код", "Фон учтён") == [["0301", "нет"], ["0330", "да"]]


def test_a_group_is_switched_from_its_row_and_only_with_a_reason(html, staff):
    page = html("results-air")
    assert link_in_row(page, "6043", "Изменить решение") == GroupChoice.objects.get().get_absolute_url()
    switch_off = link_in_row(page, "6204", "Отключить")
    assert list(submit(staff, switch_off).context["form"].errors) == ["reason"]
    submit(staff, switch_off, {"reason": "Письмо"})
    submit(staff, link_in_row(page, "6010", "Включить"), {"reason": "Замечание"})
    assert dict(GroupChoice.objects.values_list("code", "computed")) == {
        "6010": True,
        "6043": False,
        "6204": False,
    }


def test_a_point_and_a_probe_name_the_equipment_that_runs(table, html):
    house = table("results-points", "points", limit="0330-one_time")[0]
    assert (house["Доли ПДКм.р., с фоном"], house["Из групп работают"]) == (share(22), "0002/1, 0003/1")
    running = "«ГПА» (не более 2 одновременно) в худшем случае работают: Агрегат 2 (0002), Агрегат 3 (0003)"
    assert running in html("results-points", limit="0330-one_time")
    assert running in html("map-probe", code="0330", x=0, y=430)
    members = table("results-points", "members", limit="6204-one_time", point=1)
    assert [row["Код"] for row in members] == ["0301", "0330", "Всего"]
    assert members[1]["Доли ПДК, с фоном"] * 1.6 == share(22)


def test_each_distinct_year_is_checked_and_the_broken_one_is_explained(table, html):
    [checked] = [
        row
        for row in table("norms-years", "checks")
        if row["Вещество или группа"].startswith("0330") and row["Концентрация"] == "разовая"
    ]
    head = "Доли ПДК с фоном в худшей точке"
    years = ["2027–2028", "2029–2030, 2032–2033", "2031"]
    assert [checked[f"{head}, {span}"] for span in years] == [share(22), share(27), share(24 + 10 + 5)]
    broken = table("norms-years", "exceedances")[0]
    assert (broken["Годы"], broken["Код"]) == (2031, "0330")
    assert "0003" in broken["Чем вызвано"]
    assert "Есть превышения в отдельные годы" in html("")
    assert "на 2033 год" in html("results-air") and "на 2033 год" in html("map")


def test_equipment_of_the_future_is_traced_from_its_norm(table, html):
    assert pick(table("norms-years", "commissioning"), "Год ввода", "Источник", "Оборудование") == [
        [2029, "0004", "Агрегат 4"]
    ]
    g_s = table("norms-sources", "norms", source="0004")[1]
    years = [g_s[f"Норматив на год, {year}"] for year in (2028, 2029)]
    assert (g_s["Существующее положение"], years) == ("—", ["—", 5])
    query = {"source": "0004", "code": "0330"}
    assert pick(table("source", "derivation", **query), "С года", "Выброс, г/с")[0] == [2029, 5]
    assert pick(table("source", "equipment", **query), "Оборудование", *RATES)[1:] == [
        ["1. Агрегат 4 (с 2029 года)", 5, 0.5]
    ]
    assert "вводится в 2029 году" in html("source", **query)
    raised = table("source", "derivation", source="0003", code="0330")
    assert pick(raised, "С года", "Выброс, г/с")[:3] == [["", 12], [2031, 24], [2032, 12]]


def test_a_higher_rate_is_planned_in_a_form(station, staff):
    source = station.run.site.sources.get(number="0005")
    typed = {"source": source.pk, "first_year": 2030, "t_year_factor": "2,5", "reason": "Ремонт"}
    saved = submit(staff, reverse("plannedrate-add", args=[station.run.site_id]), typed)
    assert PlannedRate.objects.get(source=source).t_year_factor == 2.5
    assert "результаты устарели" in staff.get(saved.url).text


def test_a_hoods_share_is_traced_from_the_source_that_it_leaves_by(table, html, staff):
    # A kilogram of МР-3 gives 9.77 g of iron oxide (РНД 211.2.02.03-2004, table 1). The hood takes 80 %.
    g_s, t_year = 9.77 * 1.5 / 3600, 9.77 * 500 / 1e6
    taken, left = (approx([g_s * part, t_year * part], rel=1e-3) for part in (0.8, 0.2))
    _, hood, total = table("source", "equipment", source="0007", code="0123")
    assert hood["Оборудование"] == "Местный отсос от источника 6001: 1. Сварка"
    assert pick([hood, total], *RATES) == [taken, taken]
    assert pick(table("source", "equipment", source="6001", code="0123")[1:], *RATES) == [left, left]
    assert pick(table("source", "hoods", source="6001", code="0123"), *RATES) == [taken]

    for source, figure in (("0007", "0,0032567"), ("6001", "0,0008142")):
        page = html("source", source=source, code="0123").partition('id="equipment"')[2]
        url, _, anchor = link_in_row(page, figure, figure).partition("#")
        step = staff.get(url).text.partition(f'id="{anchor}"')[2]
        assert figure[:-2] in step.partition("doc-result")[2][:40]


def test_the_summary_and_the_source_say_what_is_missing(station, table, html):
    summary = html("")
    notices = {notice.kind: notice for notice in station.run.totals.notices}
    for kind in ("missing_substance", "no_mouth"):
        assert notices[kind].source == "0008"
        assert notices[kind].text in unescape(summary)
    assert "Итоги неполны" in summary
    assert pick(table("source", "missing", source="0008"), "Оборудование", "Код") == [["1. Котёл", "0703"]]
    assert "не рассчитано" in html("source", source="0008", code="0703")


def test_the_widened_and_the_virtual_mouth_stand_beside_the_real_one(table):
    sizes = ["Фактически, w, м/с", *(f"Принято в расчёте, {size}" for size in ("H, м", "D, м", "w, м/с"))]
    widened, virtual = rows = table("results-inputs", "substitutes")
    # Four times the speed of sound needs a mouth twice as wide.
    assert pick(rows, *sizes) == [approx([1320, 5, 0.1, 330]), approx([1320, 18, 0.8, 40])]
    assert "приближение" in widened["Способ"]
    assert "Расчёт проектного института" in virtual["Способ"]


def test_a_row_of_the_schedule_opens_its_own_change_or_a_new_one(table, html, staff):
    rows = {row["Источник"]: row for row in table("norms-control", "rows")}
    shown = ("Периодичность", "Место отбора", "Кто выполняет")
    assert pick([rows["0001"]], *shown) == [["3 раза в год", "Штуцер на газоходе", "ИЛ «Проба»"]]
    assert "Договор" in rows["0001"]["Основание"] and "Было предложено" in rows["0001"]["Основание"]
    assert rows["0005"]["Метод"] == "расчётный" and "залповый" in rows["0005"]["Основание"]

    page = html("norms-control")
    assert link_in_row(page, "0001", "Изменить") == ControlChoice.objects.get().get_absolute_url()
    submit(staff, link_in_row(page, "0002", "Изменить"), {"method": "calculation", "reason": "Нет штуцера"})
    added = ControlChoice.objects.get(source__number="0002", code="0330")
    assert link_in_row(html("norms-control"), "0002", "Изменить") == added.get_absolute_url()


def test_every_decision_is_among_the_inputs_and_the_marks(table):
    assert pick(table("results-inputs", "equipment_groups"), "Группа", "Источники") == [
        ["ГПА", "0001, 0002, 0003"]
    ]
    assert pick(table("results-inputs", "planned_rates"), "Годы", "Выброс") == [[2031, "г/с × 2"]]
    assert table("results-inputs", "control_choices")[0]["Источник"] == "0001"
    assert table("results-inputs", "group_choices")[0]["Рассчитывать"] == "нет"
    typed = table("sheet", "typed", source="6001", equipment=1)
    assert "0007" in [row["Значение"] for row in typed]

    marks = {row["Величина"]: row for row in table("results-marks", "rows")}
    expected = {
        "Фон при вкладе объекта не более 0,1 ПДК": "№ 581",
        "Вещество, у которого есть только ПДК с.с.": "Минприроды",
        "Рассчитывается на этом объекте": "Следы сероводорода",
        "План-график контроля": "Договор",
        "Плановый рост выброса, 2031": "Испытания",
        "Виртуальный источник": "Расчёт проектного института",
        "Расширенное устье (приближение)": "скоростью звука",
        "Класс машин": "по распечатке",
    }
    for what, evidence in expected.items():
        assert evidence in marks[what]["Пояснение"], what
        assert marks[what]["Кто и когда ввёл"].startswith("ecologist"), what


def test_a_shared_table_is_the_same_from_a_stored_run_and_from_its_whole_result(station):
    def tables(run):
        made = [
            reach.influence_table(run.snapshot, run.present),
            reach.peaks_table(run.present),
            rulings.groups_table(run.snapshot, run.present),
            rulings.backgrounds_table(run.snapshot, run.present),
            growth.commissioning_table(run),
            growth.planned_rates_table(run),
            growth.year_checks_table(run),
            mouths.substitutes_table(run),
            reduction.comparison_table(run),
            adverse_weather.effects_table(run, run.norms.nmu),
        ]
        return {table.caption: list(table.rows) for table in made}

    stored = tables(station.run)
    assert all(stored.values())
    assert stored == tables(station.run.result())
