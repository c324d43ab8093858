"""A member who is limited to some branches or sites."""

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import resolve, reverse

from apps.accounts import log, writes
from apps.accounts.gate import may_write, role_in, visible
from apps.accounts.models import Change, Role, User
from apps.common.errors import InputError
from apps.drafting.services import create_variant
from apps.exchange.archive.reading import parse_archive
from apps.exchange.archive.services import export_site, import_site
from apps.inventory.models import Equipment, Material, Site, Source
from apps.inventory.site_copies import copy_site
from apps.jobs.models import Job
from apps.jobs.services import start
from apps.people import invitations
from apps.people.models import Invitation
from apps.reference.models import OwnSubstance
from apps.web.gate import owned_models
from tests.conftest import member
from tests.full_site import GAS, free_texts
from tests.web.exports import text_in
from tests.web.routes import Visitor, addresses

pytestmark = pytest.mark.slow
HIDDEN = "Закрыто55"
WITHOUT_DATA = ("/api/v1/schema/", "/api/v1/docs/", "/api/v1/methods/", "/guide/")  # and slow to make


def limit(administrator, user, **values):
    row = user.memberships.get()
    for name, value in values.items():
        setattr(row, name, value)
    writes.save(administrator, row)
    user.refresh_from_db()
    return user


@pytest.fixture
def north(site, source, ecologist):
    return copy_site(ecologist, site, "ГРС-1", branch="Север")


@pytest.fixture
def limited(administrator, enterprise, north):
    return limit(administrator, member("limited", enterprise, Role.ECOLOGIST), branches=["Север"])


def test_the_gate_gives_the_branch_the_named_sites_and_their_variants(
    limited, north, site, source, ecologist, administrator
):
    own, other = (create_variant(ecologist, one, "Вариант") for one in (north, site))
    assert set(visible(limited, Site)) == {north, own}
    assert {row.site for row in visible(limited, Source)} == {north, own}
    assert (role_in(limited, source), role_in(limited, north)) == (None, Role.ECOLOGIST)
    assert set(visible(limited, Change)) & set(log.history_of(site)) == set()
    assert set(visible(limited, Change)) >= set(log.history_of(north))
    limit(administrator, limited, branches=[], sites=[site.pk])
    assert set(visible(limited, Site)) == {site, other}
    assert visible(ecologist, Site).count() == 4


def test_the_enterprise_says_that_it_is_shown_in_part(limited, ecologist, enterprise, client_of):
    url = reverse("enterprise-reporting", args=[enterprise.pk])
    told = ["часть объектов" in client_of(user).get(url).text for user in (limited, ecologist)]
    assert told == [True, False]


def test_an_ordinary_member_costs_no_further_query(limited, ecologist, django_assert_num_queries):
    with django_assert_num_queries(1):
        list(visible(ecologist, Source))


def test_a_limit_acts_at_once_even_on_a_user_who_was_read_before_it(ecologist, administrator, site, north):
    limit(administrator, User.objects.get(pk=ecologist.pk), sites=[north.pk])
    assert site not in visible(ecologist, Site)
    assert not may_write(ecologist, site)


def test_deleting_the_last_named_site_widens_nothing(limited, administrator, north, client_of):
    limit(administrator, limited, branches=[], sites=[north.pk])
    writes.delete(administrator, north)
    assert not visible(limited, Site).exists()
    page = client_of(administrator).get(limited.memberships.get().get_absolute_url()).text
    assert f'value="{north.pk}" checked> удалённый объект' in page


def test_the_member_cannot_widen_the_access(limited, north, site, administrator):
    own = limited.memberships.get()
    own.branches = []
    site.branch = "Север"
    for row in (own, site, Invitation(enterprise=site.enterprise, name="Себе")):
        with pytest.raises(PermissionDenied):
            writes.save(limited, row)
    with pytest.raises(PermissionDenied):
        copy_site(limited, site, "Копия", branch="Север")
    with pytest.raises(InputError, match="открытых вам филиалов: «Север»"):
        copy_site(limited, north, "Копия", branch="Юг")
    assert copy_site(limited, north, "Копия") in visible(limited, Site)
    assert import_site(limited, site.enterprise, parse_archive(export_site(site).data)).site.branch == "Север"
    north.branch = "Юг"
    with pytest.raises(InputError, match="филиал объекта меняет"):
        writes.save(limited, north)
    with pytest.raises(InputError, match="нельзя ограничить"):
        limit(administrator, limited, role=Role.ADMINISTRATOR)


@pytest.mark.parametrize(
    "values", [{"sites": [10**6]}, {"sites": ["1"]}, {"branches": "Юг"}, {"branches": [" "]}]
)
def test_a_wrong_limit_is_refused(administrator, ecologist, values):
    with pytest.raises(InputError) as refusal:
        limit(administrator, ecologist, **values)
    assert [problem.place for problem in refusal.value.problems] == list(values)


