"""An administrator's pages: who has access, and inviting more."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from apps.accounts.gate import require_write, visible
from apps.accounts.models import Enterprise, Membership
from apps.common.errors import InputError
from apps.people import invitations, letters, resets, second_factor
from apps.people.forms import InvitationForm, MembershipForm, SignInRuleForm
from apps.people.models import Invitation, SignInRule
from apps.people.views.editing import edit_row
from apps.web.forms import posted_data
from apps.web.gate import Request
from apps.web.pages import page, report
from apps.web.resources import ColumnSpec, confirm_delete, rows_table


def _expiry(row: Invitation) -> str:
    return "устарела" if row.expired else f"{timezone.localtime(row.expires_at):%d.%m.%Y %H:%M}"


def _state(member: Membership) -> str:
    if member.revoked:
        return "отозван"
    return "срок истёк" if member.until and member.until < timezone.localdate() else "действует"


MEMBER_COLUMNS: list[ColumnSpec] = [
    ("Пользователь", lambda member: str(member.user)),
    ("Логин", lambda member: member.user.username),
    "role",
    ("Объекты", lambda member: member.limit_text),
    ("Доступ", _state),
    "until",
]
INVITATION_COLUMNS: list[ColumnSpec] = [
    "name",
    "role",
    ("Объекты", lambda row: row.limit_text),
    "until",
    ("Кто пригласил", lambda row: str(row.inviter)),
    ("Ссылка действует до", _expiry),
]


def member_list(request: Request, enterprise: Enterprise) -> HttpResponse:
    require_write(request.user, enterprise)
    members = visible(request.user, Membership).filter(enterprise=enterprise).select_related("user")
    invited = visible(request.user, Invitation).filter(enterprise=enterprise).select_related("inviter")
    tables = {
        "members": rows_table(Membership, members.order_by("revoked", "role", "pk"), MEMBER_COLUMNS),
        "invitations": rows_table(Invitation, invited, INVITATION_COLUMNS),
    }
    return page(request, "people/members.html", {"title": "Пользователи", "tab": "people"}, tables)


def member(request: Request, membership: Membership) -> HttpResponse:
    context = {
        "title": f"Доступ: {membership.user}",
        "tab": "people",
        "back_url": _list_url(membership.enterprise),
        "may_reset": resets.may_reset(request.user, membership.user),
        "has_second_factor": second_factor.is_set_up(membership.user),
    }
    return edit_row(request, membership, MembershipForm, "people/member.html", context)


@require_POST
def reset_link(request: Request, membership: Membership) -> HttpResponse:
    try:
        path = resets.reset_path_for_member(request.user, membership)
    except InputError as error:
        report(request, error)
        return redirect(membership)
    context = {
        "title": f"Смена пароля: {membership.user}",
        "tab": "people",
        "link": letters.address_of(request, path),
        "back_url": _list_url(membership.enterprise),
    }
    return render(request, "people/reset_link.html", context)


@require_POST
def reset_second_factor(request: Request, membership: Membership) -> HttpResponse:
    try:
        resets.remove_second_factor(request.user, membership)
    except InputError as error:
        report(request, error)
    else:
        messages.success(request, "Одноразовые коды отключены: пользователь войдёт с одним паролем.")
    return redirect(membership)


def sign_in_rule(request: Request, enterprise: Enterprise) -> HttpResponse:
    rule = SignInRule.objects.filter(enterprise=enterprise).first() or SignInRule(enterprise=enterprise)
    context = {"title": "Правила входа", "tab": "people", "back_url": _list_url(enterprise)}
    return edit_row(request, rule, SignInRuleForm, "web/edit.html", context)


def invite(request: Request, enterprise: Enterprise) -> HttpResponse:
    row = Invitation(enterprise=enterprise)
    require_write(request.user, row)
    data = posted_data(request)
    form = InvitationForm(data, instance=row, initial={"role": request.GET.get("role", row.role)})
    if not letters.can_send():
        del form.fields["email"]
    context = {"title": "Приглашение", "tab": "people", "back_url": _list_url(enterprise), "form": form}
    if form.is_valid():
        try:
            link = letters.address_of(request, invitations.invite(request.user, row))
        except InputError as error:
            form.show(error)
        else:
            sent = invitations.mail(row, link)
            return render(request, "people/invited.html", {**context, "row": row, "link": link, "sent": sent})
    return render(request, "people/invite.html", context)


def withdraw(request: Request, invitation: Invitation) -> HttpResponse:
    back_url = _list_url(invitation.enterprise)
    if request.method == "POST":
        return confirm_delete(request, invitation, back_url, "people")
    context = {
        "title": f"Приглашение: {invitation}",
        "tab": "people",
        "row": invitation,
        "back_url": back_url,
    }
    return render(request, "people/invitation.html", context)


def _list_url(enterprise: Enterprise) -> str:
    return reverse("membership-list", args=[enterprise.pk])
