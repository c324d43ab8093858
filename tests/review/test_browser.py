"""The regulator's way through an issued volume, by clicks alone."""

import datetime
import re
from unittest import mock

import pytest
from playwright.sync_api import expect

from apps.accounts import writes
from apps.inventory.models import Background, ControlPoint, Equipment
from tests.conftest import example_inputs, sign_in
from tests.review.helpers import issue_unprinted

# Example 8.1 of order № 199: 11.81 г/с of vapour, 2.52 % of it benzene, with Kt = 0.78 at 32 °C.
BENZENE_G_S = 11.81 * 0.0252


def save_on(day, user, row):
    noon = datetime.datetime(2026, 3, day, 12, tzinfo=datetime.UTC)
    with mock.patch("apps.inventory.models.stamped.timezone", now=lambda: noon):
        return writes.save(user, row)


def heated(tanks, temperature_c):
    tanks.inputs = {**tanks.inputs, "max_temperature_c": temperature_c}
    return tanks


@pytest.fixture
def reviewing(source, ecologist, administrator, regulator, live_server, page, settings):
    """The issued volume's page. One temperature was corrected before the issue, and again after it."""
    settings.TIME_ZONE = "UTC"
    writes.save(ecologist, ControlPoint(site=source.site, name="Дом", x_m=0, y_m=2000))
    writes.save(ecologist, Background(site=source.site, code="0602", mg_m3=0.01))
    source.terrain = 1.2
    save_on(2, ecologist, source)
    tanks = Equipment(source=source, name="Резервуары", **example_inputs("tank-8.1"))
    tanks = save_on(2, ecologist, heated(tanks, 25))
    tanks = save_on(5, administrator, heated(tanks, 32))
    issue_unprinted(ecologist, source.site)
    save_on(9, ecologist, heated(tanks, 40))
    sign_in(page, live_server.url, regulator.username)
    page.get_by_role("link", name="Версия 1").click()
    return page


def test_a_norm_leads_to_its_formula_table_row_and_typed_input(reviewing):
    page = reviewing
    here = page.locator(":target")

    def follow(symbol):
        here.locator(".uses").get_by_text(symbol, exact=True).click()
        expect(here).to_be_in_viewport()

    page.get_by_role("link", name="От любого числа").click()
    figure = page.locator("tr", has_text="0602").locator(".doc-number a").nth(2)
    norm = figure.inner_text()
    assert float(norm.replace(",", ".")) == pytest.approx(BENZENE_G_S, rel=1e-4)
    figure.click()
    page.locator("tr", has_text="0001").get_by_role("link", name=norm).nth(1).click()
    expect(page.locator("h1")).to_have_text("Источник 0001 Труба")
    page.locator("tr", has_text="1. Резервуары").get_by_role("link", name=norm).click()
    expect(page.locator("h1")).to_have_text("Резервуары")
    expect(here).to_contain_text("Максимальный выброс: бензол")

    follow("M")
    expect(here).to_contain_text("формула (5.2.1)")
    expect(here).to_contain_text("420 · 63,7 · 0,78 · 0,62 · 1 · 56")
    follow("Ktmax")
    expect(here).to_contain_text("прил. 7, нефти и бензины, 32 °C")
    follow("tжmax")
    expect(here.locator("td").nth(2)).to_have_text("32 °C")
    expect(here.locator("td").nth(3)).to_have_text("administrator, 05.03.2026 12:00")
    expect(page.locator("#input-pump_m3_h")).to_contain_text("ecologist, 02.03.2026 12:00")
    expect(page.locator("main form, main button")).to_have_count(0)


def test_the_volumes_page_counts_what_is_overridden_user_supplied_and_unchecked(reviewing):
    page = reviewing
    volume = page.url
    for count, row in [
        # The terrain, and the mouth's speed and temperature typed over the method's.
        (
            "заменено пользователем: 3",
            "Коэффициент рельефа 1,2 .* ecologist, 02.03.2026.*Скорость.*Температура",
        ),
        ("задано пользователем: 1", "Вещество 0602 Фоновая концентрация 0,01 мг/м³"),
        ("не сверено с официальным текстом: ", "Резервуары Доля в парах.* 52,59 %"),
    ]:
        page.goto(volume)
        link = page.get_by_role("link", name=count)
        expect(link).to_be_in_viewport()
        link.click()
        rows = page.locator("main:has(h1:text('Значения с пометками')) tbody")
        assert re.search(row, " ".join(rows.inner_text().split()))
