from django.urls import include, path

from apps.volumes import editing, views
from apps.volumes.forms import TextForm
from apps.volumes.models import Attachment, Citation, VolumeText
from apps.web.resources import Resource

TEXTS = editing.TextPages(
    VolumeText,
    "volume-texts",
    fields=["topic", "text"],
    form=TextForm,
    intro="Текст встанет в свой раздел рядом с таблицами и выводами и сохранится при любой печати.",
    tab="volume",
    list_route="site-volume",
)
ATTACHMENTS = views.Attachments(
    Attachment,
    "attachments",
    fields=["subject", "title"],
    intro="Каждая страница документа займёт страницу в приложении Е. "
    "Рисунок, который назван в тексте раздела, встанет туда.",
    tab="volume",
    list_route="site-volume",
)
CITATIONS = Resource(
    Citation, "citations", fields=["name", "text"], tab="volume", list_route="site-citations"
)

urlpatterns = [
    *CITATIONS.urls(),
    path("sites/<int:site>/citations/", editing.citations_page, name="site-citations"),
    path("sites/<int:site>/volume/marks/", editing.marks_page, name="site-marks"),
    *TEXTS.urls(),
    *ATTACHMENTS.urls(),
    path("attachments/<int:attachment>/file/", views.attachment_file, name="attachment-file"),
    path("sites/<int:site>/volume/", views.volume_page, name="site-volume"),
    path("sites/<int:site>/volume/print/", views.print_volume, name="volume-print"),
    path("volumes/<int:volume>/", views.volume_file, name="volume"),
    path("", include("apps.volumes.papers.urls")),
]
