"""Tags and filters available in every template."""

import re
from typing import Any

from django import forms, template
from django.core.paginator import Page
from django.urls import NoReverseMatch, reverse
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe

from apps.accounts.models import Owned
from apps.common import numbers, text
from apps.documents.html import markup_html, table_html
from apps.web.pages import ShownTable

register = template.Library()

_CURRENT_LINK = re.compile(r'aria-current="page">([^<]+)<')
_UNIT = re.compile(r"(?<![\w/])[а-яА-ЯёЁ²³·]{1,7}/\(?[а-яА-ЯёЁ²³·°]{1,7}(?![\w/])")


def _number_filter(name: str, format_number: Any) -> None:
    def shown(value: Any, digits: int | None = None) -> str:
        if value in (None, ""):
            return "—"
        return numbers.with_power(format_number(float(value), *([] if digits is None else [digits])))

    register.filter(name, shown)


for _name in ("significant", "exact", "g_s", "t_year"):
    _number_filter(_name, getattr(numbers, _name))


@register.filter
def fixed(value: float | None, places: int) -> str:
    return "—" if value is None else numbers.with_power(numbers.fixed(float(value), places))


@register.filter
def plural(count: int, words: str) -> str:
    """{{ n|plural:"источник,источника,источников" }}"""
    return text.plural(count, *words.split(","))


@register.filter
def markup(formula: str) -> SafeString:
    """Escapes the text, then sets its indices: Q_{н}."""
    return mark_safe(markup_html(formula))


@register.filter
def history_url(row: Owned) -> str:
    return reverse(f"{row._meta.model_name}-history", args=[row.pk])


@register.filter
def widget(field: forms.BoundField) -> SafeString:
    """The field's control with Bootstrap's classes."""
    kinds = {forms.CheckboxInput: "form-check-input", forms.Select: "form-select"}
    css = next((css for kind, css in kinds.items() if isinstance(field.field.widget, kind)), "form-control")
    return field.as_widget(attrs={"class": f"{css} is-invalid" if field.errors else css})


@register.inclusion_tag("web/table.html", takes_context=True)
def table(
    context: template.RequestContext, shown: ShownTable, empty: str = "Записей пока нет."
) -> dict[str, Any]:
    def link(extension: str) -> str:
        query = context.request.GET.copy()
        query["download"] = f"{shown.name}.{extension}"
        return f"?{query.urlencode()}"

    head, end_of_head, body = table_html(shown.table, caption=False).rpartition("</thead>")
    return {
        "request": context.request,
        "shown": shown,
        "html": mark_safe(whole_units(mark_safe(head)) + end_of_head + body),
        "empty": empty,
        "downloads": {"XLSX": link("xlsx"), "CSV": link("csv")},
        "parameter": f"{shown.name}_page",
    }


@register.inclusion_tag("web/pager.html", takes_context=True)
def pager(context: template.Context, page: "Page[Any]", parameter: str = "page") -> dict[str, Any]:
    def link(number: int | str) -> str:
        query = context["request"].GET.copy()
        query[parameter] = number
        return f"?{query.urlencode()}" if isinstance(number, int) else ""

    shown = page.paginator.get_elided_page_range(page.number, on_each_side=2, on_ends=1)
    return {"page": page, "links": [(number, link(number)) for number in shown]}


@register.inclusion_tag("web/tab.html", takes_context=True)
def tab_link(context: template.Context, label: str, route: str, row: Owned, key: str = "") -> dict[str, Any]:
    """A menu item, lit when the view passes a word of `key` as `tab`, or when it is the page itself."""
    try:
        url = reverse(route, args=[row.pk])
    except NoReverseMatch:
        url = ""
    active = context.get("tab") in key.split() if key else context["request"].path.startswith(url)
    return {"label": label, "url": url, "active": active}


@register.simple_block_tag
def submenu(content: SafeString, label: str) -> SafeString:
    """Folds the rarer links of a menu under one label. While one of them is open, the label names it."""
    current = _CURRENT_LINK.search(content)
    # The link's text is a part of the rendered content, and so is escaped already.
    title = format_html("{}: {}", label, mark_safe(current[1])) if current else label
    return format_html(
        '<details class="submenu"><summary>{}</summary><div>{}</div></details>', title, content
    )


@register.filter
def whole_units(label: str) -> SafeString:
    """Keeps a unit such as «м/с» on one line: a browser would break it after the slash."""
    return mark_safe(_UNIT.sub(r'<span class="text-nowrap">\g<0></span>', conditional_escape(label)))


@register.filter
def need_showing(fields: list[forms.BoundField]) -> bool:
    """Whether folded fields hold an error or a typed value. A row's number is there without being typed."""
    return any(
        field.errors or (field.name != "number" and field.value() not in (None, "", [], "unknown"))
        for field in fields
    )


@register.filter
def width_class(field: forms.BoundField) -> str:
    """How many columns of the form a field takes."""
    if field.widget_type in ("textarea", "file", "clearablefile", "modes"):
        return "whole"
    labels = (str(label) for _, label in getattr(field.field, "choices", []))  # read only as far as needed
    long_text = (getattr(field.field, "max_length", None) or 0) >= 150
    long_help = len(str(field.help_text)) >= 120
    return "double" if long_text or long_help or any(len(label) > 24 for label in labels) else ""
