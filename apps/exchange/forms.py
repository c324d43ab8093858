"""The forms of an import: the file, then the corrections to its reading."""

import hashlib
from collections import defaultdict
from typing import Any

from django import forms
from django.http import QueryDict

from apps.common.errors import InputError
from apps.documents.reading import limits
from apps.exchange.importing import Choices, Plan
from apps.exchange.tables.columns import FIELDS
from apps.exchange.tables.findings import Question

PASTED = "Таблица из буфера обмена"
ACCEPTED = ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt,.docx,.xml"
QUESTIONS_A_PAGE = 100


class FileForm(forms.Form):
    file = forms.FileField(
        label="Файл",
        required=False,
        widget=forms.FileInput({"accept": ACCEPTED}),
        help_text=f"XLSX, XLS, ODS, CSV, DOCX или XML «Интеграла», до {limits.FILE_BYTES // 2**20} МБ.",
    )
    text = forms.CharField(
        label="Или вставьте таблицу из Excel вместе с шапкой",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 3, "wrap": "off"}),
    )
    origin = forms.CharField(
        label="Откуда взяты значения",
        required=False,
        max_length=300,
        help_text="Например, отчёт об инвентаризации с годом. Войдёт в том вместе с именем файла.",
    )

    def clean(self) -> dict[str, Any]:
        if not self.errors and bool(self.cleaned_data["file"]) == bool(self.cleaned_data["text"].strip()):
            raise forms.ValidationError("выберите файл или вставьте таблицу — что-то одно")
        return self.cleaned_data

    def table(self) -> tuple[bytes, str]:
        """Its content and name. Raises InputError if it is too large."""
        if file := self.cleaned_data["file"]:
            limits.check_size(file.size)
            return file.read(), file.name
        return self.cleaned_data["text"].encode(errors="replace"), PASTED


def control_of(question: Question) -> str:
    """A key holds a user's text, which a form's field name may not."""
    return f"answer-{hashlib.sha256(question.key.encode()).hexdigest()[:16]}"


def shown_questions(plan: Plan) -> list[dict[str, Any]]:
    """The open ones first, grouped by kind, each group with the answers that fit all of it."""
    questions = sorted(plan.findings.questions.values(), key=lambda question: question.answer is not None)
    totals, groups = defaultdict(list), defaultdict(list)
    for index, question in enumerate(questions):
        totals[question.kind].append(question)
        if index < QUESTIONS_A_PAGE:
            groups[question.kind].append((question, control_of(question)))
    return [
        {"kind": kind, "questions": shown, "count": len(totals[kind]), "common": _common(totals[kind])}
        for kind, shown in groups.items()
    ]


def _common(questions: list[Question]) -> dict[str, str]:
    options = questions[0].options.items() if len(questions) > 1 else ()
    return {key: label for key, label in options if all(q.options.get(key) == label for q in questions)}


def corrected(plan: Plan, old: Choices, posted: QueryDict) -> Choices:
    """The choices after the page's form. Only what the plan offered is taken from it."""

    def given(name: str) -> str | None:
        value = posted.get(name)
        return None if value is None else str(value).replace("\0", "").strip()[:200]

    new = old.model_copy(deep=True)
    for question in plan.findings.questions.values():
        name = control_of(question)
        answer = given(f"all-{question.kind}") or given(f"{name}-typed") or given(name)
        if answer is not None:
            new.answers[question.key] = answer
    if not plan.layout:
        return new
    # The columns and rows of another sheet are not those that the form showed.
    others = set(plan.sheets) - {plan.layout.sheet.name}
    if given("sheet") in others:
        return Choices(sheet=given("sheet"))
    if new.answers.get("sheet:") in others:  # as an answer, it may still be joined with other sheets
        return Choices(answers={"sheet:": new.answers["sheet:"]})
    for column in plan.layout.all_columns:
        field = given(f"column-{column.key}")
        if field is not None and field != column.field and (not field or field in FIELDS):
            new.columns[column.key] = field
    first = given("first_row")
    if first is not None and first != str(plan.layout.first_row + 1):
        if first and not (
            first.isascii() and first.isdigit() and 1 <= int(first) <= len(plan.layout.sheet.rows)
        ):
            raise InputError(
                f"нужен номер строки от 1 до {len(plan.layout.sheet.rows)}", "первая строка данных"
            )
        new.first_row = int(first) if first else None
    return new
