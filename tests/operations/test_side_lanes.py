"""A busy worker of a real installation makes room for a short job."""

import pytest

pytestmark = [pytest.mark.process, pytest.mark.database]


def test_a_short_job_does_not_wait_behind_runs_that_prove_long(watch, inside):
    slow = [watch.start("test-gated-short", number=number) for number in range(3)]
    watch.until(lambda: all(inside.job(pk).status == "running" for pk in slow))
    watch.done_once(inside.start("test-quick"))
    assert sorted(inside.job(pk).status for pk in slow) == ["queued", "running", "running"]
    watch.open()
    assert [watch.done_once(pk).attempts for pk in slow] == [1, 1, 1]
