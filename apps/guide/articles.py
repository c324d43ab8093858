"""Turns a topic's Markdown into HTML. Its links are relative, so the files also read in the repository."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.templatetags.static import static
from django.urls import reverse
from markdown_it import MarkdownIt
from markdown_it.token import Token

FOLDER = Path(__file__).parent / "pages"
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


class GuideArticle(NamedTuple):
    topic: str
    title: str
    sections: list[tuple[str, str]]  # the anchor and the heading of each
    html: str


@cache
def article_of(topic: str) -> GuideArticle:
    title, _, text = (FOLDER / f"{topic}.md").read_text(encoding="utf-8").partition("\n")
    tokens, sections = _MARKDOWN.parse(text), []
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            heading = tokens[index + 1].content
            anchor = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
            token.attrSet("id", anchor)
            sections.append((anchor, heading))
        for child in token.children or []:
            _point_to_the_application(child)
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    return GuideArticle(topic, title.removeprefix("# "), sections, html)


def _point_to_the_application(token: Token) -> None:
    if token.type == "image":
        token.attrSet("src", static(str(token.attrs["src"]).partition("/static/")[2]))
    elif token.type == "link_open":
        topic, extension, anchor = str(token.attrs["href"]).partition(".md")
        if extension:
            token.attrSet("href", reverse("guide-topic", args=[topic]) + anchor)
