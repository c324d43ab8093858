"""A closed year's fee stays as it was closed until someone recalculates it."""

from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from apps.accounts import log, writes
from apps.common.errors import InputError
from apps.inventory.snapshots import take_snapshot
from apps.reporting.archive import archive_ledger, export_reporting
from apps.reporting.fee import fee_basis, year_fee
from apps.reporting.frozen_fees import recalculate_fee
from apps.reporting.models import FeeCoefficient, FeeRate, PeriodPart
from apps.reporting.services import close_period, reopen_period
from apps.reporting.stored import ledger_of
from apps.reporting.summaries import summary_of
from tests.reporting.sites import day, emitter, norm, period, permit, snapshot_of, stored_site

pytestmark = pytest.mark.slow
CLOSED_FEE = 219 * (10 + 2 * 100)


@pytest.fixture
def closed(administrator, enterprise):
    """12 t of NO2 against a norm of 10 t. The second quarter is the last to be closed."""
    periods = [period(quarter, {"0001": {"0301": 3}}, closed=quarter != 2) for quarter in (1, 2, 3, 4)]
    snapshot, permits = snapshot_of({"0001": [emitter(1, "0301")]}), [permit(norm("0001", "0301", 10))]
    site = stored_site(administrator, enterprise, snapshot, *periods, permits=permits)
    close_period(administrator, site.periods.get(quarter=2))
    return site


def change_category(user, site):
    site.category = "III"
    writes.save(user, site)


def fee_of(user, site):
    return summary_of(user, site, 2026).fee


def test_no_later_edit_rewrites_it(administrator, closed):
    change_category(administrator, closed)
    shortened = closed.permits.get()
    shortened.start = day("2026-07-01")
    rate = FeeRate(enterprise=closed.enterprise, code="0301", year=2026, rub_per_tonne=1, act="Акт")
    for row in (shortened, rate, FeeCoefficient(site=closed, name="ООПТ", value=2)):
        writes.save(administrator, row)
    assert fee_of(administrator, closed) == CLOSED_FEE
    assert year_fee(archive_ledger(export_reporting(closed), take_snapshot(closed)), 2026).total == CLOSED_FEE


def test_recalculating_shows_the_difference_and_logs_it(administrator, closed, client_of):
    change_category(administrator, closed)
    client, url = client_of(administrator), reverse("site-fee-recalculate", args=[closed.pk])
    assert "Пересчёт даст другой результат" in client.get(reverse("site-fee", args=[closed.pk])).text
    preview = client.get(url).text
    assert "Категория объекта: было II, стало III" in preview and "-32850,00" in "".join(preview.split())
    assert client.post(url, {"reason": ""}).status_code == 200 and fee_of(administrator, closed) == CLOSED_FEE
    client.post(url, {"reason": "Категория изменена"})
    assert fee_of(administrator, closed) == 219 * (10 + 2 * 25)
    note = " ".join(log.history_of(closed)[0].note.split())
    assert "было 45 990,00 руб., стало 13 140,00 руб., разница -32 850,00 руб. (Категория изменена)" in note


def test_reopening_any_quarter_releases_it_with_a_warning(administrator, closed, client_of):
    change_category(administrator, closed)
    first = closed.periods.get(quarter=1)
    assert (
        "перестанет быть зафиксированной"
        in client_of(administrator).get(reverse("period-reopen", args=[first.pk])).text
    )
    reopen_period(administrator, first, "Опечатка")
    assert fee_of(administrator, closed) == 219 * (10 + 2 * 25)
    with pytest.raises(InputError, match="не закрыт"):
        recalculate_fee(administrator, closed, 2026, "Причина")


def test_a_replaced_rate_is_marked(administrator, closed, client_of):
    writes.save(
        administrator,
        FeeRate(enterprise=closed.enterprise, code="0301", year=2026, rub_per_tonne=250, act="Акт"),
    )
    recalculate_fee(administrator, closed, 2026, "Новая ставка")
    page = client_of(administrator).get(reverse("site-fee", args=[closed.pk])).text
    assert "(ставка предприятия)" in page and "250 руб./т вместо встроенной 219 (Акт)" in page


def test_the_upgrade_freezes_the_years_that_were_closed_before(administrator, closed):
    writes.save(administrator, FeeCoefficient(site=closed, name="ООПТ", value=2, source=closed.sources.get()))
    PeriodPart.objects.filter(name="fee").delete()
    import_module("apps.reporting.migrations.0003_freeze_closed_years").freeze_closed_years(apps, None)
    change_category(administrator, closed)
    assert fee_of(administrator, closed) == 2 * CLOSED_FEE
    assert fee_basis(ledger_of(administrator, closed), 2026).category == "II"


def test_a_new_category_also_decides_what_needs_a_norm(administrator, enterprise):
    year = period(0, {"0001": {"0301": 2}}, closed=True)
    site = stored_site(administrator, enterprise, snapshot_of({"0001": [emitter(1, "0301")]}), year)
    change_category(administrator, site)  # in category III, NO2 needs none
    assert fee_of(administrator, site) == 219 * 2 * 100
    for _ in range(2):
        recalculate_fee(administrator, site, 2026, "Категория была указана неверно")
        assert fee_of(administrator, site) == 219 * 2
