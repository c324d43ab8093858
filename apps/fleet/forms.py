from typing import Any

from django import forms

from apps.accounts.fields import YEAR
from apps.filings.files import FILE_NAMES, FILINGS
from apps.fleet.states import site_order
from apps.inventory.models import Site
from apps.reporting.forms import TableForm
from apps.reporting.records import QUARTERS
from apps.volumes.models import DOCUMENTS, FORMATS
from apps.web.forms import NumberField, PlainForm
from apps.web.places import DegreesField


class QuarterForm(PlainForm):
    year = NumberField(kind=int, label="Год", validators=[YEAR])
    quarter = forms.TypedChoiceField(label="Период", choices=list(QUARTERS.items()), coerce=int)


class QuarterReopeningForm(QuarterForm):
    reason = forms.CharField(label="Причина", max_length=400, help_text="Она останется в истории периодов.")


class QuarterFileForm(QuarterForm, TableForm):
    field_order = ["year", "quarter", "file", "text"]


class PrintingManyForm(PlainForm):
    document = forms.ChoiceField(label="Документ", choices=list(DOCUMENTS.items()))
    extension = forms.ChoiceField(label="Формат", choices=list(FORMATS.items()))
    working = forms.BooleanField(label="Рабочий экземпляр", required=False)


class FilingManyForm(PlainForm):
    """A box for each file, named as in `FILE_NAMES`."""

    year = NumberField(kind=int, label="Отчётный год", validators=[YEAR])
    fieldsets = [("", ["year"]), ("Какие отчёты", FILE_NAMES)]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in FILE_NAMES:
            key, _, extension = name.partition(".")
            label = f"{FILINGS[key].title}, {FORMATS[extension]}"
            self.fields[name] = forms.BooleanField(label=label, required=False, initial=name == "2tp.xlsx")

    def clean(self) -> dict[str, Any]:
        filings = [name for name in FILE_NAMES if self.cleaned_data.get(name)]
        if not filings:
            raise forms.ValidationError("отметьте хотя бы один отчёт")
        return {**self.cleaned_data, "filings": filings}


class ModelSiteForm(PlainForm):
    model = forms.TypedChoiceField(label="Объект-образец", coerce=int)

    def __init__(self, *args: Any, sites: list[Site], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["model"]
        field.choices = [
            (site.pk, " · ".join(filter(None, [site.name, site.branch])))
            for site in sorted(sites, key=site_order)
        ]


class OneCopyForm(PlainForm):
    def __init__(self, *args: Any, position_meaning: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(forms.fields_for_model(Site, ["name", "code", "branch"]))
        degrees = self.fields["degrees"] = DegreesField()
        degrees.label, degrees.help_text = (
            "Широта и долгота",
            f"Например: 51,7682; 55,0970. {position_meaning}",
        )

    def values(self) -> dict[str, Any]:
        """By `CopyColumn.key`."""
        values = dict(self.cleaned_data)
        if degrees := values.pop("degrees"):
            values["latitude"], values["longitude"] = degrees
        return values
