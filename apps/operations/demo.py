"""The demo's enterprises and logins."""

import json
import secrets
from pathlib import Path

from django.conf import settings
from django.db import transaction

from apps.accounts.gate import visible
from apps.accounts.models import Enterprise, Membership, Role, User
from apps.common.errors import InputError, located
from apps.common.files import read_json
from apps.exchange.archive.reading import read_archive
from apps.exchange.archive.services import import_site
from apps.inventory.models import Site
from apps.inventory.records import EnterpriseRecord
from apps.jobs.models import ACTIVE
from apps.jobs.services import jobs_of
from apps.review.services import start_issue

LOGINS = {
    "ecologist": "эколог: вводит данные, считает, выпускает том",
    "regulator": "инспектор: только просмотр",
    "admin": "администратор: пользователи и реквизиты",
    "neighbour": "эколог другого предприятия",
}
STAFF = {"ecologist": Role.ECOLOGIST, "regulator": Role.REGULATOR, "admin": Role.ADMINISTRATOR}
NEIGHBOUR_SITE = Path(__file__).with_name("neighbour.json")


def ensure_demo(volumes: bool = True) -> dict[str, str | None]:
    """Loads the demo once, all or nothing. Returns each login's password; None if its user has changed it."""
    kept = settings.DATA_DIR / "demo-passwords.json"
    if not User.objects.exists():
        passwords = {name: secrets.token_hex(8) for name in LOGINS}
        kept.touch(mode=0o600)
        kept.write_text(json.dumps(passwords))
        _load(passwords, volumes)
        return dict(passwords)
    users = User.objects.in_bulk(LOGINS, field_name="username")
    if not kept.exists() or len(users) < len(LOGINS):
        raise InputError(
            "в этой базе уже есть пользователи, и демонстрационные данные в неё не загружаются: "
            "запустите predel serve или уберите переменные PREDEL_DATA_DIR и DATABASE_URL"
        )
    with located(kept):
        passwords = read_json(kept)
    return {name: word if users[name].check_password(word) else None for name, word in passwords.items()}


def is_issuing() -> bool:
    user = User.objects.get(username="ecologist")
    return any(jobs_of(user, site).filter(kind="issue", status__in=ACTIVE) for site in visible(user, Site))


@transaction.atomic
def _load(passwords: dict[str, str], volumes: bool) -> None:
    users = {name: User.objects.create_user(name, password=word) for name, word in passwords.items()}
    for path in sorted((settings.BASE_DIR / "fixtures" / "demo").glob("*.json")):
        site = _load_site(path, users["ecologist"], {users[name]: role for name, role in STAFF.items()})
        if volumes:  # by the workers, so that the demo opens at once
            start_issue(users["ecologist"], site, "Демонстрационный том")
    _load_site(NEIGHBOUR_SITE, users["neighbour"], {users["neighbour"]: Role.ECOLOGIST})


def _load_site(path: Path, author: User, members: dict[User, Role]) -> Site:
    archive = read_archive(path)
    return import_site(author, _enterprise(archive.snapshot.enterprise, members), archive).site


def _enterprise(record: EnterpriseRecord, members: dict[User, Role]) -> Enterprise:
    enterprise, _ = Enterprise.objects.get_or_create(name=record.name, defaults=record.model_dump())
    for user, role in members.items():
        Membership.objects.get_or_create(enterprise=enterprise, user=user, role=role)
    return enterprise
