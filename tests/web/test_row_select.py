import pytest
from django import forms
from django.test import SimpleTestCase

from apps.web.row_select import RowSelect

CHOICES = [("", "—"), (1200, '0001 <b>Труба</b> & "свеча"'), (7, "0002")]


@pytest.mark.parametrize("value", [None, "", 1200, "7", "unknown"])
def test_it_writes_what_djangos_own_select_does(value):
    attrs = {"id": "id_source", "class": "form-select", "required": True, "disabled": False}
    ours, theirs = (
        kind(choices=CHOICES).render("source", value, attrs) for kind in (RowSelect, forms.Select)
    )
    SimpleTestCase().assertHTMLEqual(ours, theirs)
