import math
import random
from decimal import Decimal

import pytest

from apps.common.errors import InputError
from apps.documents.pdf import write_pdf
from apps.documents.xlsx import tables_xlsx
from apps.filings.declaration import declaration_of
from apps.filings.tables.declaration import declaration_document, declaration_sheet
from apps.reporting.fee import year_fee
from tests.filings.books import PERMIT, books, pdf_text, substance_rows, summary_rows
from tests.reporting.sites import period, sheet_rows

# Rates of 2026: NO2 219 roubles a tonne, methane 170.4. NO2 has ПДВ 100 t and ВСВ 120 t; methane ПДВ 10 t.
YEAR = period(0, {"0001": {"0301": 130}, "0002": {"0410": 4}})


def printed(*periods, **more):
    data = tables_xlsx(declaration_sheet(books(*periods, **more), 2026))
    return sheet_rows(data, "Декларация")


def test_section_one_splits_each_mass_and_its_fee():
    assert substance_rows(printed(YEAR)) == {
        "0301": (100, 120, 130, 100, 20, 10, 219, 1, 25, 100, 1, 1, 21_900, 109_500, 219_000, 350_400),
        "0410": (10, "—", 4, 4, 0, 0, 170.4, 1, 25, 100, 1, 1, 681.6, 0, 0, 681.6),
    }


def test_the_summary_takes_off_spending_a_credit_and_the_advances_of_its_own_year():
    typed = {
        "fee_payments": [
            {"year": 2026, "kind": "advance_1", "rub": "1000.50"},
            {"year": 2026, "kind": "advance_1", "rub": "500"},
            {"year": 2026, "kind": "advance_3", "rub": "2000"},
            {"year": 2026, "kind": "credit", "rub": "81.10"},
            {"year": 2025, "kind": "advance_2", "rub": "7777"},
        ],
        "fee_deductions": [
            {"year": 2026, "name": "Горелки", "code": "0301", "rub": "50000"},
            {"year": 2027, "name": "Горелки", "code": "0301", "rub": "7777"},
        ],
    }
    assert summary_rows(printed(YEAR, typed=typed)) == {
        **{"010": "53701000", "030": "04811201010016000120", "031": "53701000"},
        **{"021": 351_081.6, "040": 351_081.6, "041": 22_581.6, "042": 109_500, "043": 219_000},
        **{"151": 50_000, "161": 301_081.6, "171": 301_081.6, "181": 81.1, "191": 3500.5},
        **{"201": 297_500, "211": 0},
    }


def test_spending_on_one_substance_does_not_pay_for_another_and_an_overpayment_comes_back():
    typed = {
        "fee_deductions": [{"year": 2026, "name": "Герметизация", "code": "0410", "rub": "9000"}],
        "fee_payments": [{"year": 2026, "kind": "advance_2", "rub": "400000"}],
    }
    rows = printed(YEAR, typed=typed)
    summary = summary_rows(rows)
    assert [summary[row] for row in ("151", "171", "201", "211")] == [681.6, 350_400, 0, 49_600]
    assert "Не принято к вычету: 8 318,40 руб." in str(rows).replace("\\xa0", " ")


def test_the_printed_columns_multiply_to_the_fee_whatever_the_coefficients():
    rng = random.Random(4)
    for _ in range(6):
        coefficients = [
            {"name": name, "value": rng.choice(["2", "1.045", "0.5"]), **scope}
            for name in ("ООПТ", "Индексация")
            for scope in rng.sample([{}, {"source": "0001"}, {"code": "0410"}, {"band": "above"}], 2)
        ]
        year = period(0, {"0001": {"0301": rng.uniform(80, 150)}, "0002": {"0410": rng.uniform(0, 20)}})
        rows = printed(year, coefficients=coefficients)
        for figures in substance_rows(rows).values():
            column = dict(enumerate(figures, 3))
            assert column[5] == pytest.approx(column[6] + column[7] + column[8])
            for mass, factor, rub in ((6, 10, 15), (7, 11, 16), (8, 12, 17)):
                product = math.prod(column[number] for number in (mass, 9, factor, 13, 14))
                assert column[rub] == pytest.approx(product, abs=0.00501)
        fee = year_fee(books(year, coefficients=coefficients).ledger, 2026).total
        assert summary_rows(rows)["040"] == float(fee)


def test_an_indexation_stands_apart_from_the_coefficient_of_the_territory():
    coefficients = [{"name": "ООПТ", "value": "2"}, {"name": "Индексация ставок", "value": "1.045"}]
    assert substance_rows(printed(YEAR, coefficients=coefficients))["0410"][10:12] == (2, 1.045)


def test_a_mass_emitted_before_the_permit_is_declared_above_the_limit():
    first = period(1, {"0001": {"0301": 1}, "0002": {"0410": 1}})
    declared = declaration_of(books(first, permits=[{**PERMIT, "start": "2026-04-01"}]), 2026)
    assert declared.fee == Decimal("38940.00")  # 100 × (219 + 170.4)


def test_equipment_with_no_data_is_not_declared_as_zero():
    rows = printed(period(0, {"0001": {"0301": 1}}))
    assert substance_rows(rows)["0410"][2] == "нет данных"
    assert "Декларация предварительная" in str(rows)
    with pytest.raises(InputError, match="нет фактических данных"):
        printed(period(0, {}))


@pytest.mark.slow
def test_the_pdf_is_marked_and_prints_a_trace_in_plain_decimals():
    year = period(0, {"0001": {"0301": 1.48e-8}, "0002": {"0410": 4}})
    text = pdf_text(write_pdf(declaration_document(books(year), 2026)))
    for expected in ("0,0000000148", "ОКТМО 53701000", "681,60", "не сверено с официальным текстом"):
        assert expected in text
