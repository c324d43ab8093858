from django.urls import path

from apps.volumes import views
from apps.volumes.forms import TextForm
from apps.volumes.models import Attachment, VolumeText
from apps.web.resources import Resource

TEXTS = Resource(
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
    intro="Каждая страница документа займёт страницу в приложении Е.",
    tab="volume",
    list_route="site-volume",
)

urlpatterns = [
    *TEXTS.urls(),
    *ATTACHMENTS.urls(),
    path("attachments/<int:attachment>/file/", views.attachment_file, name="attachment-file"),
    path("sites/<int:site>/volume/", views.volume_page, name="site-volume"),
    path("sites/<int:site>/volume/print/", views.print_volume, name="volume-print"),
    path("volumes/<int:volume>/", views.volume_file, name="volume"),
]
