"""Tags and filters available in every template."""

from typing import Any

from django import forms, template
from django.core.paginator import Page
from django.urls import NoReverseMatch, reverse
from django.utils.safestring import SafeString, mark_safe

from apps.accounts.models import Owned
from apps.common import numbers, text
from apps.documents.html import markup_html, table_html
from apps.web.pages import ShownTable

register = template.Library()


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

    return {
        "request": context.request,
        "shown": shown,
        "html": mark_safe(table_html(shown.table, caption=False)),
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
    """A menu item, lit when the view passes this `key` as `tab`, or when it is the page itself."""
    try:
        url = reverse(route, args=[row.pk])
    except NoReverseMatch:
        url = ""
    active = context.get("tab") == key if key else context["request"].path.startswith(url)
    return {"label": label, "url": url, "active": active}


@register.filter
def width_class(field: forms.BoundField) -> str:
    """How many columns of the form a field takes."""
    if field.widget_type in ("textarea", "file", "clearablefile", "modes"):
        return "whole"
    labels = [str(label) for _, label in getattr(field.field, "choices", [])]
    long_text = (getattr(field.field, "max_length", None) or 0) >= 150
    long_help = len(str(field.help_text)) >= 120
    return "double" if long_text or long_help or any(len(label) > 24 for label in labels) else ""
