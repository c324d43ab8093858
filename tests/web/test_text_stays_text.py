"""Markup, template syntax and a formula go into every text field, and every page and export is read."""

import csv
import io
import re
import zipfile
from html.parser import HTMLParser
from urllib.parse import urljoin, urlsplit

import docx
import openpyxl

from apps.accounts.models import Enterprise, Role, User
from tests.conftest import member
from tests.full_site import fill_site
from tests.web.exports import text_of
from tests.web.routes import Visitor, addresses

# Short enough for most fields to hold it whole; the shortest hold its formula and its tag.
HOSTILE = """=1+"'><q7 q8={{7*7}}>{%x%}&lt;_{a}"""
NOT_OURS = re.compile(r"/static/|/healthz|(/api/v1)?/uploads/\d+/file/")  # an upload comes back as it was
MOST_OF_A_KIND = 2  # of links that differ only in their numbers


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.names, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.names |= {tag, *dict(attributes)}
        self.links += [
            value for name, value in attributes if name in ("href", "hx-get", "data-url") and value
        ]

    def handle_data(self, data):
        self.text += data


def read(answer):
    """Fails if the text has become anything else. Returns the kind of file, and its text."""
    kind, data = answer.get("Content-Type", "").partition(";")[0], answer.body
    assert "<q7" not in "".join(answer.headers.values())
    if kind == "text/html":
        page = Page(answer.text)
        assert not {"q7", "q8"} & page.names
        return "html", page.text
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
        cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(data)) for row in sheet for cell in row]
        assert not [cell for cell in cells if cell.data_type == "f"]
        return "xlsx", "\n".join(str(cell.value) for cell in cells)
    if kind.endswith("document"):
        assert b"<q7" not in zipfile.ZipFile(io.BytesIO(data)).read("word/document.xml")
        return "docx", "\n".join(paragraph.text for paragraph in docx.Document(io.BytesIO(data)).paragraphs)
    return kind.rpartition("/")[2], text_of(data).replace('\\"', '"')


def test_it_is_still_text_everywhere(db, settings):
    settings.API_REQUESTS_A_MINUTE = 10**6
    names = dict.fromkeys(["name", "address", "head_position", "head_name"], HOSTILE)
    enterprise = Enterprise.objects.create(**names)
    author = member("author", enterprise, Role.ADMINISTRATOR)
    User.objects.update(first_name=HOSTILE, last_name=HOSTILE)
    author.refresh_from_db()
    fill_site(author, enterprise, HOSTILE)
    whole, faults = set(), []
    for user in (author, member("regulator", enterprise, Role.REGULATOR)):
        visitor, waiting, seen, kinds = Visitor(user), [one.url for one in addresses(enterprise)], set(), []
        linked = set()
        while waiting:
            url = waiting.pop()
            kind = "".join(letter for letter in url if not letter.isdigit())
            if url in seen or kinds.count(kind) >= MOST_OF_A_KIND or NOT_OURS.match(url):
                continue
            seen.add(url)
            kinds.append(kind)
            answer = visitor.get(url)
            try:
                assert answer.status_code < (400 if url in linked else 500), "a dead link or a crash"
                form, text = read(answer)
                assert not re.findall(".{0,40}(?:q8=49|&lt;q7)", text)
            except AssertionError as error:
                faults.append(f"{user.username} {url}: {error}")
                continue
            whole |= {form} if HOSTILE in text else set()
            for link in Page(answer.text).links if form == "html" else ():
                if not urlsplit(link).scheme:
                    waiting.append(urljoin(url, link).partition("#")[0])
                    linked.add(waiting[-1])
    assert not faults, "\n".join(faults)
    assert whole >= {"html", "csv", "xlsx", "docx", "pdf", "json", "xml", "zip"}
