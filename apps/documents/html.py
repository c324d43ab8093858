"""Tables and formulas for web pages: escaped, and styled by class names alone."""

import re
from collections.abc import Iterable
from html import escape

from apps.common.numbers import with_power
from apps.documents.grid import Entry, Head, Run, body_rows, clean, column_labels, header_rows, runs
from apps.documents.model import Formula, Table

_SAFE_LINK = re.compile(r"https?://|[/?#]|[\w.-]+(?:[/?#]|$)")


def runs_html(pieces: Iterable[Run]) -> str:
    return "".join(
        escape(text) if kind == "text" else f"<{kind}>{escape(text)}</{kind}>" for kind, text in pieces
    )


def markup_html(text: str, markup: bool = True) -> str:
    return runs_html(runs(text, markup)).replace("\n", "<br>")


def spans(columns: int, rows: int = 1) -> str:
    return (f' colspan="{columns}"' if columns > 1 else "") + (f' rowspan="{rows}"' if rows > 1 else "")


def table_html(table: Table, *, caption: bool = True, classes: str = "") -> str:
    parts = [f'<table class="{escape(f"doc-table {classes}".strip())}">']
    if caption and table.title:
        parts.append(f"<caption>{markup_html(table.title, False)}</caption>")
    head = [f"<tr>{''.join(map(_head, row))}</tr>" for row in header_rows(table)]
    if labels := column_labels(table):
        cells = "".join(f"<td>{markup_html(label, False)}</td>" for label in labels)
        head.append(f'<tr class="doc-numbers">{cells}</tr>')
    if head:
        parts.append(f"<thead>{''.join(head)}</thead>")
    parts.append("<tbody>")
    for row in body_rows(table):
        opening = "<tr>" if row.kind == "plain" else f'<tr class="doc-{row.kind}">'
        parts.append(f"{opening}{''.join(map(_cell, row.entries))}</tr>")
    parts.append("</tbody>")
    if table.note:
        note = markup_html(table.note, False)
        parts.append(f'<tfoot><tr class="doc-note"><td{spans(len(table.columns))}>{note}</td></tr></tfoot>')
    return "\n".join([*parts, "</table>"])


def formula_html(formula: Formula) -> str:
    clause = f' <span class="doc-clause">[{markup_html(formula.clause)}]</span>' if formula.clause else ""
    result = formula.result and f'<b class="doc-result">{markup_html(formula.result)}</b>'
    lines = {
        "description": markup_html(formula.description) + clause,
        "equation": " = ".join(filter(None, [markup_html(formula.working), result])),
        "footnote": markup_html(formula.footnote),
    }
    body = "".join(f'<div class="doc-{name}">{line}</div>' for name, line in lines.items() if line)
    return f'<div class="doc-formula">{body}</div>'


def _head(head: Head) -> str:
    rotated = ' class="doc-rotated"' if head.rotated else ""
    return f'<th scope="col"{rotated}{spans(head.span, head.rows)}>{markup_html(head.text)}</th>'


def _cell(entry: Entry) -> str:
    text = markup_html(with_power(entry.text) if entry.is_number else entry.text, entry.markup)
    if _SAFE_LINK.match(entry.href):
        text = f'<a href="{escape(clean(entry.href))}">{text}</a>'
    names = ["doc-number"] * entry.is_number + [f"doc-{entry.align}"] * (entry.align != "left")
    classes = f' class="{" ".join(names)}"' if names else ""
    return f"<td{classes}{spans(entry.span)}>{text}</td>"
