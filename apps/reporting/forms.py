from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from django import forms
from django.utils import timezone

from apps.accounts.fields import YEAR
from apps.common.errors import InputError, located
from apps.common.validation import REQUIRED
from apps.documents.reading import Sheet, limits, read_pasted, read_sheets
from apps.reporting.limits import permit_norms
from apps.reporting.paper_norms import PaperNorm
from apps.reporting.permit_table import HELP, read_permit_table
from apps.reporting.permits import check_details, corrected_norms
from apps.reporting.records import KINDS, QUARTERS
from apps.runs.models import Run
from apps.web.forms import CodeField, NumberField, PlainForm, RowForm

ONE_TABLE = "выберите файл или вставьте таблицу — что-то одно"


class SpanForm(PlainForm):
    """Which period to make."""

    year = NumberField(kind=int, label="Год", validators=[YEAR])
    quarter = forms.TypedChoiceField(label="Период", choices=list(QUARTERS.items()), coerce=int)
    kind = forms.ChoiceField(label="Вид", choices=list(KINDS.items()))


class ReopenForm(PlainForm):
    reason = forms.CharField(label="Причина", max_length=400, help_text="Она останется в истории периода.")
    recalculate = forms.BooleanField(
        label="Сразу пересчитать всё по сегодняшней инвентаризации",
        required=False,
        help_text="Без этой отметки выбросы из таблицы останутся прежними, пока вы не измените их строки.",
    )


class RecalculationForm(PlainForm):
    reason = forms.CharField(label="Причина", max_length=300, help_text="Она останется в истории объекта.")


class TableFields(forms.Form):
    """A table that comes as a file or as pasted text."""

    file = forms.FileField(label="Файл XLSX, XLS, ODS, CSV или DOCX", required=False)
    text = forms.CharField(
        label="Или вставьте таблицу из буфера обмена, вместе с заголовками столбцов",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 8}),
    )

    def tables_given(self) -> int:
        return bool(self.cleaned_data.get("file")) + bool(self.cleaned_data.get("text", "").strip())

    def in_file(self) -> AbstractContextManager[object]:
        """Puts the file's name, if there is a file, before each fault."""
        file = self.files.get("file")
        return located(file.name) if file else nullcontext()

    def sheets(self) -> list[Sheet]:
        if not (file := self.cleaned_data["file"]):
            return read_pasted(self.cleaned_data["text"])
        with self.in_file():
            limits.check_size(file.size)
            return read_sheets(file.read(), "")


class TableForm(PlainForm, TableFields):
    def clean(self) -> dict[str, Any]:
        if not self.errors and self.tables_given() != 1:
            raise forms.ValidationError(ONE_TABLE)
        return self.cleaned_data


class PermitForm(RowForm, TableFields):
    """A new permit takes its norms from a table or a run, or starts with none. They are corrected apart."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["run"]
        if self.instance.pk:
            for name in ("run", "file", "text"):
                del self.fields[name]
            return
        self.fields["file"].help_text = f"{HELP} Без таблицы нормативы вводятся вручную на следующем шаге."
        latest = field.queryset.order_by("-issued", "-pk").values_list("pk", flat=True).first()
        field.label_from_instance, field.empty_label = _run_label, "не брать: нормативы введу вручную"
        field.help_text = (
            "Если таблицы нет, из расчёта копируются нормативы, план-график контроля и план снижения "
            "выбросов. Потом их можно исправить по выданному разрешению."
        )
        self.initial["run"] = latest
        if latest is None and not self.data.get("run"):
            del self.fields["run"]

    def groups(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        sources = [self[name] for name in ("file", "text", "run") if name in self.fields]
        for title, fields in super().groups():
            yield title, [field for field in fields if field not in sources]
        if sources:
            yield "Нормативы", sources

    def clean(self) -> dict[str, Any]:
        given, permit = self.cleaned_data, self.instance
        if permit.pk or self.errors:
            return given
        if self.tables_given() > 1:
            raise forms.ValidationError(ONE_TABLE)
        if (run := given.get("run")) and not self.tables_given():
            permit.norms = permit_norms(run.norms, run.totals).model_dump(mode="json")
            permit.run_checksum = run.checksum
            return given
        given["run"], permit.number, permit.start, permit.end = (
            None,
            given["number"],
            given["start"],
            given["end"],
        )
        try:
            check_details(permit)
            sheets = self.sheets() if self.tables_given() else []
            with self.in_file():
                rows = read_permit_table(sheets) if sheets else []
                permit.norms = corrected_norms(permit, rows).model_dump(mode="json")
        except InputError as error:
            self.show(InputError(error.problems[:50]))
        return given


class NormRowForm(PlainForm):
    """One row of the table in which norms are typed. With neither г/с nor т/год it is no norm."""

    source = CodeField(label="Источник", required=False)
    code = CodeField(label="Код", required=False)
    first_year = NumberField(kind=int, label="С года", required=False)
    last_year = NumberField(kind=int, label="По год", required=False)
    g_s = NumberField(label="г/с", required=False)
    t_year = NumberField(label="т/год", required=False)
    temporary = forms.BooleanField(label="ВРВ", required=False)
    permissible_t_year = NumberField(label="ПДВ при ВРВ, т/год", required=False)
    times_a_year = NumberField(label="Контроль, раз в год", required=False)
    by_calculation = forms.BooleanField(label="Контроль расчётом", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            style = (
                "form-check-input"
                if isinstance(field, forms.BooleanField)
                else "form-control form-control-sm"
            )
            field.widget.attrs |= {"aria-label": field.label, "class": style}

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors and (given["g_s"], given["t_year"]) != (None, None):
            for name in ("source", "code", "g_s", "t_year"):
                if given[name] in (None, ""):
                    self.add_error(name, REQUIRED)
        return given

    def norm(self, place: str) -> PaperNorm | None:
        given = self.cleaned_data
        if given.get("t_year") is None:
            return None
        return PaperNorm(**given | {"times_a_year": given["times_a_year"] or 0, "place": place})


def _run_label(run: Run) -> str:
    issued = ", вошёл в выпущенный том" if run.issued else ""
    return f"{run} от {timezone.localtime(run.created_at):%d.%m.%Y %H:%M}{issued}"
