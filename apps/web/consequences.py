"""What a save or a restoring would break or replace. The user is told first, and may then insist.

An app registers what it knows of its own models, in a module that its urls.py imports.
"""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeVar

from django import forms

from apps.accounts.models import Owned

# Before "saving" a rule gets the valid form, whose instance the write service has yet to check.
# After a trial "restoring" it gets the row, which is in the database for the moment.
Occasion = Literal["saving", "restoring"]
Foresight = Callable[[Any], list[str]]
F = TypeVar("F", bound=Foresight)

ACCEPTED = "accepted_consequences"
INSIST = "Пока ничего не сохранено. Исправьте данные или, если так и нужно, нажмите «Сохранить» ещё раз."

_RULES: dict[tuple[Occasion, type[Owned]], list[Foresight]] = defaultdict(list)


def foresees(occasion: Occasion, *models: type[Owned]) -> Callable[[F], F]:
    def register(rule: F) -> F:
        for model in models:
            _RULES[occasion, model].append(rule)
        return rule

    return register


def of_restoring(row: Owned) -> list[str]:
    return [text for rule in _RULES["restoring", type(row)] for text in rule(row)]


def digest_of(texts: Sequence[str]) -> str:
    """A user accepts the very words that were shown, so other consequences are announced anew."""
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:16]


def is_held_back(form: "forms.ModelForm[Any]") -> bool:
    """Whether saving has consequences that the user has yet to see. If so, the form now shows them."""
    texts = [text for rule in _RULES["saving", type(form.instance)] for text in rule(form)]
    if not texts:
        return False
    # The field stays on the form after it is accepted, in case the save is then refused for another cause.
    form.fields[ACCEPTED] = forms.CharField(widget=forms.HiddenInput, required=False)
    if form.data.get(ACCEPTED) == digest_of(texts):
        return False
    data = form.data.copy()  # type: ignore[attr-defined]
    data[ACCEPTED] = digest_of(texts)
    form.data = data
    for text in (*texts, INSIST):
        form.add_error(None, text)
    return True
