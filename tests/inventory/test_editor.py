import pytest

from apps.accounts import writes
from apps.accounts.models import Change
from apps.inventory.models import Equipment, Material
from apps.methods.core import all_methods, calculate
from tests.conftest import sign_in
from tests.web.forms import fields_of, submit

pytestmark = pytest.mark.slow


@pytest.fixture
def client(client_of, ecologist):
    return client_of(ecologist)


def emissions(method, inputs):
    return calculate(method, inputs).record().emissions


@pytest.mark.parametrize("method", all_methods())
def test_every_example_passes_through_its_form_unchanged(method, source, client):
    url = f"/sources/{source.pk}/equipment/add/{method}/"
    blank = fields_of(client.get(url))
    own = {name: value for name, value in blank.items() if "." not in name}
    filled = {**own, **fields_of(client.post(url, {**blank, "action": "example"})), "name": "Пример"}
    assert "Максимальный выброс" in client.post(url, {**filled, "action": "preview"}).text
    assert not Equipment.objects.exists()
    assert client.post(url, filled).status_code == 302
    unit = Equipment.objects.get()
    assert emissions(method, unit.inputs) == emissions(method, all_methods()[method].example)
    count = Change.objects.count()
    assert submit(client, f"/equipment/{unit.pk}/edit/").status_code == 302
    assert Change.objects.count() == count, "opening and saving a form must change nothing"


def test_all_faults_stand_beside_their_fields_and_nothing_typed_is_lost(boiler, client):
    typed = {"name": "", "in.gas_m3_h": "много", "in.hours_year": "9000", "in.excess_air": "1,17"}
    response = submit(client, f"/equipment/{boiler.pk}/edit/", typed)
    assert typed.items() <= fields_of(response).items()
    for message in ("Обязательное поле", "«много» — не число", "Допустимо от 0 до 8784 ч"):
        assert message in response.text
    assert Equipment.objects.get().inputs == boiler.inputs


def test_two_people_who_change_different_inputs_both_keep_their_change(boiler, client, administrator):
    url = f"/equipment/{boiler.pk}/edit/"
    seen = fields_of(client.get(url))
    boiler.inputs = {**boiler.inputs, "hours_year": 7000}
    writes.save(administrator, boiler)
    clash = client.post(url, {**seen, "in.gas_m3_h": "0,9"})
    assert clash.status_code == 409
    assert "administrator" in clash.text
    assert "7000 ч" in clash.text
    assert client.post(url, fields_of(clash)).status_code == 302
    saved = Equipment.objects.get().inputs
    assert (saved["hours_year"], saved["gas_m3_h"]) == (7000, 0.9)


def test_a_gas_is_entered_once_picked_by_name_and_then_protected(source, client):
    url = f"/enterprises/{source.site.enterprise_id}/materials/add/gas/"
    assert "допустимо от 95 до 105" in submit(client, url, {"name": "Газ", "in.methane_percent": "90"}).text
    assert "без пересчёта" in submit(client, url, {"in.methane_percent": "99", "action": "preview"}).text
    assert submit(client, url, {"name": "Газ", "in.methane_percent": "100"}).status_code == 302
    inputs = {**all_methods()["gas-flare"].example, "gas": "Газ"}
    unit = Equipment.objects.create(source=source, number=1, name="Факел", method="gas-flare", inputs=inputs)
    assert fields_of(client.get(f"/equipment/{unit.pk}/edit/"))["pick.gas"] == "@Газ"
    assert "ecologist" in client.get(f"/equipment/{unit.pk}/").text
    assert "состав выбран в «Факел»" in client.post(f"/materials/{Material.objects.get().pk}/delete/").text


def test_in_the_browser_the_result_follows_the_typing(source, live_server, page):
    sign_in(page, live_server.url, "ecologist")
    page.goto(f"{live_server.url}/sources/{source.pk}/equipment/add/")
    for word, title in (("ГПА", "Газоперекачивающий"), ("резервуары", "Резервуар"), ("факел", "Факел")):
        page.fill("#method-search", word)
        assert page.locator("[data-words]:visible", has_text=title).count()
    assert not page.locator("[data-words]:visible", has_text="Нефтеловушка").count()

    page.goto(f"{live_server.url}/sources/{source.pk}/equipment/add/entered/")
    page.get_by_label("Откуда взяты значения").fill("Паспорт")
    page.fill("[name='in.emissions.0.code']", "301")
    page.fill("[name='in.emissions.0.g_s']", "0,5")
    page.fill("[name=count]", "3")
    page.locator("#preview #emission-0301", has_text="1,5000000").wait_for()
    page.get_by_role("button", name="Добавить строку").click()
    page.fill("[name='in.emissions.1.code']", "337")
    page.fill("[name='in.emissions.1.g_s']", "-2")
    page.locator("[name='in.emissions.1.g_s'].is-invalid").wait_for()
    page.get_by_role("button", name="Убрать строку 2").click()
    page.locator("#preview #emission-0301", has_text="1,5000000").wait_for()

    page.goto(f"{live_server.url}/sources/{source.pk}/equipment/add/boiler/")
    page.select_option("[name='in.fuel']", "gas")
    assert page.is_visible("[name='in.gas_m3_h']")
    page.select_option("[name='in.fuel']", label="мазут")
    assert not page.is_visible("[name='in.gas_m3_h']")
