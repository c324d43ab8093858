"""Markup, template syntax and a formula go into every text field, and every page and export is read."""

import csv
import io
import re
import zipfile
from collections import Counter
from functools import lru_cache
from html.parser import HTMLParser
from urllib.parse import urljoin, urlsplit

import docx

from apps.accounts.models import Role
from tests.conftest import member
from tests.issued_site import HOSTILE
from tests.web.exports import text_of
from tests.web.routes import Visitor, addresses

NOT_OURS = re.compile(r"/static/|/healthz|(/api/v1)?/uploads/\d+/file/")  # an upload comes back as it was
WITH_CELLS = re.compile(r"xl/(worksheets/\w+|sharedStrings)\.xml")
FORMULA = re.compile(rb"<(\w+:)?f[ />]")
MOST_OF_A_KIND = 2  # of links that differ only in their numbers


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.names, self.links, self.pieces = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.names |= {tag, *dict(attributes)}
        self.links += [
            value for name, value in attributes if name in ("href", "hx-get", "data-url") and value
        ]

    def handle_data(self, data):
        self.pieces.append(data)


page_of = lru_cache(maxsize=1)(Page)  # it is read for its text, and then for its links


def read(answer):
    """Fails if the text has become anything else. Returns the kind of file, and its text."""
    kind, data = answer.get("Content-Type", "").partition(";")[0], answer.body
    assert "<q7" not in "".join(answer.headers.values())
    if kind == "text/html":
        page = page_of(answer.text)
        assert not {"q7", "q8"} & page.names
        return "html", "".join(page.pieces)
    if kind == "text/csv":
        cells = [
            cell for row in csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=";") for cell in row
        ]
        assert not [cell for cell in cells if cell.startswith("=1+")]
        return "csv", "\n".join(cells)
    if data.startswith((b"<?xml", b"<svg")):
        assert b"<q7" not in data
        return "xml", text_of(data)
    if kind.endswith("sheet"):
        book = zipfile.ZipFile(io.BytesIO(data))
        parts = [book.read(name) for name in book.namelist() if WITH_CELLS.match(name)]
        assert not any(map(FORMULA.search, parts))
        return "xlsx", "\n".join(text_of(part, "part.xml") for part in parts)
    if kind.endswith("document"):
        assert b"<q7" not in zipfile.ZipFile(io.BytesIO(data)).read("word/document.xml")
        return "docx", "\n".join(paragraph.text for paragraph in docx.Document(io.BytesIO(data)).paragraphs)
    return kind.rpartition("/")[2], text_of(data).replace('\\"', '"')


def test_it_is_still_text_everywhere(issued_site, walking):
    enterprise, author, _ = issued_site
    whole, faults = set(), []
    for user in (author, member("regulator", enterprise, Role.REGULATOR)):
        visitor, waiting = Visitor(user), [one.url for one in addresses(enterprise)]
        seen, linked, kinds = set(), set(), Counter()
        while waiting:
            url = waiting.pop()
            kind = "".join(letter for letter in url if not letter.isdigit())
            if url in seen or kinds[kind] >= MOST_OF_A_KIND or NOT_OURS.match(url):
                continue
            seen.add(url)
            kinds[kind] += 1
            answer = visitor.get(url)
            try:
                assert answer.status_code < (400 if url in linked else 500), "a dead link or a crash"
                form, text = read(answer)
                for sign in ("q8=49", "&lt;q7"):  # of a template that was run, and of markup escaped twice
                    assert text.find(sign) < 0, text[: text.find(sign) + 10][-50:]
            except AssertionError as error:
                faults.append(f"{user.username} {url}: {error}")
                continue
            whole |= {form} if HOSTILE in text else set()
            for link in page_of(answer.text).links if form == "html" else ():
                if not urlsplit(link).scheme:
                    waiting.append(urljoin(url, link).partition("#")[0])
                    linked.add(waiting[-1])
    assert not faults, "\n".join(faults)
    assert whole >= {"html", "csv", "xlsx", "docx", "pdf", "json", "xml", "zip"}
