"""Forms that take a comma or a point, show the allowed range, and leave validation to the write service."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.forms.models import construct_instance
from django.http import HttpRequest, QueryDict

from apps.accounts.fields import Within, four_digit_code
from apps.accounts.models import Owned
from apps.common.errors import InputError, Problem
from apps.common.numbers import exact, parse_number
from apps.common.text import four_digits
from apps.geodesy.axes import PAIRS, is_coordinate
from apps.geodesy.systems import CoordinateSystem
from apps.web.places import DegreesField, axes_for, system_for
from apps.web.row_select import RowSelect

Fieldsets = Sequence[tuple[str, Sequence[str]]]


class NumberField(forms.Field):
    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def __init__(self, *, kind: type = float, **options: Any) -> None:
        self.kind = kind
        super().__init__(**options)

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            number = parse_number(str(value))
        except ValueError as error:
            raise ValidationError(str(error)) from None
        if self.kind is int and number != int(number):
            raise ValidationError("нужно целое число")
        return Decimal(f"{number:.15g}") if self.kind is Decimal else self.kind(number)

    def prepare_value(self, value: Any) -> Any:
        return exact(float(value)) if isinstance(value, int | float | Decimal) else value


class CodeField(forms.CharField):
    """A source number or substance code. "301" is read as 0301."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {}  # no maxlength: a substance is looked up by typing its name

    def to_python(self, value: Any) -> str:
        text = super().to_python(value)
        try:
            return four_digits(text) if text else ""
        except ValueError as error:
            raise ValidationError(str(error)) from None


class WordsField(forms.CharField):
    """A list of short texts, typed with commas."""

    def to_python(self, value: Any) -> Any:
        return [word.strip() for word in re.split("[,;]", super().to_python(value) or "") if word.strip()]

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value


