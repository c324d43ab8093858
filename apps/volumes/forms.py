from pathlib import PureWindowsPath
from typing import Any

from django import forms

from apps.common.errors import InputError
from apps.documents.scans import MAX_BYTES, MAX_PAGES, check_scan
from apps.volumes.texts import picture_line, picture_titles
from apps.volumes.topics import SUBJECTS, TITLE_LENGTH, TOPICS
from apps.web.forms import PlainForm, RowForm


def picture_title(typed: str, file_name: str) -> str:
    return " ".join((typed.strip() or PureWindowsPath(file_name).stem).split())[:TITLE_LENGTH] or "Рисунок"


class TextForm(RowForm):
    picture = forms.FileField(
        label="Добавить рисунок",
        help_text="PNG или JPEG. Он встанет в конец текста; его строку «[Рисунок: …]» можно перенести.",
        required=False,
        widget=forms.FileInput({"accept": ".png,.jpg,.jpeg"}),
    )
    picture_title = forms.CharField(
        label="Подпись рисунка", help_text="Если пусто — имя файла.", max_length=TITLE_LENGTH, required=False
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fieldsets = [("", ["topic", "text"]), ("", ["picture", "picture_title"])]  # type: ignore[misc]
        text = self.fields["text"]
        text.widget.attrs["rows"] = 16
        if isinstance(text, forms.CharField):
            text.strip = False  # a pasted table may begin with an empty cell
        if self.instance.pk and isinstance(topic := self.fields["topic"], forms.ChoiceField):
            # Choosing another section would move the text there, and leave its own section empty.
            topic.choices = [(self.instance.topic, self.instance.get_topic_display())]
            topic.help_text = "Текст другого раздела открывается со страницы «Том»."
            topic.error_messages["invalid_choice"] = "раздел написанного текста не меняется"
        if known := TOPICS.get(self["topic"].value() or ""):
            text.help_text = f"{known.hint} {text.help_text}"

    def clean_picture(self) -> Any:
        if file := self.cleaned_data["picture"]:
            try:
                kind = check_scan(file.read(MAX_BYTES + 1))
            except InputError as error:
                raise forms.ValidationError(str(error)) from None
            if kind == "pdf":
                raise forms.ValidationError("в текст вставляется PNG или JPEG; PDF приложите как документ")
        return file

    def clean(self) -> dict[str, Any] | None:
        typed = self.cleaned_data
        if "text" in typed:
            typed["text"] = typed["text"].rstrip().lstrip(" \r\n")
            if file := typed.get("picture"):
                title = picture_title(typed.get("picture_title", ""), file.name)
                if self.instance.site.attachments.filter(title=title).exists():
                    self.add_error("picture_title", "документ с таким заголовком уже приложен: дайте другой")
                elif title not in picture_titles(typed["text"]):
                    typed["text"] = f"{typed['text']}\n{picture_line(title)}".lstrip("\n")
        return super().clean()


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
