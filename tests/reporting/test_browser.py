from pathlib import Path

from playwright.sync_api import expect

from tests.conftest import sign_in
from tests.reporting.sites import section_one

PASTE = """(field, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def test_a_quarter_is_entered_its_exceedance_seen_and_the_form_downloaded(
    live_server, page, plant, furnace, vent
):
    sign_in(page, live_server.url, "ecologist")
    page.goto(live_server.url + plant.get_absolute_url())
    page.get_by_role("link", name="Внесите первый квартал").click()
    page.get_by_role("link", name="Добавить период").click()
    page.get_by_label("Год").fill("2026")
    page.get_by_role("button", name="Создать").click()

    page.locator(f'[name="{furnace.pk}.emissions[0301].t_year"]').fill("130")
    page.get_by_role("button", name="Сохранить и перейти к итогам").click()
    expect(page.locator(".alert-danger:visible")).to_contain_text("норматив превышен")
    expect(page.get_by_role("row", name="0410")).to_contain_text("нет данных")

    page.get_by_role("link", name="Внести недостающее").click()
    page.locator(f'[name="{vent.pk}.hours_year"]').evaluate(PASTE, "2000\r\n2,4005\r\n")
    page.get_by_role("button", name="Сохранить и перейти к итогам").click()
    page.get_by_role("button", name="Закрыть период").click()
    page.get_by_role("link", name="Открыть заново").wait_for()

    page.goto(live_server.url + plant.get_absolute_url())
    expect(page.locator(".norm-bar.is-over")).to_contain_text("Источники: 0001")
    page.get_by_role("link", name="Периоды, форма 2-ТП и плата").click()
    page.get_by_role("link", name="2-ТП (воздух)").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Скачать XLSX").click()
    rows = section_one(Path(download.value.path()).read_bytes())
    assert (rows[106][5], rows[107][5], rows[101][5]) == (130, 2.401, 132.401)
