"""Enterprises, their members and invitations."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts import writes
from apps.accounts.gate import memberships, require_founder
from apps.accounts.models import Enterprise, Membership, Owned
from apps.api.history import HasHistory
from apps.api.resources.fleet import EnterpriseSites
from apps.api.resources.reports import EnterpriseReports
from apps.api.rows import Creates, Deletes, Endpoint, Updates, answer
from apps.common.validation import Record
from apps.people import invitations, letters
from apps.people.models import Invitation
from apps.reference.records import Group, Substance
from apps.reference.services import groups_of, substances_of


class Directory(Record):
    substances: list[Substance]
    groups: list[Group]


class Access(Record):
    enterprise: int
    role: str


class Account(Record):
    username: str
    name: str
    access: list[Access]


class Accounts(Endpoint):
    @extend_schema(summary="Владелец токена и его роли", responses=Account)
    @action(detail=False)
    def me(self, request: Request) -> Response:
        access = [Access(**row) for row in memberships(self.user).values("enterprise", "role")]
        return answer(Account(username=self.user.username, name=str(self.user), access=access))


class Enterprises(EnterpriseSites, EnterpriseReports, Creates, Updates, HasHistory):
    model = Enterprise

    def add(self, values: dict[str, Any]) -> Owned:
        require_founder(self.user)
        return writes.found(self.user, Enterprise(**values))

    @extend_schema(summary="Справочник веществ и групп с изменениями предприятия", responses=Directory)
    @action(detail=True)
    def directory(self, request: Request, pk: int) -> Response:
        enterprise = self.get_object()
        substances, groups = substances_of(enterprise).values(), groups_of(enterprise).values()
        return answer(Directory(substances=list(substances), groups=list(groups)))


class Memberships(Updates, HasHistory):
    model = Membership
    fixed = ("enterprise",)
    related = ("user",)
    extra = {
        "username": serializers.CharField(source="user.username", read_only=True),
        "name": serializers.CharField(source="user", read_only=True),
    }


class Invitations(Creates, Deletes):
    model = Invitation
    answers_with_secret = True
    extra = {
        "expires_at": serializers.DateTimeField(read_only=True),
        "link": serializers.CharField(
            read_only=True, allow_null=True, help_text="Только в ответе на создание."
        ),
        "mailed": serializers.BooleanField(
            read_only=True, allow_null=True, help_text="Ушло ли тогда письмо."
        ),
    }

    def save(self, row: Any) -> Owned:
        row.link = letters.address_of(self.request, invitations.invite(self.user, row))
        row.mailed = invitations.mail(row, row.link)
        return row
