import pytest
from django.urls import reverse

from apps.common.errors import InputError
from apps.documents.reading import read_sheets
from apps.documents.xlsx import tables_xlsx
from apps.fleet.orders import start_entering
from apps.fleet.quarters import CHANGED_MEANWHILE, preview_quarter, quarter_table
from apps.jobs.models import Job
from apps.reporting import services
from apps.reporting.models import Activity, Period
from apps.reporting.records import Span
from tests.fleet.stations import MASS, csv_file, filled_quarter, outcomes, pasted, quarter_rows, station
from tests.reporting.sites import period

pytestmark = pytest.mark.slow
THIRD = Span(2026, 3)


@pytest.fixture
def stations(ecologist, enterprise):
    return [station(ecologist, enterprise, f"ГРС-{n}", code=f"К-{n}") for n in (1, 2, 3)]


def stored():
    rows = Activity.objects.select_related("period__site")
    return {row.period.site.name: (row.inputs["emissions[0410].t_year"], row.period.closed) for row in rows}


def entered(user, enterprise, preview, close=True):
    return outcomes(start_entering(user, enterprise, 2026, 3, preview.entries, close))


def test_the_downloaded_table_is_filled_previewed_and_saved(ecologist, enterprise, stations):
    masses = {"ГРС-1": 1.25, "ГРС-3": 3}
    data = filled_quarter(tables_xlsx([quarter_table(stations, THIRD)]), masses.get)
    preview = preview_quarter(ecologist, enterprise, THIRD, read_sheets(data, ""))
    assert [list(one.changes[0][3:5]) for one in preview.sites] == [["—", "1,25"], ["—", "3"]]
    assert preview.notes == ["Не заполнено ни одной строки, и период не изменится: ГРС-2."]
    assert not Period.objects.exists()
    entered(ecologist, enterprise, preview)
    assert stored() == {"ГРС-1": (1.25, True), "ГРС-3": (3, True)}
    assert (
        "III квартал"
        in preview_quarter(ecologist, enterprise, Span(2026, 2), read_sheets(data, "")).other_periods
    )


def test_a_fault_names_its_cell_and_leaves_out_its_site_alone(ecologist, enterprise, stations, client_of):
    rows = quarter_rows(("грс-1", "2,5"), ("ГРС-2", "много"), ("ГРС-33", 1), ("", 1))
    rows.append(["ГРС-3", "0001", 1, "Не работало", "нет"])
    client, url = client_of(ecologist), reverse("sites-enter", args=[enterprise.pk])
    page = client.post(url, {"year": 2026, "quarter": 3, "file": csv_file(rows)})
    for words in ("ячейка E3", "ячейка A4: нет объекта «ГРС-33»", "ячейка A5: не указан объект", "неполные"):
        assert words in page.text
    client.post(url, {"previewed": page.context["previewed"], "close": "1"})
    found = outcomes(Job.objects.get())
    assert [name for name, one in found.items() if one.status == "done"] == ["ГРС-1"]
    assert len(found) == 5
    assert found["ГРС-3"].notes[0] == "Данные сохранены, но период не закрыт."
    assert stored() == {"ГРС-1": (2.5, True)}
    assert not stations[1].periods.exists()
    assert "просмотр устарел" in client.post(url, {"previewed": "x"}).text


def test_sites_of_one_name_are_told_apart_by_their_codes(ecologist, enterprise, stations):
    twin = station(ecologist, enterprise, "ГРС-1", code="К-9")
    head, *rows = quarter_rows(("ГРС-1", 1), ("ГРС-1", 2), ("ГРС-2", 3), ("", 4))
    codes = ["К-9", "", "К-3", "к-3"]
    sheets = pasted(
        [*head, "Код объекта ОНВ"], *([*row, code] for row, code in zip(rows, codes, strict=True))
    )
    preview = preview_quarter(ecologist, enterprise, THIRD, sheets)
    assert [one.site for one in preview.sound] == [twin, stations[2]]
    assert [one.problems for one in preview.sites if one.problems] == [
        ["ячейка A3: таких объектов несколько: дайте им разные названия или коды"],
        ["ячейка A4: у объекта «ГРС-2» другой код, а не «К-3»"],
    ]


def test_the_whole_column_says_what_a_comma_means(ecologist, enterprise, stations):
    sheets = pasted(*quarter_rows(("ГРС-1", "1,500"), ("ГРС-2", "2,345.5")))
    entered(ecologist, enterprise, preview_quarter(ecologist, enterprise, THIRD, sheets), close=False)
    assert stored() == {"ГРС-1": (1500, False), "ГРС-2": (2345.5, False)}


def test_what_a_colleague_saved_after_the_preview_is_not_overwritten(ecologist, enterprise):
    site = station(ecologist, enterprise, "ГРС-1", period(3, {"0001": {"0410": 1}}))
    preview = preview_quarter(ecologist, enterprise, THIRD, pasted(*quarter_rows(("ГРС-1", 2))))
    services.import_entries(ecologist, site.periods.get(), pasted(*quarter_rows(("ГРС-1", 5))))
    assert entered(ecologist, enterprise, preview)["ГРС-1"].notes == [CHANGED_MEANWHILE]
    assert stored() == {"ГРС-1": (5, False)}


def test_one_period_takes_only_its_own_rows_from_a_table_of_many(ecologist, stations):
    sheets = pasted(*quarter_rows(("ГРС-1", 1), ("ГРС-2", 2)))
    services.import_entries(ecologist, services.create_period(ecologist, stations[1], 2026, 3), sheets)
    assert stored() == {"ГРС-2": (2, False)}
    with pytest.raises(InputError, match="нет заполненных строк объекта «ГРС-3»"):
        services.import_entries(ecologist, services.create_period(ecologist, stations[2], 2026, 3), sheets)


def test_a_table_of_one_site_is_refused(ecologist, enterprise, stations):
    sheets = pasted(["Источник", "№ оборудования", "Величина", "За период"], ["0001", 1, MASS, 1])
    with pytest.raises(InputError, match="нет столбца «Объект»"):
        preview_quarter(ecologist, enterprise, THIRD, sheets)
