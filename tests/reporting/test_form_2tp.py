import random
import subprocess
from dataclasses import replace
from decimal import Decimal

import pytest

from apps.common.errors import InputError
from apps.documents.pdf import write_pdf
from apps.reference import catalogue
from apps.reporting.form_2tp import broken_checks, form_2tp
from apps.reporting.ledger import Figures
from apps.reporting.records import Mass, Outcome, Span
from apps.reporting.tables.form_2tp import form_document, form_tables
from apps.reporting.tables.report import form_workbook
from tests.reporting.sites import emitter, ledger, norm, period, permit, section_one, sheet_rows, snapshot_of

CYCLONE = {"name": "Циклон", "code": "2902", "actual_percent": 90, "utilised_percent": 50}
TONNES = {
    "0001": {"0301": 10, "0304": 2, "0330": 3, "0337": 20, "0703": 0.000002},
    "0002": {"2902": 8},
    "6001": {"0410": 5, "0415": 4, "1052": 1, "0333": 0.5, "0337": 1},
}
EXTRAS = {"0001": {"burns_fuel": True}, "0002": {"cleaning": [CYCLONE]}, "6001": {}}
SNAPSHOT = {number: [emitter(1, *codes, **EXTRAS[number])] for number, codes in TONNES.items()}
PLAN = [{"source": "0001", "name": "Замена горелок", "year": 2027, "cut_t_year": 4}]
NORMS = permit(norm("0001", "0301", 12, 8), norm("0001", "0304", 2), norm("6001", "0410", 6), plan=PLAN)


def site(tonnes=TONNES, quarter=0, **more):
    return ledger(snapshot_of(SNAPSHOT), period(quarter, tonnes), permits=[NORMS], **more)


def test_section_one_puts_each_substance_in_its_row():
    assert section_one(form_workbook(site(), 2026)) == {
        101: (47.56, 36.06, 8, 7.2, 3.6, 48.36),
        102: (0, 0, 8, 7.2, 3.6, 0.8),
        103: (47.56, 36.06, 0, 0, 0, 47.56),
        104: (3, 3, 0, 0, 0, 3),
        105: (21, 20, 0, 0, 0, 21),
        106: (13.06, 13.06, 0, 0, 0, 13.06),  # 10 + 1.53 × 2
        107: (5, 0, 0, 0, 0, 5),
        108: (5, 0, 0, 0, 0, 5),
        109: (0.5, 0, 0, 0, 0, 0.5),
    }


def test_sections_two_three_and_five():
    form = form_2tp(site(), 2026)
    specific = {"0333": 0.5, "0410": 5, "0415": 4, "0703": 0, "1052": 1, "2902": 0.8}
    assert {code: float(mass) for code, mass in form.specific.items()} == specific
    assert "0703 — 0,00000200 т" in form_tables(site(), 2026)["section2"].note
    assert {row: tuple(map(float, figures)) for row, figures in form.sources.items()} == {
        301: (3, 2, 21.06, 48.36),
        302: (1, 0, 6, 5),
        303: (1, 1, 15.06, 13.06),
    }
    burning = {501: (0, 0.8), 502: (3, 0), 503: (20, 1), 504: (13.06, 0), 505: (0, 5)}
    assert {row: tuple(map(float, parts)) for row, parts in form.burning.items()} == burning


def test_section_four_asks_about_a_planned_measure_until_it_is_reported():
    (row,) = form_tables(site(), 2026)["section4"].rows
    assert (row[2], row[4], row[7], row[8]) == ("Замена горелок", "нет данных", 4, None)
    report = {"year": 2026, "name": "Замена горелок", "done": True, "actual_cut_t": 3.5}
    (row,) = form_tables(site(measure_reports=[report]), 2026)["section4"].rows
    assert (row[4], row[8]) == ("выполнено", 3.5)


@pytest.mark.slow
def test_the_printed_numbers_add_up_whatever_the_rounding():
    rng = random.Random(2)
    for _ in range(12):
        tonnes = {s: {code: rng.uniform(0, 0.003) for code in own} for s, own in TONNES.items()}
        rows = section_one(form_workbook(site(tonnes), 2026))
        nox = tonnes["0001"]["0301"] + 1.53 * tonnes["0001"]["0304"]
        assert rows[106][5] == pytest.approx(nox, abs=0.0005)


