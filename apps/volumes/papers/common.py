"""What the documents beside the volume have in common: the title page, the particulars, the last annexes."""

from collections.abc import Collection
from dataclasses import replace

from apps.documents.model import Row, Scan, Section, TitlePage
from apps.volumes.sections import front, marks
from apps.volumes.sections.facts import Facts
from apps.volumes.topics import SUBJECTS


def title_page(facts: Facts, period: str = "") -> TitlePage:
    site = facts.site
    lines = [
        site.name,
        site.address,
        site.code and f"Код объекта ОНВ {site.code}",
        period,
        "Рабочий экземпляр" if facts.working else "",
    ]
    return replace(front.title_page(facts), subtitle="\n".join(filter(None, lines)))


def author(facts: Facts) -> str:
    return facts.site.developer or facts.snapshot.enterprise.name


def enterprise_rows(facts: Facts) -> list[Row]:
    enterprise = facts.snapshot.enterprise
    details = {
        "Предприятие": enterprise.name,
        "Адрес предприятия": enterprise.address,
        "ИНН": enterprise.inn,
        "ОГРН": enterprise.ogrn,
    }
    return [[label, value] for label, value in details.items() if value]


def site_rows(facts: Facts) -> list[tuple[str, str]]:
    site = facts.site
    return [
        ("Объект", site.name),
        ("Место нахождения объекта", site.address or "не указано"),
        ("Категория объекта", site.category),
        ("Код объекта ОНВ", site.code or "не указан"),
    ]


def scans(facts: Facts, subjects: Collection[str], letter: str) -> list[Section]:
    """The attached documents on these subjects, as one annex."""
    chosen = [
        one for subject in SUBJECTS if subject in subjects for one in facts.scans if one.subject == subject
    ]
    copies = [
        Section(
            f"scan-{index}",
            one.title,
            [Scan(facts.extras.content(one))],
            number=f"{letter}.{index}",
            level=2,
            new_page=True,
        )
        for index, one in enumerate(chosen, 1)
    ]
    heading = Section("scans", "Копии документов", number=f"Приложение {letter}", new_page=True)
    return [heading, *copies] if copies else []


def marks_annex(facts: Facts, letter: str) -> list[Section]:
    """Built last, when every sign has been given."""
    return marks.annex(facts, f"Приложение {letter}")
