"""Reads the XML and JSON of «Интеграл», as third parties describe them. Untested against «Эколог».

A record is one variant of a source. Variants exclude each other, so their rates are never added.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from apps.common.errors import InputError
from apps.common.files import parse_json
from apps.common.numbers import parse_number
from apps.documents.reading import Cell, Sheet, limits, text_of
from apps.documents.reading.delimited import decode
from apps.documents.reading.markup import Attributes, walk
from apps.documents.reading.sheet import tidy
from apps.documents.reading.words import source_number
from apps.exchange.tables.findings import Findings

# Release 1.0.0 defined these four here.
from apps.external.integral import EMISSION_TAGS as EMISSION_TAGS
from apps.external.integral import NAMESPACE as NAMESPACE
from apps.external.integral import SOURCE_TAGS as SOURCE_TAGS
from apps.external.integral import write_integral as write_integral

# The type is written for «Эколог», but here the coordinates give the shape.
_READ = {tag: name for tag, name in {**SOURCE_TAGS, **EMISSION_TAGS}.items() if name != "kind"}
_TEXTS = ("XCODE", "IST_NAME", "CNT_CP")
_TWINS = {"CNT_GRS": "CNT_GSGRS", "CNT_TG": "CNT_TGTG"}
_OURS = "DERIVED_MOUTH"  # every record that we write has this tag
_OF_SOURCE = {*SOURCE_TAGS, "IST_NN", "IST_VN", _OURS}
_OF_EMISSION = {*EMISSION_TAGS, *_TWINS.values()}
_MERGES = {
    "modes": "это режимы работы: взять наибольший г/с, сложить т/год",
    "max": "т/год повторены в каждом варианте: взять наибольшие г/с и т/год",
}
Tags = dict[str, Cell]


@dataclass
class _Variant:
    position: int  # of the record in the file, from 1
    tags: Tags = field(default_factory=dict)
    emissions: list[Tags] = field(default_factory=list)

    @property
    def number(self) -> str:
        found = source_number(self.tags.get("XCODE"))
        return found[0] if found else text_of(self.tags.get("XCODE"))

    @property
    def label(self) -> str:
        return text_of(self.tags.get("IST_VN")) or "1"


@dataclass
class _Records(Sheet):
    """The records as a table, whose places are those of the file."""

    positions: list[int] = field(default_factory=lambda: [0])
    variants: list[_Variant] = field(default_factory=list)

    def place(self, row: int, column: int | None = None) -> str:
        return f"запись {self.positions[row]}" + ("" if column is None else f", {list(_READ)[column]}")


def is_integral(data: bytes) -> bool:
    head = data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t")
    if head.startswith(b"{"):
        return re.search(rb'"IST"\s*:', data.replace(b"\0", b"")) is not None
    return head.startswith(b"<") and b"INTEGRAL" in head


def is_integral_sheet(sheet: Sheet) -> bool:
    return isinstance(sheet, _Records)


def read_integral(data: bytes) -> Sheet:
    """The sheet holds each source's first variant until `settle_variants` has asked about the others."""
    limits.check_size(len(data))
    text = decode(data)
    is_json = text.lstrip("\ufeff \r\n\t").startswith("{")
    variants = list(_json_variants(parse_json(data))) if is_json else _xml_variants(text)
    if sum(len(one.emissions) or 1 for one in variants) > limits.ROWS:
        raise limits.beyond("записей", limits.ROWS)
    for one in variants:
        if one.tags.get("XCODE") is None:
            raise InputError("не указан номер источника", f"запись {one.position}, XCODE")
    return settle_variants(_Records("", variants=variants), Findings())


def settle_variants(sheet: Sheet, findings: Findings) -> Sheet:
    """The sheet with one record for each source, by the user's answers. Any other sheet stays as it is."""
    if not isinstance(sheet, _Records):
        return sheet
    by_number = defaultdict(list)
    for variant in sheet.variants:
        by_number[variant.number].append(_with_one_rate(variant, findings))
    settled = _Records("", [list(_READ.values())], variants=sheet.variants)
    for variants in by_number.values():
        for one in _chosen(variants, findings):
            for values in [{**one.tags, **(one.emissions[0] if one.emissions else {})}, *one.emissions[1:]]:
                settled.rows.append([values.get(tag) for tag in _READ])
                settled.positions.append(one.position)
    return settled


def derived_mouths(sheet: Sheet) -> set[str]:
    """The sources whose mouth our own export marked as computed, such as a flare's."""
    variants = sheet.variants if isinstance(sheet, _Records) else []
    return {one.number for one in variants if one.tags.get(_OURS) == 1}


