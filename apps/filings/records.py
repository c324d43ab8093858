"""What is typed for the filings alone, as plain data. Stored formats: only add fields, with a default."""

import datetime
from decimal import Decimal
from typing import Literal

from apps.common.validation import Code, Number, Record
from apps.filings.greenhouse.records import PotentialRecord as PotentialRecord

PaymentKind = Literal["advance_1", "advance_2", "advance_3", "credit"]
PAYMENT_KINDS: dict[PaymentKind, str] = {
    "advance_1": "Аванс за I квартал",
    "advance_2": "Аванс за II квартал",
    "advance_3": "Аванс за III квартал",
    "credit": "Зачёт переплаты прошлых лет",
}


class PaymentRecord(Record):
    year: int
    kind: PaymentKind
    rub: Decimal
    document: str = ""


class DeductionRecord(Record):
    year: int
    name: str
    code: Code
    rub: Decimal
    document: str = ""


class AmbientCheckRecord(Record):
    place: str
    code: Code
    times_a_year: Number
    method: str = ""
    performer: str = ""
    first_year: int | None = None
    last_year: int | None = None

    def holds_in(self, year: int) -> bool:
        return (self.first_year or year) <= year <= (self.last_year or year)


class AmbientSampleRecord(Record):
    place: str
    code: Code
    date: datetime.date
    mg_m3: Number
    below_detection: bool = False  # `mg_m3` is then the limit of detection
    protocol: str = ""


class FilingsArchive(Record):
    """Each field is also the name of the site's reverse relation."""

    fee_payments: list[PaymentRecord] = []
    fee_deductions: list[DeductionRecord] = []
    ambient_checks: list[AmbientCheckRecord] = []
    ambient_samples: list[AmbientSampleRecord] = []
    warming_potentials: list[PotentialRecord] = []