def form_field(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    kinds = {models.FloatField: float, models.DecimalField: Decimal, models.IntegerField: int}
    kind = next((kind for base, kind in kinds.items() if isinstance(field, base)), None)
    if kind and not field.choices:
        ranges = [v for v in field.validators if isinstance(v, Within)]
        made: forms.Field = NumberField(
            kind=kind,
            label=str(field.verbose_name),
            help_text=field.help_text,
            required=not field.blank,
            initial=field.get_default(),
            validators=ranges,
        )
        made.widget.attrs.update({"title": f"Допустимо {ranges[0]}"} if ranges else {})
        return made
    if four_digit_code in field.validators:
        hints = {"list": "substances", "autocomplete": "off", "placeholder": "код или название"}
        suggestions = hints if field.name == "code" else {}
        return field.formfield(form_class=CodeField, widget=forms.TextInput(suggestions))
    if isinstance(field, models.JSONField) and field.default is list:
        return WordsField(label=str(field.verbose_name), help_text=field.help_text, required=not field.blank)
    if field.choices and (field.blank or not field.has_default()):
        options.setdefault("choices", field.get_choices(blank_choice=[("", "—")]))
    elif field.choices:
        # A request that leaves it out, as one written before the field was added does, keeps the row's value.
        options.setdefault("required", False)
    if isinstance(field, models.DateField):
        options.setdefault("widget", forms.DateInput({"type": "date"}, "%Y-%m-%d"))
    if isinstance(field, models.TextField):
        options.setdefault("widget", forms.Textarea({"rows": 3}))
    return field.formfield(**options)


class StyledForm(forms.BaseForm):
    """Mix into any form: `{{ form }}` then prints it in the product's layout."""

    template_name = "web/form.html"
    use_required_attribute = False  # the server says what is missing, beside the field and in Russian
    fieldsets: ClassVar[Fieldsets] = ()

    def groups(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for title, names in self.fieldsets or [("", [field.name for field in self.visible_fields()])]:
            yield title, [self[name] for name in names if name in self.fields]

    def show(self, error: InputError) -> None:
        """Puts each problem beside its field."""
        for problem in error.problems:
            if problem.place in self.fields:
                self.add_error(problem.place, problem.cause)
            else:
                self.add_error(None, problem.text)


class PlainForm(StyledForm, forms.Form):
    pass


class RowForm(StyledForm, forms.ModelForm):
    """Edits one owned row. Pass an instance that has its owner, even when it is new."""

    starts_with: ClassVar[Mapping[str, Any]] = {}  # a new row's values, where the model's defaults differ
    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    class Meta:
        formfield_callback = staticmethod(form_field)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            for name, value in self.starts_with.items():
                setattr(self.instance, name, value)
                self.initial[name] = value
        # Zero, since someone else may make a row that is one of a kind while its empty form is open.
        self.initial["seen_version"] = self.instance.version if self.instance.pk else 0
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                model = field.queryset.model
                if type(field.widget) is forms.Select:
                    field.widget = RowSelect(field.widget.attrs)
                    field.widget.is_required = field.required
                field.queryset = neighbours(self.instance, model)
                field.empty_label = "—"
                if hasattr(model, "choice_label"):  # its name alone is not enough, so it adds its owner's
                    field.queryset = field.queryset.select_related(model.owner_field)
                    field.label_from_instance = model.choice_label  # type: ignore[method-assign]
        self._relabelled: dict[str, str] = {}
        if any(map(is_coordinate, self.fields)):
            self._use_site_axes()

    def _use_site_axes(self) -> None:
        """The fields keep their names, x_m east and y_m north. Only their letters and order change."""
        axes = axes_for(self.instance)
        for name, field in self.fields.items():
            label = str(field.label)
            if (shown := axes.label(name, label)) != label:
                field.label = self._relabelled[label] = shown
        if "x_m" in self.fields and system_for(self.instance):
            self.fields["degrees"] = DegreesField()
            self.fields["x_m"].required = self.fields["y_m"].required = False

    def groups(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for title, fields in super().groups():
            names = [field.name for field in fields]
            if any(map(is_coordinate, names)):
                if "degrees" in self.fields and "y_m" in names:
                    names.insert(names.index("y_m") + 1, "degrees")
                names = axes_for(self.instance).ordered(names)
            yield title, [self[name] for name in names]

    def system_note(self) -> str:
        """Names the site's coordinate system on a form that takes coordinates."""
        return axes_for(self.instance).note if any(map(is_coordinate, self.fields)) else ""

    def show(self, error: InputError) -> None:
        """A cause may quote another field's label, which must read as it does on this form."""

        def relabel(quoted: re.Match[str]) -> str:
            return self._relabelled.get(quoted[0], quoted[0])

        causes = [Problem(place, re.sub("(?<=«)[^»]+", relabel, cause)) for place, cause in error.problems]
        super().show(InputError(causes))

    def clean(self) -> dict[str, Any] | None:
        cleaned = super().clean()
        if any(map(is_coordinate, self.fields)) and (system := system_for(self.instance)):
            self._clean_places(system)
        return cleaned

    def _clean_places(self, system: CoordinateSystem) -> None:
        """Takes degrees, and refuses a new place outside the system, as a mirrored one does."""
        values = self.cleaned_data
        if degrees := values.get("degrees"):
            try:
                values["x_m"], values["y_m"] = system.to_metres(*degrees)
            except InputError as error:
                self.add_error("degrees", str(error))
            return
        for east, north in PAIRS.items():
            place = (values.get(east), values.get(north))
            is_new = place != (self.initial.get(east), self.initial.get(north))
            if east.endswith("_m") and is_new and place[0] is not None and place[1] is not None:
                try:
                    system.to_degrees(place[0], place[1])
                except InputError as error:
                    self.add_error(east, str(error))

    def _post_clean(self) -> None:
        # `writes.save` validates the whole row, with the owner that the form does not hold.
        construct_instance(self, self.instance, self._meta.fields)
        if self.instance.pk and (seen := self.cleaned_data.get("seen_version")) is not None:
            self.instance.version = seen


def neighbours(row: Owned, model: type[Any]) -> "models.QuerySet[Any]":
    """The rows of `model` under the nearest owner that they share with `row`: what a drop-down may offer."""
    owners = {type(owner): owner for owner in row.lineage()[:-1]}
    steps, current = [], model
    while current not in owners:
        steps.append(current.owner_field)
        current = current.owner_model()
    return model._default_manager.filter(**{"__".join(steps) or "pk": owners[current].pk})


def row_form(model: type[Owned], fieldsets: Fieldsets, base: type[RowForm] = RowForm) -> type[RowForm]:
    names = [name for _, group in fieldsets for name in group]
    made = forms.modelform_factory(model, base, fields=names, formfield_callback=form_field)
    return type(made.__name__, (made,), {"fieldsets": fieldsets})


def posted_data(request: HttpRequest) -> QueryDict | None:
    """What to bind a form to. An empty POST binds it too, so that it shows what is missing."""
    return request.POST if request.method == "POST" else None
