import datetime

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from apps.accounts import log, writes
from apps.accounts.gate import visible
from apps.accounts.models import Change, Membership
from apps.common.errors import InputError, Problem
from apps.inventory.models import Cleaning, Equipment, Measure, Site, Source, Workshop
from apps.reporting.models import Period


def test_only_staff_of_the_enterprise_see_and_change_a_draft(source, regulator, neighbour, administrator):
    assert list(visible(administrator, Source)) == [source]
    for outsider in (regulator, neighbour):
        assert not visible(outsider, Source).exists()
        for write in (writes.save, writes.delete):
            with pytest.raises(PermissionDenied):
                write(outsider, source)


def test_access_lasts_through_its_end_date_and_stops_when_revoked(site, regulator):
    Period.objects.create(site=site, year=2026, quarter=1, closed=True)
    today, access = timezone.localdate(), Membership.objects.filter(user=regulator)
    access.update(until=today)
    assert visible(regulator, Site).exists()
    access.update(until=today - datetime.timedelta(days=1))
    assert not visible(regulator, Site).exists()
    access.update(until=None, revoked=True)
    assert not visible(regulator, Site).exists()


def test_a_change_is_logged_with_who_before_and_after(source, administrator):
    source.height_m = 12
    writes.save(administrator, source)
    change = log.history_of(source).first()
    assert (change.author, change.before["height_m"], change.after["height_m"]) == ("administrator", 10, 12)
    assert (source.stamps["height_m"]["by"], source.stamps["x_m"]["by"]) == ("administrator", "ecologist")


def test_saving_without_a_change_logs_nothing(source, ecologist):
    count = Change.objects.count()
    assert writes.save(ecologist, Source.objects.get()).version == 1
    assert Change.objects.count() == count


def test_the_second_of_two_editors_is_stopped(source, ecologist):
    first, second = Source.objects.get(), Source.objects.get()
    first.height_m, second.name = 20, "Другое имя"
    writes.save(ecologist, first)
    with pytest.raises(writes.Conflict):
        writes.save(ecologist, second)
    assert Source.objects.get().height_m == 20


def test_a_taken_number_is_an_error_of_that_field(source, ecologist):
    with pytest.raises(InputError) as caught:
        writes.save(ecologist, Source(site=source.site, number="0001"))
    assert caught.value.problems == [Problem("number", "источник с таким номером уже есть")]


def test_a_link_cannot_leave_its_site(source, ecologist):
    other = Site.objects.get()
    other.pk, other._state.adding = None, True
    source.workshop = writes.save(
        ecologist, Workshop(site=writes.save(ecologist, other), number="1", name="Цех")
    )
    with pytest.raises(InputError, match="workshop: такой записи нет"):
        writes.save(ecologist, source)


def test_a_deleted_source_is_restored_with_all_that_belonged_to_it(boiler, source, ecologist):
    writes.save(ecologist, Cleaning(equipment=boiler, name="Фильтр", code="0301", actual_percent=50))
    writes.save(ecologist, Measure(site=source.site, source=source, name="Закрыть", kind="close", year=2028))
    models = (Source, Equipment, Cleaning, Measure)
    before = [list(model.objects.values()) for model in models]
    change = Change.objects.get(pk=writes.delete(ecologist, source).pk)
    assert not Equipment.objects.exists()
    writes.restore(ecologist, change)
    assert [list(model.objects.values()) for model in models] == before
    with pytest.raises(InputError, match="уже восстановлена"):
        writes.restore(ecologist, change)


def test_a_workshop_goes_only_with_its_site_and_comes_back_with_its_sources(site, source, administrator):
    source.workshop = writes.save(administrator, Workshop(site=site, number="1", name="Котельная"))
    writes.save(administrator, source)
    writes.save(administrator, Measure(site=site, source=source, name="Закрыть", kind="close", year=2028))
    with pytest.raises(InputError, match=r"удалить нельзя.*0001 Труба"):
        writes.delete(administrator, source.workshop)
    models = (Site, Workshop, Source, Measure)
    before = [list(model.objects.values()) for model in models]
    writes.restore(administrator, Change.objects.get(pk=writes.delete(administrator, site).pk))
    assert [list(model.objects.values()) for model in models] == before
