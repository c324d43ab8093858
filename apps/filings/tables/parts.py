"""What the filings' tables have in common."""

from collections.abc import Iterable, Sequence

from apps.documents.model import (
    Block,
    Column,
    Document,
    Paragraph,
    Row,
    Section,
    Signature,
    Signatures,
    Table,
)
from apps.inventory.records import EnterpriseRecord, SiteRecord
from apps.reporting.records import PermitRecord

DASH, BLANK = "—", "________________"


def particulars(enterprise: EnterpriseRecord, site: SiteRecord) -> list[tuple[str, str]]:
    return [
        ("Организация", enterprise.name),
        ("Адрес организации", enterprise.address),
        ("ИНН", enterprise.inn),
        ("ОГРН", enterprise.ogrn),
        ("Объект", site.name),
        ("Код объекта ОНВ", site.code),
        ("Категория объекта", site.category),
        ("Адрес объекта", site.address),
        ("ОКТМО", site.oktmo),
    ]


def particulars_table(caption: str, details: Iterable[tuple[str, str]], note: str = "") -> Table:
    """What is not known is a line to fill in by hand."""
    rows: list[Row] = [[name, value or BLANK] for name, value in details]
    return Table(caption, [Column("Сведения", 2), Column("Значение", 4)], rows, note=note)


def permits_text(permits: Iterable[PermitRecord]) -> str:
    return "; ".join(f"№ {one.number} с {one.start:%d.%m.%Y} по {one.end:%d.%m.%Y}" for one in permits)


def or_dashes(rows: list[Row], columns: Sequence[Column]) -> list[Row]:
    """The forms want an empty table printed with dashes."""
    return rows or [[DASH] * len(columns)]


def head_signature(enterprise: EnterpriseRecord) -> Signatures:
    return Signatures([Signature(enterprise.head_position or "Руководитель", enterprise.head_name)])


def signed_document(
    title: str, enterprise: EnterpriseRecord, tables: Iterable[Table], warning: str = ""
) -> Document:
    blocks: list[Block] = [Paragraph(warning, bold=True)] if warning else []
    blocks += [*tables, head_signature(enterprise)]
    return Document(title, [Section("filing", title, blocks, landscape=True)], author=enterprise.name)
