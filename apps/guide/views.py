"""The guide holds nobody's data, and it also explains how to sign in, so it is open to all."""

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.guide.articles import GuideArticle, article_of
from apps.guide.topics import PARTS, TOPICS


@login_not_required
@require_safe
def contents(request: HttpRequest) -> HttpResponse:
    return render(request, "guide/contents.html", {"title": "Руководство", "parts": _parts()})


@login_not_required
@require_safe
def topic_page(request: HttpRequest, topic: str) -> HttpResponse:
    if topic not in TOPICS:
        raise Http404
    article = article_of(topic)
    return render(
        request, "guide/topic.html", {"title": article.title, "article": article, "parts": _parts()}
    )


def _parts() -> dict[str, list[GuideArticle]]:
    return {title: [article_of(topic) for topic in topics] for title, topics in PARTS.items()}
