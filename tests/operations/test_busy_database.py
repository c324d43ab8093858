"""SQLite's one write lock, and a request that is in hand when the server is told to stop."""

import socket
import sqlite3
from contextlib import closing
from unittest import mock

import pytest
from django.db import OperationalError

from apps.accounts.models import Token
from tests.installation import Installation, wait_for
from tests.operations.inside import Inside


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("busy")).migrated() as one:
        yield one


@pytest.mark.process
def test_a_snapshot_and_an_archive_are_read_while_another_holds_the_lock(installation):
    with Inside(installation) as inside:
        site = inside.make_empty_site()
        with closing(sqlite3.connect(installation.data_dir / "predel.sqlite3")) as writer:
            writer.execute("BEGIN IMMEDIATE")
            assert "Пустая площадка".encode() in inside.archive_of(site)


@pytest.mark.process
def test_a_request_in_hand_is_answered_before_the_server_stops(installation):
    server = installation.spawn("web", "--port", installation.port)
    wait_for(installation.health, installation.log)
    with socket.create_connection(("127.0.0.1", installation.port)) as link:
        link.sendall(b"POST /api/v1/sites/ HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n")
        link.sendall(b"Expect: 100-continue\r\n\r\n")
        assert link.recv(1000).startswith(b"HTTP/1.1 100")
        server.terminate()
        wait_for(lambda: "web server stopping" in installation.log())
        link.sendall(b"{}")
        assert link.recv(1000).startswith(b"HTTP/1.1 401")
    assert server.wait() == 0


def test_a_long_wait_is_told_in_words(ecologist, site, client_of):
    client, headers = client_of(ecologist), {"Authorization": f"Token {Token.issue(ecologist)}"}
    with mock.patch("django.db.models.Model.save", side_effect=OperationalError("database is locked")):
        page = client.post(f"/sites/{site.pk}/workshops/add/", {"number": "7", "name": "Цех"})
        answer = client.patch(
            f"/api/v1/sites/{site.pk}/", {"name": "Другая"}, "application/json", headers=headers
        )
    assert (page.status_code, answer.status_code) == (503, 503)
    assert "Ничего не сохранено" in page.text
    assert "Ничего не сохранено" in answer.json()["detail"]
