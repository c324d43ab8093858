"""The ecologist asks «what if we add a unit», looks at the answer, and makes it so."""

from playwright.sync_api import expect

from apps.accounts import writes
from apps.inventory.models import ControlPoint, Equipment, Site
from tests.inventory.plants import unit
from tests.jobs.helpers import run_jobs
from tests.runs.helpers import enter_as


def test_a_unit_is_added_in_a_variant_compared_and_applied(site, source, ecologist, live_server, page):
    Site.objects.update(grid_x_min_m=-200, grid_y_min_m=-200, grid_step_m=50, grid_columns=9, grid_rows=9)
    writes.save(ecologist, ControlPoint(site=site, name="Дом", x_m=0, y_m=100))
    writes.save(ecologist, Equipment(source=source, **unit(0.3, 6)))
    enter_as(page, live_server.url, ecologist)
    page.goto(live_server.url + site.get_absolute_url())
    page.get_by_text("Ещё", exact=True).click()
    page.get_by_role("link", name="Варианты").click()
    page.get_by_label("Название варианта").fill("Второй агрегат")
    page.get_by_role("button", name="Создать вариант").click()
    expect(page.get_by_label("Вариант объекта")).to_contain_text("Это вариант «Второй агрегат»")

    page.get_by_role("link", name="открыть").first.click()
    page.get_by_role("link", name="Добавить оборудование").click()
    page.locator("a[href$='/entered/']").first.click()
    page.fill("[name=name]", "Агрегат № 2")
    page.get_by_label("Откуда взяты значения").fill("Паспорт")
    for name, value in (("code", "301"), ("g_s", "0,9"), ("t_year", "2")):
        page.fill(f"[name='in.emissions.0.{name}']", value)
    page.get_by_role("button", name="Сохранить").first.click()
    expect(page.get_by_text("Сохранено: Агрегат № 2")).to_be_visible()
    assert source.equipment.count() == 1

    page.get_by_role("link", name="Сравнить с объектом").click()
    page.get_by_role("button", name="Рассчитать и сравнить").click()
    expect(page.locator("[data-job-status=queued]")).to_have_count(2)
    run_jobs()
    whole_site = page.locator("tr", has_text="Объект в целом").first
    expect(whole_site.locator("td")).to_contain_text(
        ["0,3000000", "1,2000000", "6,000000", "8,000000"], timeout=30_000
    )
    expect(page.locator("tr", has_text="максимальная разовая")).to_contain_text(["превышен"])
    page.wait_for_function("() => [...document.images].filter(map => map.naturalWidth > 0).length === 2")

    page.get_by_role("link", name="Применить к объекту").click()
    expect(page.get_by_role("heading", name="Источник 0001, оборудование «Агрегат № 2»")).to_be_visible()
    page.get_by_role("button", name="Применить к объекту").click()
    expect(page.get_by_text("Вариант «Второй агрегат» применён: 1 правка")).to_be_visible()
    expect(page.get_by_label("Вариант объекта")).to_have_count(0)
    assert [one.name for one in source.equipment.all()] == ["Агрегат", "Агрегат № 2"]
    assert list(Site.objects.all()) == [site]