def _chosen(variants: list[_Variant], findings: Findings) -> list[_Variant]:
    first, place = variants[0], f"запись {variants[-1].position}"
    if len(variants) == 1:
        return variants
    if all(_OURS in one.tags for one in variants):
        # Our export gives the accident at a source a running number of its own.
        usual = [one for one in variants if one.tags.get("IST_NN") == first.tags.get("IST_NN")]
        if len(usual) < len(variants):
            findings.note(place, f"аварийный выброс источника {first.number} не загружен")
        return [_merged(usual, "modes")]
    by_label = {one.label: one for one in variants}
    if len(by_label) < len(variants):
        cause = f"номер {first.number} с тем же вариантом уже занят (запись {first.position}); нужен другой"
        findings.fault(place, cause)
        return [first]
    text = (
        f"У источника {first.number} несколько вариантов. Они исключают друг друга и не складываются; "
        "вариант 2 часто хранит выброс при НМУ. Что загрузить?"
    )
    options = {label: f"только вариант {label}" for label in by_label} | _MERGES
    answer = findings.ask(f"variant:{first.number}", place, text, options)
    if answer in _MERGES:
        return [_merged(variants, answer)]
    return [by_label.get(answer or "1", first)]


def _merged(variants: list[_Variant], way: str) -> _Variant:
    """With the mouth of the variant that emits most."""
    merged: dict[str, Tags] = {}
    for emission in (emission for variant in variants for emission in variant.emissions):
        code = text_of(emission.get("CNT_CP")).zfill(4)
        known = merged.setdefault(code, {"CNT_CP": emission.get("CNT_CP")})
        for tag in _TWINS:
            known[tag] = _joined(known.get(tag), emission.get(tag), add=(way, tag) == ("modes", "CNT_TG"))
    leading = max(variants, key=lambda one: sum(_amount(row.get("CNT_GRS")) or 0 for row in one.emissions))
    return _Variant(leading.position, leading.tags, [merged[code] for code in sorted(merged)])


def _joined(first: Cell, second: Cell, add: bool) -> Cell:
    """A cell that is no amount is passed on, so that the table's reader names it."""
    for cell in (first, second):
        if cell is not None and _amount(cell) is None:
            return cell
    amounts = [amount for amount in map(_amount, (first, second)) if amount is not None]
    if not amounts:
        return None
    return float(f"{sum(amounts):.15g}") if add else max(amounts)


def _amount(cell: Cell) -> float | None:
    try:
        value = parse_number(text_of(cell))
    except ValueError:
        return None
    return value if value >= 0 else None


def _with_one_rate(variant: _Variant, findings: Findings) -> _Variant:
    """The program keeps a rate and a mass in two fields each, and how they differ is not known."""
    emissions = [emission.copy() for emission in variant.emissions]
    for emission in emissions:
        for tag, twin in _TWINS.items():
            own, other = emission.get(tag), emission.get(twin)
            if own is None:
                emission[tag] = other
            elif other is not None and _amount(own) != _amount(other):
                text = f"Поля {tag} и {twin} различаются: {text_of(own)} и {text_of(other)}. Какое читать?"
                place, options = f"запись {variant.position}, {tag}", {tag: tag, twin: twin}
                emission[tag] = emission[findings.ask(f"field:{tag}", place, text, options) or tag]
    return _Variant(variant.position, variant.tags, emissions)


def _xml_variants(text: str) -> list[_Variant]:
    variants: list[_Variant] = []
    path: list[str] = []

    def start(tag: str, _: Attributes) -> None:
        path.append(tag)
        if path[1:] == ["IST", "REC"]:
            variants.append(_Variant(len(variants) + 1))
        elif path[1:] == ["IST", "REC", "CNT", "REC"]:
            variants[-1].emissions.append({})
        if variants and max(len(variants), len(variants[-1].emissions)) > limits.ROWS:
            raise limits.beyond("записей", limits.ROWS)

    def end(tag: str, text: str) -> None:
        path.pop()
        if path[1:] == ["IST", "REC"] and tag in _OF_SOURCE:
            variants[-1].tags[tag] = _cell(tag, text)
        elif path[1:] == ["IST", "REC", "CNT", "REC"] and tag in _OF_EMISSION:
            variants[-1].emissions[-1][tag] = _cell(tag, text)

    walk(text, start, end)
    return variants


def _json_variants(document: Any) -> Iterator[_Variant]:
    for position, record in enumerate(_json_records(document.get("IST"), "IST"), 1):
        tags = _json_tags(record, _OF_SOURCE)
        if tags.get("XCODE") is None:
            tags["XCODE"] = text_of(tags.get("IST_NN")) or None
        emissions = _json_records(record.get("CNT") or {}, f"запись {position}, CNT")
        yield _Variant(position, tags, [_json_tags(emission, _OF_EMISSION) for emission in emissions])


def _json_records(value: Any, place: str) -> list[dict[str, Any]]:
    """They are keyed REC0, REC1 and so on."""
    records = list(value.values()) if isinstance(value, dict) else value
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise InputError("нужен список записей REC0, REC1…", place)
    return records


def _json_tags(record: dict[str, Any], known: set[str]) -> Tags:
    return {
        tag: _cell(tag, str(value)) for tag, value in record.items() if tag in known and value is not None
    }


def _cell(tag: str, text: str) -> Cell:
    """A point in these files is always the decimal mark."""
    value = tidy(text)
    is_plain = value and tag not in _TEXTS and re.fullmatch(r"-?[0-9]{0,20}\.?[0-9]{1,20}", value)
    return float(value) if value and is_plain else value
