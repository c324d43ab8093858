"""A substance with a position in list № 2909-р but no rate is charged only once its rate is accepted."""

from decimal import Decimal

import pytest
from django.urls import reverse

from apps.accounts import writes
from apps.reporting import rates
from apps.reporting.fee import year_fee
from apps.reporting.models import FeeRate
from apps.reporting.proposals import accept_proposals
from apps.reporting.stored import ledger_of
from tests.reporting.sites import emitter, period, snapshot_of, stored_site

BUTANE, WOOD_DUST = "0402", "2936"


@pytest.fixture
def sawmill(ecologist, enterprise):
    snapshot = snapshot_of({"0001": [emitter(1, BUTANE, WOOD_DUST)]})
    return stored_site(ecologist, enterprise, snapshot, period(0, {"0001": {BUTANE: 10, WOOD_DUST: 2}}))


def test_693_codes_take_the_rate_of_their_position():
    """Order № 2409-р, for 2026: 170.4 ₽ for the hydrocarbons C1–C5 and 65.5 ₽ for suspended matter."""
    offered = rates.proposed()
    assert len(offered) == 693
    assert [offered[code].rate_in(2026) for code in (BUTANE, WOOD_DUST)] == [
        Decimal("170.4"),
        Decimal("65.5"),
    ]


def test_the_administrator_accepts_from_the_fee_page(sawmill, administrator, ecologist, client_of):
    client, fee_url = client_of(administrator), f"{reverse('site-fee', args=[sawmill.pk])}?year=2026"
    url = client.get(fee_url).context["proposals_url"]
    assert "Принять отмеченные" in client.get(url).text
    assert "может администратор" in client_of(ecologist).get(url).text
    assert client_of(ecologist).post(url, {"code": BUTANE}).status_code == 403
    assert year_fee(ledger_of(ecologist, sawmill), 2026).total is None

    assert client.post(url, {"code": [BUTANE, "0301", "нет"]}).url == fee_url
    fee = year_fee(ledger_of(ecologist, sawmill), 2026)
    assert (fee.total, fee.unrated) == (Decimal("1704.00"), [WOOD_DUST])


def test_the_rates_page_offers_what_is_left_and_an_own_rate_stays(administrator, enterprise, client_of):
    def offered():
        page = client_of(administrator).get(
            reverse("fee-rates", args=[enterprise.pk]), {"q": "пыль древесная"}
        )
        return f'?code={WOOD_DUST}"' in page.text

    own = FeeRate(enterprise=enterprise, code=WOOD_DUST, year=2026, rub_per_tonne=1, act="Письмо")
    writes.save(administrator, own)
    assert offered()
    assert [accept_proposals(administrator, enterprise, [WOOD_DUST]) for _ in range(2)] == [[WOOD_DUST], []]
    assert list(enterprise.fee_rates.values_list("rub_per_tonne", flat=True))[:2] == [1, Decimal("196.6")]
    assert not offered()
