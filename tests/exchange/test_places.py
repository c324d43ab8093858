"""Coordinates from a survey, with north first, and from GPS."""

import json

import pytest

from apps.accounts import writes
from apps.exchange.importing import import_table, preview_import
from config import cli
from tests.exchange.tables import lines, read, sources

# On the central meridian of a UTM zone the easting is 500 km, and the northing is 0.9996 of the meridian's
# arc, which on WGS 84 is 5,540,847.04 m at 50°.
UTM, ON_MERIDIAN = "EPSG:32640", pytest.approx((500_000, 0.9996 * 5_540_847.04), abs=0.05)
NORTH, EAST = 512_863, 2_213_324.4


@pytest.fixture
def predel_read(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # the command sets its own

    def run(rows, *words):
        (tmp_path / "table.csv").write_bytes(lines(*rows))
        code = cli.run(["read", str(tmp_path / "table.csv"), *words])
        out, error = capsys.readouterr()
        return error if code else [(s.get("x_m"), s.get("y_m")) for s in json.loads(out)["sources"]]

    return run


@pytest.mark.parametrize(
    ("head", "cells"),
    [
        ("Широта;Долгота", "50;57"),
        ("Lon;Lat", "57.000;50.000"),
        ("Широта;Долгота", "50°00′00″ с. ш.;57°00′00″ в. д."),
        ("Координаты GPS", "50.00000, 57.00000"),
        ("X;Y", "N50°00'00'';E57°00'00''"),
        ("X, град.;Y, град.", "57;50"),
        (
            "Широта, град;Широта, мин;Широта, сек;Долгота, град;Долгота, мин;Долгота, сек",
            "49;59;59,9999;57;0;0",
        ),
    ],
)
def test_degrees_come_out_in_the_named_system(head, cells, predel_read):
    rows = [f"№ ИЗАВ;{head}", f"1;{cells}"]
    assert predel_read(rows, "--crs", UTM) == [ON_MERIDIAN]
    assert "--crs" in predel_read(rows)
    assert predel_read(rows, "--answer", "system=skip", "--answer", "degrees=skip") == [(None, None)]


def test_degrees_that_cannot_be_placed_name_their_cell(predel_read):
    assert "ячейка C2" in predel_read(["№ ИЗАВ;Широта;Долгота", "1;50;157"], "--crs", UTM)
    assert "не в WGS 84" in predel_read(["№ ИЗАВ;Широта (СК-42);Долгота (СК-42)", "1;50;57"], "--crs", UTM)
    assert "не система координат" in predel_read(["№ ИЗАВ;X;Y", "1;5;5"], "--crs", "где-то")


def test_metres_win_over_degrees_beside_them(predel_read):
    assert predel_read(["№ ИЗАВ;Широта;Долгота;X;Y", "1;50;57;10;20"]) == [(10, 20)]


@pytest.mark.parametrize("head", ["X (МСК-52);Y (МСК-52)", "X, м;Y, м", "Координата Х;Координата У"])
def test_survey_axes_are_asked_unless_the_system_tells(head, predel_read):
    rows = [f"№ ИЗАВ;{head}", f"1;{NORTH};{EAST}"]
    assert "axes:" in predel_read(rows)
    assert (
        predel_read(rows, "--answer", "axes=north")
        == predel_read(rows, "--crs", "МСК-52/2")
        == [(EAST, NORTH)]
    )
    assert predel_read(rows, "--answer", "axes=east") == [(NORTH, EAST)]


def test_a_named_survey_is_asked_whatever_its_numbers():
    [question] = read(lines("Координаты в МСК-52", "№ ИЗАВ;X;Y", "1;100;200"))[1].open_questions
    assert question.key == "axes:"


def test_the_far_end_follows_the_first():
    [area] = sources(lines("№ ИЗАВ;X1 (на север);Y1;X2;Y2", "6001;1;20;3;40"))
    assert [area[name] for name in ("x_m", "y_m", "x2_m", "y2_m")] == [20, 1, 40, 3]


def test_an_areas_length_lies_along_a_northward_x():
    data = lines("№ ИЗАВ;Тип;X1;Y1;X2 (длина);Y2 (ширина)", "6001;П1;100;500;40;10")
    [area] = sources(data, answers={"axes": "north"})
    assert [area[name] for name in ("x_m", "y_m", "x2_m", "y2_m", "width_m")] == [500, 80, 500, 120, 10]


def test_an_import_follows_the_sites_axes_and_system(site, ecologist):
    site.x_axis = "north"
    writes.save(ecologist, site)
    import_table(ecologist, site, lines("№ ИЗАВ;X;Y", "1;10;20"), "файл")
    site.crs = UTM
    writes.save(ecologist, site)
    import_table(ecologist, site, lines("№ ИЗАВ;Широта;Долгота", "2;50;57"), "файл")
    assert list(site.sources.values_list("x_m", "y_m")) == [(20, 10), ON_MERIDIAN]
    elsewhere = preview_import(ecologist, site, lines("№ ИЗАВ;X;Y", f"3;{2 * EAST};{EAST}"), "файл")
    assert "не попадают в систему" in elsewhere.findings.open_questions[0].text
