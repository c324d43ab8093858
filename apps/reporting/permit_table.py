"""Reads a permit's norms from a table: table 6 of order № 581, or a plain list of sources and substances."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from apps.common.errors import InputError, Problem
from apps.common.numbers import parse_number
from apps.common.text import four_digits
from apps.documents.reading import Cell, Sheet, column_letters, text_of
from apps.documents.reading.decimal_marks import DecimalMarks, without_grouping
from apps.documents.reading.headings import find_header, is_numbering
from apps.documents.reading.words import is_blank, looks_numeric, source_number, spaced, squeezed, with_zeros
from apps.reporting.paper_norms import PaperNorm

HELP = (
    "Подойдёт таблица «Нормативы выбросов по конкретным источникам» из тома, с блоком на каждое вещество и "
    "годами по горизонтали, или простой список со столбцами «Источник», «Код», «г/с» и «т/год». В списке "
    "могут быть ещё «С года», «По год», «Вид норматива» (ПДВ или ВРВ), «ПДВ при ВРВ, т/год», «Контроль, раз "
    "в год» и «Способ контроля»."
)
# What a heading means, by the end of its squeezed text. The first pattern that fits decides.
_ROLES = {
    "permissible": r"при(врв|всв).*",
    "g_s": r"г/с(ек)?|gs",
    "t_year": r"т(онн)?/г(од)?|тоннвгод|туеаr",
    "kind": r"(пдв|ндв)/(врв|всв)|(врв|всв)/(пдв|ндв)|вид(норматива)?|^врв|^всв",
    "first_year": r"^сгода",
    "last_year": r"^погод",
    "year": r"^год",
    "times_a_year": r"развгод",
    "method": r"способ(контроля)?",
    "source": r"^(№|номер|код|n)(источник|изав|ист).*|^источник(а?выбросов)?(№|номер)?|^изав|sоurсе",
    "code": r"код(вещества|зв|загрязняющеговещества)?|соdе",
    "substance": r"вещество|(наименование|название).*(вещества|зв)",
}
_AMOUNTS = ("g_s", "t_year", "kind")
_YEAR = re.compile(r"(?<!\d)(20\d\d)(?:\s*[-–—]\s*(20\d\d))?(?!\d)")
_TOTAL = re.compile(r"итого|всего|втомчисле|втч")
_KINDS = dict.fromkeys(("врв", "всв", "да"), True) | dict.fromkeys(("пдв", "ндв", "тн", "нет", ""), False)
Years = tuple[int | None, int | None]


@dataclass
class NormColumns:
    """Where a table keeps what."""

    single: dict[str, int] = field(default_factory=dict)  # by role
    by_years: dict[Years, dict[str, int]] = field(default_factory=dict)  # the roles of `_AMOUNTS`


def read_permit_table(sheets: Sequence[Sheet]) -> list[PaperNorm]:
    """Raises InputError with every fault by its cell."""
    rows, problems, tables = list[PaperNorm](), list[Problem](), []
    for sheet in sheets:
        start, headings = find_header(sheet, lambda found: sum(bool(_role(parts)) for parts in found))
        roles = [_role(parts) for parts in headings]
        if not sheet.hidden and {"source", "t_year"} <= set(roles):
            tables.append((sheet, start, headings, roles))
    # A whole volume has many tables of г/с and т/год, and only that of the norms says «ПДВ/ВРВ».
    marked = [table for table in tables if "kind" in table[-1]]
    for sheet, start, headings, roles in marked or tables:
        reader = _NormReader(sheet, _columns(sheet, headings, roles))
        for index in range(start, len(sheet.rows)):
            try:
                rows += reader.read(index)
            except InputError as error:
                problems += error.problems
    if problems:
        raise InputError(problems)
    if not tables:
        raise InputError(f"не найдена таблица со столбцами «Источник» и «т/год». {HELP.removesuffix('.')}")
    if not rows:
        raise InputError("в таблице нет ни одного норматива")
    return rows


def _role(parts: Sequence[str]) -> str:
    texts = [squeezed(_YEAR.sub("", text)) for text in ("".join(parts), *parts[-1:])]
    for role, pattern in _ROLES.items():
        if any(re.search(f"(?:{pattern})$", text) for text in texts):
            return role
    # «г/с, 2026 год» has its unit in front.
    return next((role for role in _AMOUNTS[:2] if re.match(f"(?:{_ROLES[role]})(?:год|г)?$", texts[-1])), "")


def _columns(sheet: Sheet, headings: Sequence[Sequence[str]], roles: Sequence[str]) -> NormColumns:
    found = NormColumns()
    groups: dict[Years, list[int]] = defaultdict(list)
    for column, (parts, role) in enumerate(zip(headings, roles, strict=True)):
        if role not in _AMOUNTS:
            found.single.setdefault(role, column)
        elif not re.search("сущ(еств|\\.)", spaced(" ".join(parts))):  # the present state is no norm
            dated = [match for part in parts for match in _YEAR.finditer(part)]
            years: Years = (int(dated[-1][1]), int(dated[-1][2] or dated[-1][1])) if dated else (None, None)
            groups[years].append(column)
    if len(groups) > 1:  # beside the years, the older forms have the ПДВ that is to be reached
        for column in groups.pop((None, None), []):
            if roles[column] == "t_year" and re.search("пдв|ндв", squeezed("".join(headings[column]))):
                found.single.setdefault("permissible", column)
            elif roles[column] == "kind":
                found.single["kind"] = column
    where = f"лист «{sheet.name}»" if sheet.name else ""
    for years, columns in groups.items():
        own = found.by_years[years] = {roles[column]: column for column in columns}
        letters = ", ".join(map(column_letters, columns))
        if len(own) < len(columns):
            raise InputError(f"столбцы {letters} повторяют друг друга: надпишите над ними годы", where)
        if not {"g_s", "t_year"} <= own.keys():
            raise InputError(f"нужны оба столбца, «г/с» и «т/год», а есть только {letters}", where)
    return found


class _NormReader:
    """Reads one sheet from the top down. A source or a substance holds until the next one is named."""

    def __init__(self, sheet: Sheet, columns: NormColumns) -> None:
        self.sheet, self.columns, self.cells = sheet, columns, sheet.filled()
        self.amounts = [own[role] for own in columns.by_years.values() for role in ("g_s", "t_year")]
        self.marks = DecimalMarks(
            row[column] for row in sheet.rows for column in self.amounts if column < len(row)
        )
        self.source = self.code = ""
        self.in_totals = False

    def read(self, index: int) -> list[PaperNorm]:
        own = self.sheet.rows[index]
        texts = [text_of(cell) for cell in own if cell is not None]
        if not texts or self._repeats_header(index):
            return []
        named = source_number(self._cell(index, "source"))
        if any(_TOTAL.match(squeezed(text)) for text in texts[:3]) and not named:
            self.source, self.in_totals = "", True
            return []
        has_amounts = any(looks_numeric(self.sheet.cell(index, column)) for column in self.amounts)
        if code := self._block_code(texts, bool(named)):
            self.source, self.code, self.in_totals = "", code, False
            return []
        if not named and (self.in_totals or not has_amounts):
            return []  # a workshop, a note, or a line of the totals
        self.in_totals = False
        if index in self.sheet.hidden_rows:
            raise InputError("строка скрыта: покажите её или удалите", self.sheet.place(index))
        self._take_pair(index, named[0] if named else "")
        return list(self._norms(index))

    def _repeats_header(self, index: int) -> bool:
        """A table that was printed on many pages has its header, or the columns' numbers, on each."""
        own = self.sheet.rows[index]
        if (
            len(own) > 4
            and is_numbering(own)
            and not re.match(r"0\d{3}", text_of(self._cell(index, "source")))
        ):
            return True
        return _role([text_of(self._cell(index, "source"))]) == "source"

    def _block_code(self, texts: Sequence[str], names_source: bool) -> str:
        """The code in a row such as «Наименование и код загрязняющего вещества: 0301 Азота диоксид»."""
        if names_source and (len(texts) > 2 or "code" in self.columns.single):
            return ""
        text = " ".join(texts)
        labelled = re.search("веществ|\\bзв\\b", spaced(text))
        pattern = (
            r"(?<![\d.,])(\d{3,4})(?![\d.,]\d|\d)" if labelled else r"^\(?(\d{4})\b\W+[^\W\d]|\((\d{4})\)"
        )
        if len(texts) <= 4 and "code" not in self.columns.single and (found := re.search(pattern, text)):
            return (found[1] or found[2]).zfill(4)
        if labelled and ":" in text:
            self.code = ""  # a block whose code cannot be read must not continue the one above
        return ""

    def _take_pair(self, index: int, source: str) -> None:
        single = self.columns.single
        if not source and not (self.source and is_blank(self._cell(index, "source"))):
            cause = "нужен номер источника от 0001 до 9999"
            raise InputError(cause, self.sheet.place(index, single["source"]))
        self.source = source or self.source
        role = "code" if "code" in single else "substance"
        if text := with_zeros(text_of(self._cell(index, role))):
            beside_name = re.search(r"^\(?(\d{3,4})\b\W+[^\W\d]|\((\d{4})\)", text)
            try:
                self.code = four_digits(beside_name[1] or beside_name[2] if beside_name else text)
            except ValueError:
                cause = f"«{text[:40]}»: нужен код вещества от 0001 до 9999"
                raise InputError(cause, self.sheet.place(index, single[role])) from None
        if not self.code:
            cause = "не назван код вещества: нужен столбец «Код» или строка с кодом над источниками"
            raise InputError(cause, self.sheet.place(index))

    def _norms(self, index: int) -> Iterator[PaperNorm]:
        single = self.columns.single
        common = PaperNorm(self.source, self.code, 0, 0, place=self.sheet.place(index))
        common = replace(common, permissible_t_year=self._number(index, single.get("permissible")))
        if "times_a_year" in single:
            times = self._number(index, single["times_a_year"]) or 0
            by_calculation = "расчет" in squeezed(text_of(self._cell(index, "method")))
            common = replace(common, times_a_year=times, by_calculation=by_calculation)
        for (first, last), columns in self.columns.by_years.items():
            g_s, t_year = self._number(index, columns["g_s"]), self._number(index, columns["t_year"])
            if g_s is None and t_year is None:
                continue
            if g_s is None or t_year is None:
                blank = columns["g_s" if g_s is None else "t_year"]
                raise InputError("нужны оба числа, г/с и т/год", self.sheet.place(index, blank))
            yield replace(
                common,
                g_s=g_s,
                t_year=t_year,
                temporary=self._is_temporary(index, columns.get("kind", single.get("kind"))),
                first_year=first or self._year(index, single.get("first_year", single.get("year"))),
                last_year=last or self._year(index, single.get("last_year", single.get("year"))),
            )

    def _cell(self, index: int, role: str) -> Cell:
        return self.cells[index][self.columns.single[role]] if role in self.columns.single else None

    def _number(self, index: int, column: int | None) -> float | None:
        if column is None or is_blank(cell := self.cells[index][column]):
            return None
        if not isinstance(cell, str):
            return cell
        meaning = self.marks.meaning(cell)
        try:
            if meaning in ("contested", "unknown"):
                thousands = without_grouping(cell, "thousands")
                raise ValueError(f"«{cell}» читается двояко: напишите {cell}0 или {thousands}")
            return parse_number(without_grouping(cell, meaning))
        except ValueError as error:
            raise InputError(str(error), self.sheet.place(index, column)) from None

    def _year(self, index: int, column: int | None) -> int | None:
        if column is None or is_blank(cell := self.cells[index][column]):
            return None
        if found := re.fullmatch(r"(\d)[\s,]?(\d{3})(?:[.,]0+| ?г\.?| год)?", text_of(cell)):
            return int(found[1] + found[2])
        raise InputError(f"«{text_of(cell)[:40]}»: нужен год", self.sheet.place(index, column))

    def _is_temporary(self, index: int, column: int | None) -> bool:
        if column is None or is_blank(cell := self.cells[index][column]):
            return False
        if (kind := squeezed(text_of(cell))) not in _KINDS:
            raise InputError("нужно «ПДВ», «НДВ», «ВРВ» или «ВСВ»", self.sheet.place(index, column))
        return _KINDS[kind]
