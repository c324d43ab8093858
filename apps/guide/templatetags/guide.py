from django import template
from django.urls import reverse

from apps.guide.topics import topic_of

register = template.Library()


@register.simple_tag(takes_context=True)
def guide_url(context: template.Context) -> str:
    """The topic of the present page. An error page has no route, and leads to the contents."""
    match = getattr(context.get("request"), "resolver_match", None)
    topic = topic_of(match.url_name or "") if match else None
    return reverse("guide-topic", args=[topic]) if topic else reverse("guide")
