from typing import Any

from django import forms
from django.utils import timezone

from apps.accounts.fields import YEAR
from apps.reporting.limits import permit_norms
from apps.reporting.records import KINDS, QUARTERS
from apps.runs.models import Run
from apps.web.forms import NumberField, PlainForm, RowForm


class SpanForm(PlainForm):
    """Which period to make."""

    year = NumberField(kind=int, label="Год", validators=[YEAR])
    quarter = forms.TypedChoiceField(label="Период", choices=list(QUARTERS.items()), coerce=int)
    kind = forms.ChoiceField(label="Вид", choices=list(KINDS.items()))


class ReopenForm(PlainForm):
    reason = forms.CharField(label="Причина", max_length=400, help_text="Она останется в истории периода.")


class TableForm(PlainForm):
    file = forms.FileField(label="Файл XLSX, XLS, ODS или CSV", required=False)
    text = forms.CharField(
        label="Или вставьте таблицу из буфера обмена, вместе с заголовками столбцов",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 8}),
    )

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors and bool(given["file"]) == bool(given["text"].strip()):
            raise forms.ValidationError("выберите файл или вставьте таблицу — что-то одно")
        return given


class PermitForm(RowForm):
    """A new permit copies the norms of the chosen run; after that only its details change."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["run"]
        if self.instance.pk:
            del self.fields["run"]
            return
        field.required, field.label_from_instance = True, _run_label
        field.help_text = "Из него копируются нормативы, план-график контроля и план снижения выбросов."
        self.initial["run"] = field.queryset.order_by("-issued", "-pk").values_list("pk", flat=True).first()

    def clean(self) -> dict[str, Any]:
        if run := self.cleaned_data.get("run"):
            self.instance.norms = permit_norms(run.norms, run.totals).model_dump(mode="json")
            self.instance.run_checksum = run.checksum
        return self.cleaned_data


def _run_label(run: Run) -> str:
    issued = ", вошёл в выпущенный том" if run.issued else ""
    return f"{run} от {timezone.localtime(run.created_at):%d.%m.%Y %H:%M}{issued}"
