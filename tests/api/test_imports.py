import io

import openpyxl
import pytest

from apps.inventory.models import Equipment, Source
from tests.full_site import picture

pytestmark = pytest.mark.slow
TABLE = """Номер источника;Наименование источника;Отметка;X;Y;Код вещества;г/с;т/год
7;Свеча;12,5;10;20;{code};0,01;0,1
"""


def uploaded(api, site, data, name="Источники.csv"):
    return "uploads/{id}/".format(**api.send_file("uploads/", data, name, site=site))


def confirmed(api, path):
    return api.add(f"{path}confirm/", fingerprint=api.read(f"{path}preview/")["fingerprint"])


def test_a_table_is_previewed_corrected_and_imported_once(api, site):
    data = TABLE.format(code=301).encode("cp1251")
    path = uploaded(api, site.pk, data)
    first = api.read(f"{path}preview/")
    assert first["columns"][2] == {"letters": "C", "heading": "Отметка", "field": ""}
    second = api.ask("put", f"{path}choices/", {"columns": {"C": "height_m"}}).json()
    assert second["ready"]
    assert api.faults("post", f"{path}confirm/", {"fingerprint": first["fingerprint"]})
    assert not Source.objects.exists()

    assert "1 источник" in confirmed(api, path)["outcome"]
    (source,) = api.rows("sources/")
    assert (source["number"], source["height_m"]) == ("0007", 12.5)
    assert "Источники.csv" in api.rows(f"sources/{source['id']}/history/")[-1]["note"]
    assert api.faults("post", f"{path}confirm/", {"fingerprint": second["fingerprint"]})
    assert api.ask("get", f"{path}file/").content == data
    assert api.read(uploaded(api, site.pk, data) + "preview/")["changes"] == []


def test_an_unknown_code_stops_the_import_until_the_file_is_replaced(api, site):
    path = uploaded(api, site.pk, TABLE.format(code=9876).encode())
    preview = api.read(f"{path}preview/")
    assert not preview["ready"]
    assert "code:9876" in [question["key"] for question in preview["questions"]]
    assert any("F2" in place for place in api.faults("post", f"{path}confirm/", {"fingerprint": "x"}))
    api.send_file(f"{path}replace/", TABLE.format(code=301).encode(), "Вторая.csv", 200)
    assert api.ask("put", f"{path}choices/", {"columns": {"C": ""}}).json()["ready"]
    assert confirmed(api, path)["name"] == "Вторая.csv"


def test_a_methods_template_comes_back_with_its_changes(api, boiler, plant):
    book = openpyxl.load_workbook(
        io.BytesIO(api.ask("get", f"{plant}template/", {"method": "boiler"}).content)
    )
    (cell,) = (cell for row in book.worksheets[0].iter_rows() for cell in row if cell.value == 6792)
    cell.value, file = 5000, io.BytesIO()
    book.save(file)
    confirmed(api, uploaded(api, boiler.source.site_id, file.getvalue(), "Котлы.xlsx"))
    assert Equipment.objects.get().inputs["hours_year"] == 5000


def test_a_site_moves_by_its_archive_and_its_sources_by_integral(api, api_of, neighbour, plant):
    other, enterprise = api_of(neighbour), neighbour.memberships.get().enterprise_id
    archive, integral = (api.ask("get", f"{plant}{name}/").content for name in ("archive", "integral"))
    copy = other.send_file("sites/import/", archive, "Архив.json", enterprise=enterprise)["site"]
    assert other.rows("equipment/", site=copy)[0]["inputs"] == api.rows("equipment/")[0]["inputs"]

    empty = other.add(
        "sites/",
        enterprise=enterprise,
        name="Пустая",
        coefficient_a=200,
        summer_temperature_c=25,
        max_wind_m_s=9,
    )["id"]
    confirmed(other, uploaded(other, empty, integral, "Источники.xml"))
    (source,) = other.rows("sources/", site=empty)
    totals = {row["code"]: row for row in other.read(f"sources/{source['id']}/emissions/")["substances"]}
    assert (source["height_m"], totals["0337"]["t_year"]) == (10, pytest.approx(0.01915, rel=0.01))


@pytest.mark.parametrize("kind", ["attachments", "underlays"])
def test_a_scan_is_told_by_its_content_and_stays_behind_the_gate(
    api, api_of, neighbour, regulator, site, kind
):
    row = api.send_file(f"{kind}/", picture(), "план.html", site=site.pk)
    path = f"{kind}/{row['id']}/"
    file = api.ask("get", f"{path}file/")
    assert file.content == picture()
    assert file["Content-Disposition"].startswith("attachment") and file["Content-Disposition"].endswith(
        ".png"
    )
    title = "title" if kind == "attachments" else "name"
    assert api.ask("patch", path, {title: "Генплан"}).json()[title] == "Генплан"
    for user in (neighbour, regulator):
        api_of(user).ask("get", f"{path}file/", status=404)


@pytest.mark.parametrize("path", ["attachments/", "underlays/", "uploads/", "sites/import/"])
def test_a_wrong_file_or_a_wrong_owner_is_refused_by_its_field(api, api_of, neighbour, regulator, site, path):
    owner = {"enterprise": site.enterprise_id} if "import" in path else {"site": site.pk}
    for data in (b"", b"PK\x03\x04 broken", picture()[:60]):
        refusal = api.send_file(path, data, "scan.png", 400, **owner)
        assert refusal["errors"][0]["field"].startswith("file"), refusal
    refusal = api_of(neighbour).send_file(path, picture(), "scan.png", 400, **owner)
    assert refusal["errors"] == [{"field": next(iter(owner)), "message": "такой записи нет"}]
    api_of(regulator).send_file(path, picture(), "scan.png", 403, **owner)
    api.ask("post", path, owner, 415)