def test_a_broken_check_is_named():
    form = form_2tp(site(), 2026)
    wrong = replace(form, flows={**form.flows, 105: form.flows[105]._replace(emitted=Decimal(22))})
    causes = " ".join(problem.cause for problem in broken_checks(wrong))
    assert all(name in causes for name in ("строка 103 =", "строка 105: графа 7", "строка 503"))


def test_a_year_of_which_nothing_is_known_gives_no_form_of_zeros():
    with pytest.raises(InputError, match="нет фактических данных"):
        form_2tp(site({}), 2026)


@pytest.mark.slow
def test_the_pdf_has_five_sections_and_says_when_the_year_is_incomplete():
    pdf = write_pdf(form_document(site(quarter=1), 2026))
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()
    for expected in ("Предварительный отчёт", "48,360", "13,060", *(f"Раздел {n}." for n in range(1, 6))):
        assert expected in " ".join(text.split())


def test_the_directorys_flags_choose_the_row():
    """Butane is a ЛОС, pyrene a hydrocarbon that is not, 3160 neither, and anthracene is solid."""
    tonnes = {"0402": 1, "0722": 2, "0410": 4, "3160": 8, "0711": 16, "0821": 32}
    year = ledger(snapshot_of({"0001": [emitter(1, *tonnes)]}), period(0, {"0001": tonnes}))
    form = form_2tp(year, 2026)
    assert [form.flows[row].emitted for row in (102, 107, 108, 109)] == [16, 6, 1, 40]
    assert sum(form.burning[505]) == 3


def test_the_form_holds_with_every_substance_of_the_directory():
    masses = [Mass(code=code, emitted=0.001) for code in catalogue.substances()]
    outcome = Outcome(source="0001", number=1, name="Всё сразу", status="done", masses=masses)
    empty = ledger(snapshot_of({"0001": [emitter(1, "0301")]}))
    form = form_2tp(replace(empty, periods=[Figures(Span(2026), True, [outcome])]), 2026)
    assert len(form.specific) == len({one.code for one in masses} - {"0380", "0326"}) - 4 > 2330
    assert float(form.flows[101].emitted) == pytest.approx(len(masses) / 1000, abs=0.003)


def test_carbon_dioxide_and_ozone_are_left_out_and_the_title_has_the_codes():
    tonnes = {"0326": 2, "0380": 900, "0333": 1}
    snapshot = snapshot_of({"0001": [emitter(1, "0333")]}, oktmo="53701000", okved="06.20")
    masses = [Mass(code=code, emitted=mass) for code, mass in tonnes.items()]
    outcome = Outcome(source="0001", number=1, name="Печь", status="done", masses=masses)
    year = ledger(snapshot, permits=[permit(norm("0001", "0326", 5), norm("0001", "0333", 3))])
    year = replace(year, periods=[Figures(Span(2026), True, [outcome])])
    form = form_2tp(year, 2026)
    assert (form.flows[101].emitted, form.specific, form.sources[302][2:]) == (1, {"0333": 1}, (3, 1))
    title = sheet_rows(form_workbook(year, 2026), "Титул")
    assert ("ОКТМО", "53701000") in title and ("ОКВЭД", "06.20") in title


def test_a_mass_in_whole_kilograms_is_not_moved_by_the_rounding_of_others():
    # Each row of section 1 rounds down, and the three add up to 17.399.
    tonnes = {"0330": 5.0003, "0337": 6.0003, "0333": 6.3994}
    norms = permit(*(norm("0001", code, 10) for code in tonnes))
    year = ledger(snapshot_of({"0001": [emitter(1, *tonnes)]}), period(0, {"0001": tonnes}), permits=[norms])
    form = form_2tp(year, 2026)
    assert form.sources[302].emitted == form.flows[101].emitted == Decimal("17.400")


def test_section_two_adds_up_to_section_one_and_no_figure_is_a_kilogram_off():
    rng = random.Random(3)
    for _ in range(15):
        tonnes = {s: {code: round(rng.uniform(0, 0.003), 6) for code in own} for s, own in TONNES.items()}
        year = site(tonnes)
        form = form_2tp(year, 2026)
        assert sum(form.specific.values()) == sum(form.flows[row].emitted for row in (102, 107, 108, 109))
        for code, mass in form.specific.items():
            assert abs(mass - year.actual(2026).by_code[code]) < Decimal("0.001")
