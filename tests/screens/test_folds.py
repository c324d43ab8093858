"""The usual and the rare inputs of a method's form."""

import re

import pytest
from django.urls import reverse

from apps.accounts import writes
from apps.inventory.editor.controls import Controls, ControlSet
from apps.methods.core import all_methods, get_method
from apps.web.templatetags.predel import whole_units
from tests.web.forms import fields_of


@pytest.mark.parametrize("method", all_methods().values(), ids=all_methods())
def test_nothing_that_must_be_typed_is_folded(method):
    shown = ControlSet(Controls({}, {}).of(method.inputs, {}, examples=[method.example]))
    defaults = {control.path: control.spec.default for control in shown.controls}
    rare = {control.path: control.spec for _, control in shown.rare}
    assert not shown.is_open
    for name, spec in rare.items():
        if spec.required:  # it may be asked only after a folded switch is turned
            switches = rare.keys() & spec.when.keys()
            assert switches and not spec.applies({**method.example, **{s: defaults[s] for s in switches}}), (
                name
            )
    assert not [control.path for _, control in shown.usual if rare.keys() & control.spec.when.keys()]


def fold_of(page):
    return re.search(r'<details class="fold"( open)?>(.*?)</details>', page.text, re.DOTALL).groups()


def test_a_typed_value_or_an_error_opens_the_fold(boiler, ecologist, client_of):
    boiler.inputs = get_method("boiler").example
    boiler = writes.save(ecologist, boiler)
    client, url = client_of(ecologist), reverse("equipment-edit", args=[boiler.pk])
    page = client.get(url)
    is_open, inside = fold_of(page)
    assert not is_open and 'name="in.hot_air_c"' in inside and 'name="in.gas_m3_h"' not in inside
    is_open, inside = fold_of(client.post(url, fields_of(page) | {"in.hot_air_c": "горячий"}))
    assert is_open and 'class="error"' in inside
    boiler.inputs = {**boiler.inputs, "recirculation_percent": 0, "q3_percent": 0}
    writes.save(ecologist, boiler)
    assert fold_of(client.get(url))[0]  # a zero that replaces a blank is a typed value


def test_a_unit_is_kept_on_one_line():
    assert whole_units("<Скорость>, м/с") == '&lt;Скорость&gt;, <span class="text-nowrap">м/с</span>'
