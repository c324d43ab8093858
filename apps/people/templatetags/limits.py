"""{% limit_note user enterprise %} says that a limited member sees only a part of the enterprise."""

from django import template

from apps.accounts.gate import limit_note

register = template.Library()
register.simple_tag(limit_note)
