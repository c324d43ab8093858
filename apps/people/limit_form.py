"""The ticks with which an administrator limits a member or an invitation to branches and sites."""

from typing import Any

from django import forms

from apps.accounts.models.limits import site_names
from apps.common.naming import natural_key
from apps.web.forms import RowForm

LIMIT_FIELDSET = ("Ограничение доступа: без отметок открыто всё предприятие", ["branches", "sites"])


class TickList(forms.CheckboxSelectMultiple):
    template_name = "people/tick_list.html"


class LimitForm(RowForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        row = self.instance
        sites = list(row.enterprise_sites().filter(variant_of=None).values_list("pk", "name", "branch"))
        sites.sort(key=lambda site: (natural_key(site[2]), natural_key(site[1])))
        # What is stored stays on offer even if it is gone, or saving the form would lift the limit.
        branches = sorted({branch for _, _, branch in sites if branch} | set(row.branches))
        names = {pk: f"{name} ({branch})" if branch else name for pk, name, branch in sites}
        names |= site_names([pk for pk in row.sites if pk not in names])
        self._offer("branches", {name: name for name in branches}, str)
        self._offer("sites", names, int)

    def _offer(self, name: str, choices: dict[Any, str], kind: Any) -> None:
        plain = self.fields[name]
        self.fields[name] = forms.TypedMultipleChoiceField(
            label=plain.label,
            help_text=plain.help_text,
            choices=choices,
            coerce=kind,
            required=False,
            widget=TickList({"title": plain.label}),
        )