def test_what_is_shared_changes_only_if_it_reaches_no_other_site(limited, north, source, ecologist):
    gas = writes.save(limited, Material(enterprise=north.enterprise, kind="gas", name="Газ", inputs=GAS))
    leaks = {"composition": "gas", "gas": "Газ", "hours_year": 8760, "count": 4, "pressure_mpa": 1.6}
    valves = {"name": "Краны", "method": "leaks-valve-bodies", "inputs": leaks | {"pressure_kind": "gauge"}}
    writes.save(limited, Equipment(source=north.sources.get(), **valves))
    assert may_write(limited, gas)
    writes.save(ecologist, Equipment(source=source, **valves))
    gas.name = "Другое название"
    assert not may_write(limited, gas)
    assert not may_write(limited, OwnSubstance(enterprise=north.enterprise, code="0301"))
    assert gas in visible(limited, Material)


def test_jobs_follow_their_sites(limited, north, site, ecologist, administrator):
    hidden, shown = (start(ecologist, one, "run") for one in (site, north))
    theirs, own = (start(user, north.enterprise, "run", by=user.pk) for user in (ecologist, limited))
    assert set(visible(limited, Job)) == {shown, own}
    assert not any(may_write(limited, job) for job in (hidden, theirs))
    limit(administrator, limited, branches=["Юг"])
    assert not visible(limited, Job).exists()


def test_an_invitation_carries_its_limit(administrator, north, site, client_of):
    url = reverse("invitation-add", args=[site.enterprise_id])
    sent = {"name": "Иванов", "role": "regulator", "branches": ["Север"], "sites": [site.pk]}
    secret = client_of(administrator).post(url, sent).context["link"].split("/")[-2]
    joined = invitations.accept(secret, User(username="new"))
    assert (joined.branches, joined.sites) == (["Север"], [site.pk])
    assert joined.limit_text == "филиал «Север»; Площадка"
    link = invitations.invite(
        administrator, Invitation(enterprise=site.enterprise, name="П", sites=[north.pk])
    )
    writes.delete(administrator, north)
    with pytest.raises(InputError, match="удалены"):
        invitations.accept(link.split("/")[-2], User(username="late"))


def hide(site):
    """Marks every name that belongs to the site, in its rows, its history and its jobs."""
    for model in owned_models().values():
        names = {field.name for field in free_texts(model)} & {"name", "note", "title", "branch"}
        if model.site_path() and names:
            model.objects.update(**dict.fromkeys(names, HIDDEN))
    Change.objects.filter(path__contains="/site:").update(label=HIDDEN)
    Job.objects.update(subject_name=HIDDEN)


def test_no_route_shows_or_changes_a_site_outside_the_limit(issued_site, settings):
    settings.API_REQUESTS_A_MINUTE = 10**6
    enterprise, administrator, site = issued_site
    hide(site)
    walk = [address for address in addresses(enterprise) if not address.url.startswith(WITHOUT_DATA)]
    inspector = member("inspector", enterprise, Role.REGULATOR)
    named = {row for address in walk for row in address.rows}
    issued = {row for row in named if visible(inspector, type(row)).contains(row)}
    own = writes.save(administrator, Site(enterprise=enterprise, name="Своя ГРС", branch="Север"))
    ecologist, regulator = (
        Visitor(limit(administrator, member(role, enterprise, role), branches=["Север"]))
        for role in (Role.ECOLOGIST, Role.REGULATOR)
    )
    owner, faults, telling, opened, routes = Visitor(administrator), [], 0, 0, set()
    for address in reversed(walk):
        closed = any(is_closed(row) for row in address.rows)
        match, tries = resolve(address.url), []
        # A regulator is sent only where one without a limit would be answered.
        is_for_regulators = address.is_api or not address.rows or hasattr(match.func, "for_regulators")
        if is_for_regulators and issued.issuperset(address.rows):
            tries.append((regulator, "GET", None))
        if (match.route, closed) not in routes:  # one row of a route is as good as another
            routes.add((match.route, closed))
            tries.append((ecologist, "GET", None))
            if closed:
                methods = getattr(match.func, "actions", ["post"])
                tries += [(ecologist, one.upper(), None) for one in methods if one not in ("get", "head")]
            elif address.is_api and address.model and address.model.site_path():
                # The first row of the list, sent back, would make another one under the hidden site.
                body = owner.body_for(address)
                telling += HIDDEN in str(body)
                tries += [(ecologist, "POST", body)] if body and address.model is not Site else []
            elif not address.is_api and not address.url.startswith("/account/"):
                # A page ignores what it does not know, so it is asked every way of naming the site at once.
                asked = dict.fromkeys(("site", "sites", "s", "model"), site.pk)
                asked |= {"find": HIDDEN[:-1], "q": HIDDEN[:-1], "year": 2026}
                tries += [(ecologist, method, asked) for method in ("GET", "POST")]
        for visitor, method, sent in tries:
            with visitor.asking(method, address.url, sent) as answer:
                status, text = answer.status_code, text_in(answer)
                opened += own.name in text
                crashed = status >= 500 and address.url != "/healthz"
                wrote = answer.written and (closed or address.is_api)
                if crashed or wrote or HIDDEN in text or (closed and status not in (404, 405)):
                    faults.append(f"{visitor.user} {method} {address.url}: {status}")
    assert not faults, "\n".join(faults)
    # The lists do name the site to others, and the member's own site to the member.
    assert telling > 10
    assert opened > 3


def is_closed(row):
    if isinstance(row, Change):
        return "/site:" in row.path
    return bool(row.site_path()) or isinstance(row, Job)
