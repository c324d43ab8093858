"""The reviewer's way from a norm to what was typed, and the list of what rests on the user's word."""

import re

from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from apps.accounts import writes
from apps.inventory.models import Background, Cleaning, Measure, NormedChoice
from apps.reference.models import OwnGroup, OwnSubstance
from apps.runs.models import Run
from tests.runs.helpers import enter_as, run_site
from tests.runs.sites import HALVING, boiler_house, downloaded, entered, stack, stored_run


def test_in_the_browser_a_regulator_follows_a_norm_down_to_its_input(
    site, boiler, ecologist, administrator, regulator, live_server, page
):
    boiler.inputs = {**boiler.inputs, "gas_m3_h": 0.91}
    boiler = writes.save(administrator, boiler)
    run = run_site(ecologist, site)
    Run.objects.filter(pk=run.pk).update(issued=True)
    boiler.inputs = {**boiler.inputs, "gas_m3_h": 0.77}  # a draft
    writes.save(ecologist, boiler)

    enter_as(page, live_server.url, regulator)
    page.goto(live_server.url + run.get_absolute_url())
    page.get_by_role("link", name="По объекту").click()
    figure = page.locator("tr", has_text="0301").locator(".doc-number a").nth(1)
    norm = figure.inner_text()
    figure.click()
    page.locator("tr", has_text="0001").get_by_role("link", name=norm).nth(1).click()
    expect(page.locator("h1")).to_have_text("Источник 0001 Труба")
    page.locator("tr", has_text="1. Котёл").get_by_role("link", name=norm).click()
    expect(page.locator(":target .doc-result")).to_contain_text("г/с")
    page.wait_for_load_state()

    # Breadth first through the «откуда» links, as far as the fuel rate.
    way = page.evaluate("""() => {
        const ways = [[location.hash]];
        for (const way of ways) {
            if (way.at(-1) === "#input-gas_m3_h") return way;
            for (const link of document.getElementById(way.at(-1).slice(1)).querySelectorAll(".uses a"))
                ways.push([...way, link.hash]);
        }
    }""")
    for anchor in way[1:]:
        expect(page.locator(":target .doc-equation")).to_be_visible()
        page.locator(f":target a[href='{anchor}']").click()
    typed = page.locator("tr:target")
    expect(typed).to_be_in_viewport()
    expect(typed).to_contain_text("0,91")
    expect(typed).to_contain_text("administrator")
    expect(typed).to_contain_text(f"{timezone.localtime(run.created_at):%d.%m.%Y}")
    expect(page.locator("main form, main button")).to_have_count(0)


def test_a_norm_is_derived_from_equipment_measures_and_the_cut(ecologist, enterprise, client_of):
    rules = [{"source": "0002", "pinned": True}]
    run = stored_run(ecologist, enterprise, boiler_house(measures=[HALVING | {"percent": 10}], rules=rules))
    client, query = client_of(ecologist), {"source": "0001", "code": "0330"}
    units = downloaded(client, "run-source", run, "equipment", **query)
    assert [row[-2:] for row in units[1:]] == [[30, 9], [10, 3], [40, 12]]
    steps = downloaded(client, "run-source", run, "derivation", **query)
    assert [(row[0], round(row[2], 1)) for row in steps] == [
        ("Существующий выброс оборудования", 40),
        ("Переход на газ: снижение на 10 %", 36),
        ("Оптимальное снижение", 24.1),  # 0.997 · 0.5 · 12 / 0.1864 − 8
        ("ПДВ", 24.1),
    ]


def test_each_kind_of_override_is_listed(site, source, boiler, ecologist, enterprise, client_of):
    def marks(kind):
        rows = downloaded(
            client_of(ecologist), "run-results-marks", run_site(ecologist, site), "rows", kind=kind
        )
        return {(row[2], row[3]): (row[4], row[6].partition(",")[0]) for row in rows}

    typed_mouth = marks("override")
    assert typed_mouth[("Параметры источника", "Скорость выхода")] == ("5 м/с", "ecologist")
    assert ("Параметры источника", "Высота") not in typed_mouth  # no method offers one

    site.nox_factor, boiler.settling = 0.6, 1.5
    limit = {
        "name": "Азота диоксид",
        "one_time_mg_m3": 0.4,
        "state": "gas",
        "listed": True,
        "origin": "Письмо",
    }
    for row in [
        site,
        boiler,
        OwnSubstance(enterprise=enterprise, code="0301", **limit),
        OwnGroup(enterprise=enterprise, code="6204", members=["0301", "0330"], active=False, origin="Письмо"),
        NormedChoice(site=site, code="0337", normed=False),
        Background(site=site, code="0301", mg_m3=0.05),
        Cleaning(equipment=boiler, name="Скруббер", code="0330", actual_percent=80),
    ]:
        writes.save(ecologist, row)
    overrides = marks("override")
    assert overrides[("Объект", "Коэффициент трансформации NO в NO₂")][0] == 0.6
    assert overrides[("Котёл", "Коэффициент оседания F")] == (1.5, "ecologist")
    assert overrides[("Вещество 0301", "ПДК м.р.")][0] == "0,4 мг/м³"
    assert overrides[("Вещество 0301", "ПДК с.с.")][0] == "нет"
    assert overrides[("Группа суммации 6204", "Учитывается")][0] == "нет"
    assert overrides[("Вещество 0337", "Нормируется")][0] == "нет"
    supplied = marks("user")
    assert supplied[("Вещество 0301", "Фоновая концентрация")][0] == "0,05 мг/м³"
    assert supplied[("Котёл", "Степень очистки от вещества 0330")][0] == "80 %"
    assert any(what.startswith("Средняя тепловая мощность") for _, what in marks("unchecked"))


def test_a_ready_figure_is_listed_with_who_typed_it(ecologist, enterprise, client_of):
    run = stored_run(ecologist, enterprise, boiler_house(sources=[stack("0001", entered(1, "Печь", 8, 2))]))
    rows = downloaded(client_of(ecologist), "run-results-marks", run, "rows", source="1")
    assert [(row[0], row[4], row[6].partition(",")[0]) for row in rows] == [
        ("задано пользователем", "8 г/с", "ecologist"),
        ("задано пользователем", "2 т/год", "ecologist"),
    ]


def test_cleaning_measures_backgrounds_and_settings_name_who_typed_them(
    site, source, boiler, ecologist, administrator, client_of
):
    writes.save(ecologist, Cleaning(equipment=boiler, name="Фильтр", code="0337", actual_percent=40))
    writes.save(ecologist, Background(site=site, code="0301", mg_m3=0.01))
    planned = Measure(site=site, source=source, name="Горелки", code="0301", percent=20, year=2029)
    writes.save(ecologist, planned)
    planned.percent, site.terrain = 30, 1.2
    writes.save(administrator, planned)
    writes.save(administrator, site)
    run, client = run_site(ecologist, site), client_of(ecologist)

    def row_with(words, route, **query):
        html = client.get(reverse(route, args=[run.pk]), query).text
        return next(row for row in html.split("<tr")[1:] if words in row.partition("</tr>")[0])

    assert "ecologist, " in row_with("Фильтр", "run-sheet", source="0001", equipment=1)
    assert "ecologist, " in row_with("0,01", "run-results-inputs")
    assert "administrator, " in row_with("рельеф", "run-results-inputs")
    assert re.search("ecologist, .*administrator, .* — .*%", row_with("Горелки", "run-source", source="0001"))
