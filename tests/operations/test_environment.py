"""Addresses, proxies and systems that the installation has to agree with."""

import runpy
import subprocess
import sys

import pytest
import trustme
from kombu import Connection
from kombu.exceptions import OperationalError

from apps.common.errors import InputError
from apps.operations.proxies import client_address
from config import environment
from tests.installation import ROOT, free_port, wait_for

# The registry of the zone .рф gives this spelling for its own example.
PUNYCODE = "xn--e1afmkfd.xn--p1ai"


def security_settings(monkeypatch, **variables):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    return runpy.run_path(str(ROOT / "config/settings/security.py"))


@pytest.mark.parametrize(
    ("typed", "host", "origin"),
    [
        ("https://Пример.рф/", PUNYCODE, f"https://{PUNYCODE}"),
        ("https://пример.рф:443", PUNYCODE, f"https://{PUNYCODE}"),
        ("http://predel.example.org:8080", "predel.example.org", "http://predel.example.org:8080"),
        ("http://[2001:db8::1]:81", "[2001:db8::1]", "http://[2001:db8::1]:81"),
    ],
)
def test_the_address_is_taken_as_a_browser_sends_it(monkeypatch, client, db, settings, typed, host, origin):
    found = security_settings(monkeypatch, PREDEL_URL=typed)
    assert found["CSRF_TRUSTED_ORIGINS"] == [origin]
    settings.ALLOWED_HOSTS = found["ALLOWED_HOSTS"]
    assert client.get("/login/", headers={"Host": host}).status_code == 200


def test_an_empty_variable_is_unset_and_a_wrong_one_is_named(monkeypatch):
    for name in ("PREDEL_TIME_ZONE", "PREDEL_URL", "PREDEL_PROXIES"):
        monkeypatch.setenv(name, "")
    environment.check()
    assert environment.time_zone() == "Europe/Moscow"
    with pytest.raises(InputError, match="PREDEL_PROXIES"):
        security_settings(monkeypatch, PREDEL_PROXIES="два")


@pytest.mark.parametrize(
    ("proxies", "peer", "header", "client"),
    [
        (0, "192.0.2.7", "198.51.100.1", "192.0.2.7"),  # nobody vouches for the header
        (0, "127.0.0.1", "198.51.100.1, 192.0.2.7", "192.0.2.7"),  # a proxy on the server itself
        (0, "127.0.0.1", "192.0.2.7, ::1", "192.0.2.7"),  # and two of them
        (1, "172.18.0.1", "198.51.100.1, 192.0.2.7", "192.0.2.7"),
        (2, "172.18.0.1", "198.51.100.1, 192.0.2.7, 10.0.0.2", "192.0.2.7"),
        (1, "::ffff:172.18.0.1", "::ffff:192.0.2.7", "192.0.2.7"),
        (1, "172.18.0.1", "192.0.2.7:51000", "192.0.2.7"),
        (1, "172.18.0.1", "[2001:db8::7]:51000", "2001:db8::7"),
        (1, "172.18.0.1", "2001:db8::7", "2001:db8::7"),
        (1, "172.18.0.1", "unknown", "172.18.0.1"),
        (2, "172.18.0.1", "", "172.18.0.1"),
    ],
)
def test_the_client_behind_proxies(settings, proxies, peer, header, client):
    settings.PROXY_COUNT, settings.PUBLIC_URL = proxies, "http://predel.example.org"
    assert client_address(peer, header) == client


def test_a_stranger_behind_the_same_proxy_locks_only_themselves(settings, client, ecologist):
    settings.PROXY_COUNT = 1

    def status(address):
        wrong = {"username": "ecologist", "password": "wrong"}
        return client.post("/login/", wrong, headers={"X-Forwarded-For": address}).status_code

    assert [status("::ffff:192.0.2.7") for _ in range(5)][-1] == 429
    assert (status("::ffff:192.0.2.8"), status("unknown")) == (200, 200)


def test_the_embedded_broker_needs_no_file_locks(tmp_path):
    """Kombu's own transport takes them from fcntl, and on Windows from a package that we do not install."""
    script = """
import sys
sys.modules["kombu.transport.filesystem"] = sys.modules["fcntl"] = None
from kombu import Connection
options = {"data_folder_in": sys.argv[1], "data_folder_out": sys.argv[1]}
ours = "apps.jobs.transport:Transport"
link = Connection("filesystem://localhost", transport=ours, transport_options=options)
link.SimpleQueue("short").put("hello")
print(link.SimpleQueue("short").get(timeout=60).payload)
"""
    done = subprocess.run([sys.executable, "-c", script, tmp_path], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "hello\n", done.stderr


@pytest.mark.database
@pytest.mark.services
def test_rediss_checks_the_certificate(tmp_path, monkeypatch):
    authority, port = trustme.CA(), free_port()
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    authority.issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(tmp_path / "server.pem")
    options = "--tls-cert-file server.pem --tls-key-file server.pem --tls-auth-clients no --bind 127.0.0.1"

    def connects(address):
        monkeypatch.setenv("REDIS_URL", address)
        try:
            with Connection(environment.redis_url()) as link:
                link.ensure_connection(max_retries=0)
        except OperationalError:
            return False
        return True

    command = ["redis-server", "--port", "0", "--tls-port", str(port), *options.split()]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as server:
        try:
            trusting = f"?ssl_ca_certs={tmp_path / 'authority.pem'}"
            wait_for(lambda: connects(f"rediss://localhost:{port}/0{trusting}"))
            assert not connects(f"rediss://localhost:{port}/0")  # an unknown authority
            assert not connects(f"rediss://127.0.0.1:{port}/0{trusting}")  # another name
        finally:
            server.kill()
