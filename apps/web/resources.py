"""A declared resource: list, add, edit and delete pages for one owned model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.db import models
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse

from apps.accounts import writes
from apps.accounts.gate import require_write, visible
from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.common.text import capital
from apps.documents.model import Cell, Column, Table
from apps.geodesy.axes import PLAIN_AXES, Axes, is_coordinate
from apps.web.differences import shown
from apps.web.editing import Clash, submit
from apps.web.forms import Fieldsets, RowForm, row_form
from apps.web.gate import Request
from apps.web.pages import page
from apps.web.places import axes_for

ColumnSpec = str | tuple[str, Callable[[Any], Any]]  # a field's name, or a heading and how to get its value


@dataclass
class Resource:
    """Its routes are named `<model>-list`, `<model>-add`, `<model>` and `<model>-delete`."""

    model: type[Owned]
    slug: str
    fields: Sequence[str] = ()
    fieldsets: Fieldsets = ()
    columns: Sequence[ColumnSpec] = ()  # with none there is no list: the rows stand on their owner's page
    intro: str = ""  # what the rows are for; above the list and the form
    empty: str = "Записей пока нет. Чтобы внести первую, нажмите «Добавить»."
    form: type[RowForm] = RowForm
    tab: str = ""  # the tab to light
    base: str = "base.html"  # the template to extend, for a section with a menu of its own
    has_page: bool = False  # its own view is named `<model>`, and the form is `<model>-edit`
    list_route: str = ""  # the name of a list that is not generated here

    @property
    def name(self) -> str:
        return str(self.model._meta.model_name)

    @cached_property
    def form_class(self) -> type[RowForm]:
        return row_form(self.model, self.fieldsets or [("", self.fields)], self.form)

    def urls(self) -> list[URLPattern]:
        owner = self.model.owner_field
        many, one = f"{owner}s/<int:{owner}>/{self.slug}/", f"{self.slug}/<int:{self.name}>/"
        edit = (f"{one}edit/", f"{self.name}-edit") if self.has_page else (one, self.name)
        routes = [
            path(f"{many}add/", self.add_view, name=f"{self.name}-add"),
            path(edit[0], self.edit_view, name=edit[1]),
            path(f"{one}delete/", self.delete_view, name=f"{self.name}-delete"),
        ]
        return [path(many, self.list_view, name=f"{self.name}-list"), *routes] if self.columns else routes

    def list_view(self, request: Request, **rows: Owned) -> HttpResponse:
        owner = rows[self.model.owner_field]
        links = [f.name for f in self.model._meta.concrete_fields if f.is_relation]
        found = (
            visible(request.user, self.model).filter(**{self.model.owner_field: owner}).select_related(*links)
        )
        table = rows_table(self.model, found, self.columns, axes_for(owner))
        add_url = reverse(f"{self.name}-add", args=[owner.pk]) if request.role in self.model.writers else ""
        context = {"resource": self, "title": table.caption, "add_url": add_url, "tab": self.tab}
        return page(request, "web/list.html", context, {"rows": table})

    def add_view(self, request: Request, **rows: Owned) -> HttpResponse:
        return self._edit(request, self.model(**rows))

    def edit_view(self, request: Request, **rows: Owned) -> HttpResponse:
        return self._edit(request, rows[self.name])

    def delete_view(self, request: Request, **rows: Owned) -> HttpResponse:
        return confirm_delete(request, rows[self.name], self._list_url(rows[self.name]), self.tab)

    def _edit(self, request: Request, row: Owned) -> HttpResponse:
        require_write(request.user, row)
        kind = str(self.model._meta.verbose_name)
        title = f"{kind}: {row}" if row.pk else f"{kind}: новая запись"
        posted = request.method == "POST"
        initial = {} if row.pk else {k: v for k, v in request.GET.items() if k in self.form_class.base_fields}
        form = self.form_class(
            *([request.POST, request.FILES] if posted else []), instance=row, initial=initial
        )
        outcome = submit(request.user, form) if posted else None
        if isinstance(outcome, Owned):
            messages.success(request, f"Сохранено: {outcome}")
            return redirect(outcome.get_absolute_url() if self.has_page else self._list_url(outcome))
        if isinstance(outcome, Clash):
            form = self.form_class(instance=outcome.merged)
        context = {
            "resource": self,
            "title": title,
            "form": form,
            "clash": outcome,
            "row": row,
            "tab": self.tab,
            "back_url": row.get_absolute_url() if row.pk and self.has_page else self._list_url(row),
            "delete_url": reverse(f"{self.name}-delete", args=[row.pk]) if row.pk else "",
        }
        return render(request, "web/edit.html", context, status=409 if outcome else 200)

    def _list_url(self, row: Owned) -> str:
        owner: Owned = getattr(row, self.model.owner_field)
        route = f"{self.name}-list" if self.columns else self.list_route
        return reverse(route, args=[owner.pk]) if route else owner.get_absolute_url()


def rows_table(
    model: type[Owned], rows: Any, columns: Sequence[ColumnSpec], axes: Axes = PLAIN_AXES
) -> Table:
    """A table of model rows. The first cell of each links to the row."""
    names = [column for column in columns if isinstance(column, str)]
    in_place_of = dict(zip(names, axes.ordered(names), strict=True))
    getters = [_field_column(model, in_place_of[c], axes) if isinstance(c, str) else c for c in columns]
    body = []
    for row in rows:
        first, *rest = (get(row) for _, get in getters)
        body.append([Cell("—" if first in (None, "") else first, href=row.get_absolute_url()), *rest])
    caption = str(model._meta.verbose_name_plural)
    heads = [Column(title, format="exact") for title, _ in getters]
    return Table(capital(caption), heads, body, note=axes.note if any(map(is_coordinate, names)) else "")


def _field_column(model: type[Owned], name: str, axes: Axes) -> tuple[str, Callable[[Any], Any]]:
    field = next(f for f in model._meta.concrete_fields if f.name == name)

    def value(row: Owned) -> Any:
        found = getattr(row, name)
        if found is None or (
            isinstance(field, models.FloatField | models.DecimalField) and not field.choices
        ):
            return found
        return str(found) if field.is_relation else shown(field, found)

    return axes.label(name, str(field.verbose_name)), value


def confirm_delete(request: Request, row: Owned, then_url: str, tab: str = "") -> HttpResponse:
    """Shows what would go along with the row, and deletes on POST."""
    require_write(request.user, row)
    context: dict[str, Any] = {"row": row, "title": f"Удалить: {row}", "tab": tab}
    try:
        if request.method == "POST":
            writes.delete(request.user, row)
            messages.success(request, f"Удалено: {row}")
            return redirect(then_url)
        others = writes.check_deletable(row, request.user)
        context["others"] = [f"{item._meta.verbose_name}: {item}" for item in others[:20]]
        context["more"] = max(len(others) - 20, 0)
        context["restorable"] = not row.disposable and not any(
            item.unlogged_fields and not item.disposable for item in (row, *others)
        )
    except InputError as error:
        context["refusal"] = error.text
    except writes.Conflict:
        context["refusal"] = "запись только что изменил другой пользователь: откройте её заново"
    return render(request, "web/delete.html", context)
