from typing import Any

from django import forms

from apps.common.errors import InputError
from apps.documents.reading import Sheet, limits, read_pasted, read_sheets
from apps.documents.scans import MAX_BYTES, MAX_PAGES
from apps.external.models import ExternalResult
from apps.external.records import ANNEX_KINDS, TITLE_LENGTH
from apps.external.workbook import AVERAGING_NAMES
from apps.web.forms import CodeField, PlainForm

PROGRAM_FIELDS = ("program", "program_version", "approval", "with_background")
ONE_SOURCE = "выберите файл или вставьте таблицу: нужно что-то одно"


def sheets_given(data: bytes | None, text: str) -> list[Sheet]:
    if (data is None) == (not text.strip()):
        raise InputError(ONE_SOURCE, "file")
    return read_pasted(text) if data is None else read_sheets(data, "")


class ExternalResultForm(PlainForm):
    fieldsets = (
        ("Программа", ["program", "program_version", "approval"]),
        ("Результаты в расчётных точках", ["file", "text", "averaging", "code", "with_background"]),
    )
    file = forms.FileField(
        label="Отчёт или книга",
        required=False,
        help_text="Отчёт программы в DOCX либо таблица XLSX, XLS, ODS, CSV.",
        widget=forms.FileInput({"accept": ".docx,.xlsx,.xls,.ods,.csv,.txt"}),
    )
    text = forms.CharField(
        label="Или вставьте таблицу",
        required=False,
        strip=False,
        help_text="Скопируйте её вместе с заголовком и строкой «Вещество: …».",
        widget=forms.Textarea({"rows": 5}),
    )
    averaging = forms.ChoiceField(
        label="Концентрация",
        choices=AVERAGING_NAMES,
        required=False,
        help_text="Для таблиц, в которых это не сказано.",
    )
    code = CodeField(label="Код вещества", required=False, help_text="Если таблица его не называет.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(forms.fields_for_model(ExternalResult, PROGRAM_FIELDS))

    def sheets(self) -> list[Sheet]:
        file = self.cleaned_data["file"]
        if file:
            limits.check_size(file.size)
        return sheets_given(file.read() if file else None, self.cleaned_data["text"])


class ExternalAnnexForm(PlainForm):
    kind = forms.ChoiceField(label="Что это", choices=ANNEX_KINDS)
    title = forms.CharField(label="Заголовок в томе", max_length=TITLE_LENGTH, required=False)
    file = forms.FileField(
        label="Файл",
        help_text=f"PDF, PNG или JPEG; до {MAX_BYTES // 2**20} МБ и {MAX_PAGES} страниц. Отчёт Word "
        "сохраните как PDF.",
        widget=forms.FileInput({"accept": ".pdf,.png,.jpg,.jpeg"}),
    )
