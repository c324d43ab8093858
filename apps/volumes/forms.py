from typing import Any

from django import forms

from apps.documents.scans import MAX_BYTES, MAX_PAGES
from apps.volumes.topics import SUBJECTS, TITLE_LENGTH, TOPICS
from apps.web.forms import PlainForm, RowForm


class TextForm(RowForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        text = self.fields["text"]
        text.widget.attrs["rows"] = 16
        if topic := TOPICS.get(self["topic"].value() or ""):
            text.help_text = f"{topic.hint} {text.help_text}"


class UploadForm(PlainForm):
    subject = forms.ChoiceField(label="Вид документа", choices=SUBJECTS, initial="other")
    title = forms.CharField(
        label="Заголовок в томе",
        max_length=TITLE_LENGTH,
        required=False,
        help_text="Если пусто — по виду документа.",
    )
    file = forms.FileField(
        label="Файл",
        help_text=f"PDF, PNG или JPEG; до {MAX_BYTES // 2**20} МБ и {MAX_PAGES} страниц.",
        widget=forms.FileInput({"accept": ".pdf,.png,.jpg,.jpeg"}),
    )
