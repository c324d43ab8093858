"""What the site's own form, the texts and the scans lack."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils import timezone

from apps.inventory.models import Site
from apps.volumes.checks.items import Item
from apps.volumes.extras import VolumeExtras
from apps.volumes.sections.front import town_of
from apps.volumes.texts import picture_titles
from apps.volumes.topics import SUBJECTS, TOPICS


def site_items(site: Site) -> Iterator[Item]:
    edit, until = reverse("site-edit", args=[site.pk]), site.background_valid_until
    if not site.code:
        yield Item("defect", "no_code", "Не указан код объекта ОНВ.", edit)
    if not site.background_letter:
        yield Item("defect", "no_letter", "Не указана справка о климате и фоне.", edit)
    if not site.backgrounds.exists():
        text = "Не задана ни одна фоновая концентрация: рассеивание считается без фона."
        yield Item("defect", "no_background", text, reverse("background-list", args=[site.pk]))
    if until and until < timezone.localdate():
        yield Item("defect", "expired_letter", f"Срок справки о фоне истёк {until:%d.%m.%Y}.", edit)
    elif site.background_letter and not until:
        yield Item("notice", "undated_letter", "Не указан срок действия справки о фоне.", edit)
    if site.standard == "ond-86":
        yield Item("defect", "cancelled_standard", "Выбрана отменённая методика ОНД-86.", edit)
    if site.wind_north_percent is None:
        yield Item("defect", "no_wind_rose", "Не задана роза ветров.", edit)
    kinds = {*site.zones.values_list("kind", flat=True), *site.points.values_list("kind", flat=True)}
    if not kinds & {"sanitary", "housing", "recreation"}:
        text = "Нет расчётных точек ни на границе СЗЗ, ни в жилой зоне."
        yield Item("defect", "no_points", text, reverse("site-map", args=[site.pk]))
    enterprise = site.enterprise
    details = {"адрес": enterprise.address, "ИНН": enterprise.inn, "руководитель": enterprise.head_name}
    if blank := [label for label, value in details.items() if not value]:
        text = f"Не заполнены реквизиты предприятия: {', '.join(blank)}."
        yield Item("notice", "no_details", text, reverse("enterprise-edit", args=[enterprise.pk]), True)


def text_urls(site: Site) -> dict[str, tuple[str, str]]:
    """By topic: the page that edits its text, and that text."""
    add = reverse("volumetext-add", args=[site.pk])
    stored = {row.topic: (row.get_absolute_url(), row.text.strip()) for row in site.volume_texts.all()}
    return {key: stored.get(key, (f"{add}?topic={key}", "")) for key in TOPICS}


def paper_items(site: Site, extras: VolumeExtras) -> Iterator[Item]:
    texts = text_urls(site)
    if not town_of(extras.texts.get("town", ""), site.enterprise.address, site.address):
        text = "Не указан город для титульного листа, а в адресах его нет."
        yield Item("notice", "no_town", text, texts["town"][0])
    for key, (url, text) in texts.items():
        for title in picture_titles(text):
            if extras.picture(title) is None:
                said = f"В тексте «{TOPICS[key].title}» назван рисунок «{title}», а он не приложен."
                yield Item("defect", "no_picture", said, url)
        if TOPICS[key].required and not text:
            yield Item("defect", "no_text", f"Не написан текст «{TOPICS[key].title}».", url)
    attached = {attachment.subject for attachment in extras.attachments}
    add = reverse("attachment-add", args=[site.pk])
    for subject in ("background", "growth", "releases"):
        if subject not in attached:
            text = f"Не приложен документ «{SUBJECTS[subject]}»."
            yield Item("defect", "no_attachment", text, f"{add}?subject={subject}")
