from typing import Any

from django import forms

from apps.agenda.models import rules_with
from apps.web.forms import RowForm


class DeadlineMarkForm(RowForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rules = rules_with(self.instance.site.enterprise.deadlines.all())
        choices = [(key, rule.name) for key, rule in rules.items()]
        self.fields["deadline"] = forms.ChoiceField(label=self.fields["deadline"].label, choices=choices)
