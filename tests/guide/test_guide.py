import re
from html import unescape
from urllib.parse import unquote

import pytest
from django.contrib.staticfiles import finders
from django.urls import get_resolver, reverse

from apps.guide.articles import FOLDER, article_of
from apps.guide.topics import TOPICS, topic_of
from tests.conftest import ROOT


def page_routes():
    """The API has a namespace of its own, so its routes are not among these."""
    return [name for name in get_resolver().reverse_dict if isinstance(name, str) and name != "healthz"]


def test_every_page_has_a_topic():
    assert [route for route in page_routes() if not topic_of(route)] == [], "add them to apps/guide/topics.py"


def test_every_topic_is_a_file_and_explains_some_page():
    assert {page.stem for page in FOLDER.glob("*.md")} == set(TOPICS) == set(map(topic_of, page_routes()))


def test_a_name_outranks_a_pattern():
    routes = ["equipment-delete", "equipment-add", "permit-history", "site-fee"]
    assert list(map(topic_of, routes)) == ["sources", "methods", "together", "fee"]


def test_a_page_links_to_its_topic(site, ecologist, client_of):
    page = client_of(ecologist).get(reverse("mode-matrix", args=[site.pk]))
    assert 'href="/guide/modes/"' in page.text


def test_it_reads_without_signing_in_and_needs_nothing_from_outside(client, db):
    addresses = ["/guide/", *(f"/guide/{topic}/" for topic in TOPICS)]
    pages = {address: client.get(address).text for address in addresses}
    assert "350 400 ₽" in pages["/guide/fee/"]
    for address, html in pages.items():
        for link in re.findall(r'(?:href|src)="([^"]+)"', html.partition("<main")[2]):
            path, _, anchor = unquote(link).partition("#")
            if path.startswith("/static/"):
                assert finders.find(path.removeprefix("/static/")), link
            else:
                target = pages[path or address]
                assert not anchor or f'id="{anchor}"' in target, link
    assert client.get("/guide/nothing/").status_code == 404


@pytest.fixture(scope="module")
def product_text():
    files = [*ROOT.glob("templates/**/*.html"), *ROOT.glob("static/js/*.js"), *ROOT.glob("apps/**/*.py")]
    text = " ".join(file.read_text(encoding="utf-8") for file in files).lower()
    # A button such as {{ outcome|yesno:"Исправить,Записать" }} итог has two names.
    choices = re.findall(r'yesno:"(\w+),(\w+)" }}([^<]*)', text)
    return " ".join([text, *(f"{yes}{rest} {no}{rest}" for yes, no, rest in choices)])


@pytest.mark.parametrize("topic", TOPICS)
def test_the_buttons_and_pages_in_bold_exist(topic, product_text):
    names = re.findall(r"<strong>(.*?)</strong>", unescape(article_of(topic).html).replace("\n", " "))
    assert [name for name in names if name.lower() not in product_text] == []
