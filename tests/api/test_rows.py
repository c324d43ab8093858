import pytest

from apps.inventory.models import Source
from apps.methods.core import all_methods
from tests.conftest import example_inputs, member


def test_a_row_is_made_read_changed_deleted_and_restored_with_its_history(api, site):
    made = api.add("sources/", site=site.pk, number=7, height_m="12,5")
    assert (made["number"], made["height_m"], made["stamps"]["height_m"]["by"]) == ("0007", 12.5, "ecologist")
    path = f"sources/{made['id']}/"
    unit = api.add("equipment/", source=made["id"], name="Котёл", **example_inputs("gas-boiler"))
    assert api.ask("put", path, {**api.read(path), "height_m": 20}).json()["version"] == 2
    changed = api.rows(f"{path}history/")[0]
    assert (changed["before"]["height_m"], changed["after"]["height_m"]) == (12.5, 20)
    api.ask("delete", path, status=204)
    api.ask("get", f"equipment/{unit['id']}/", status=404)
    (deletion,) = api.rows("changes/", action="deleted", model="inventory.source")
    assert api.add(f"changes/{deletion['id']}/restore/") == {"model": "inventory.source", "id": made["id"]}
    assert api.read(f"equipment/{unit['id']}/") == unit
    assert api.add(f"{path}duplicate/")["number"] == "0008"


def test_the_second_editor_is_shown_the_stored_row(api, api_of, source, enterprise):
    path = f"sources/{source.pk}/"
    seen = api.ask("get", path)
    api_of(member("petrov", enterprise, "ecologist")).ask(
        "patch", path, {"height_m": 30}, If_Match=seen["ETag"]
    )
    refusals = [
        api.ask("patch", path, {"name": "Моя"}, 412, If_Match=seen["ETag"]),
        api.ask("put", path, {**seen.json(), "name": "Моя"}, 412),
        api.ask("delete", path, status=412, If_Match=seen["ETag"]),
    ]
    for refusal in refusals:
        body = refusal.json()
        assert (body["stored"]["height_m"], body["stored"]["name"], body["authors"]) == (
            30,
            "Труба",
            ["petrov"],
        )
        assert body["changes"] == [{"label": "Высота, м", "before": "10", "after": "30"}]
    saved = api.ask("patch", path, {"name": "Моя"}, If_Match=refusals[0]["ETag"]).json()
    assert (saved["height_m"], saved["name"]) == (30, "Моя")


@pytest.mark.parametrize(
    ("header", "status"),
    [('"1"', 200), ('W/"1"', 200), ('"7", "1"', 200), ("*", 200), ('"01"', 412), ('"x"', 412), ("1", 400)],
)
def test_the_forms_of_if_match(api, source, header, status):
    api.ask("patch", f"sources/{source.pk}/", {"name": "Новая"}, status, If_Match=header)
    assert Source.objects.get().name == ("Новая" if status == 200 else "Труба")


def test_errors_name_their_field(api, boiler):
    source, first = boiler.source, next(iter(boiler.inputs))
    path = f"sources/{source.pk}/"
    assert api.faults("patch", path, {"height_m": 501, "x_m": True}) == {
        "height_m": "допустимо от 0 до 500",
        "x_m": "нужно число",
    }
    assert "«height_m»" in api.faults("patch", path, {"heigth_m": 5})["heigth_m"]
    assert "уже есть" in api.faults("post", "sources/", {"site": source.site_id, "number": "1"})["number"]
    wrong = {"inputs": {**boiler.inputs, first: "ошибка"}}
    assert f"inputs.{first}" in api.faults("patch", f"equipment/{boiler.pk}/", wrong)
    assert "method" in api.faults("patch", f"equipment/{boiler.pk}/", example_inputs("flare-d1"))


@pytest.mark.parametrize(
    "body",
    [
        "{",
        "[]",
        '{"x_m": NaN}',
        '{"x_m": 1e999}',
        '{"name": "\\u0000"}',
        '{"name": "\\ud800"}',
        '{"x_m": 1, "x_m": 2}',
    ],
)
def test_json_that_cannot_be_stored_is_refused(api, source, body):
    assert api.faults("patch", f"sources/{source.pk}/", body)


def test_lists_are_paged_and_filtered(api, boiler, site):
    Source.objects.bulk_create(
        Source(site=site, number=f"{n:04}", name="Свеча", active=n > 3) for n in range(2, 8)
    )
    page = api.read("sources/", page_size=3, page=2)
    assert (page["count"], [row["number"] for row in page["results"]]) == (7, ["0004", "0005", "0006"])
    assert [row["number"] for row in api.rows("sources/", search="сВЕЧ", active="false")] == ["0002", "0003"]
    assert api.rows("sources/", search=".*") == api.rows("equipment/", site=site.pk + 1) == []
    assert len(api.rows("equipment/", site=site.pk, enterprise=site.enterprise_id)) == 1
    for name, value in {"site": "9" * 30, "active": "maybe", "sight": 1}.items():
        assert name in api.faults("get", "sources/", {name: value})


def test_a_method_gives_the_worked_examples_figure(api):
    example = example_inputs("gas-boiler")
    sheet = api.add(f"methods/{example['method']}/calculate/", inputs=example["inputs"])
    (monoxide,) = (row for row in sheet["emissions"] if row["code"] == "0337")
    assert (monoxide["g_s"], monoxide["t_year"]) == pytest.approx((0.000783, 0.01915), rel=0.01)


@pytest.mark.slow
def test_every_methods_example_fits_its_schema_and_keeps_its_kind_of_release(api, source):
    import jsonschema

    assert [row["id"] for row in api.rows("methods/")] == list(all_methods())
    for name, declared in all_methods().items():
        method = api.read(f"methods/{name}/")
        jsonschema.validate(method["example"], method["inputs_schema"])
        unit = api.add("equipment/", source=source.pk, name=name, method=name, inputs=method["example"])
        assert unit["release"] == declared.release
        assert api.read(f"equipment/{unit['id']}/sheet/")["sheet"]["method"] == name


def test_a_request_without_the_new_settings_keeps_the_behaviour_of_the_first_release(api, enterprise):
    climate = {"coefficient_a": 200, "summer_temperature_c": 25, "max_wind_m_s": 9}
    site = api.add("sites/", enterprise=enterprise.pk, name="Площадка", **climate)
    assert (site["minor_background"], site["daily_only"], site["strategy"]) == ("counted", "both", "optimal")
    assert api.add("sources/", site=site["id"], number=1)["jet"] == "as_given"


def test_equipment_joins_a_group_and_takes_the_sites_spelling_of_a_mode(api, site, source):
    group = api.add("equipment-groups/", site=site.pk, name="Котлы", at_most=1)
    boiler = {"source": source.pk, "name": "Котёл", "group": group["id"], **example_inputs("gas-boiler")}
    first = api.add("equipment/", modes=["зима"], **boiler)
    assert api.add("equipment/", modes=["Зима"], **boiler)["modes"] == ["зима"]
    one, both = api.read(f"equipment/{first['id']}/sheet/"), api.read(f"sources/{source.pk}/emissions/")
    own, total = one["emissions"][0], both["substances"][0]
    assert (total["g_s"], total["t_year"]) == (own["g_s"], 2 * own["t_year"])
    assert "удалить нельзя" in str(api.faults("delete", f"equipment-groups/{group['id']}/"))
