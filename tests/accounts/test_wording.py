"""No message shows an English field name or a raw path."""

import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.accounts import writes
from apps.accounts.labels import place_label
from apps.common.errors import InputError, NamedPlace, Problem
from apps.inventory.models import Equipment, Source
from apps.methods.core import all_methods
from apps.methods.core.paths import typed_fields
from apps.reporting.models import Activity, Period
from apps.reporting.questions import questions, stray_label
from apps.web.gate import owned_models
from tests.api.conftest import Api
from tests.conftest import ROOT

RAW = re.compile(r"[a-z]+_[a-z0-9]+|\b[a-z]{4,}\b|\w\[\d")


@pytest.mark.parametrize(
    ("place", "text"),
    [
        ("number", "плохо"),
        ("7.emissions[1052].t_year", "плохо"),
        ("Источник 0001: inputs.seals.0.count", "Источник 0001: плохо"),
        ("data.xlsx: B7", "data.xlsx: B7: плохо"),
        (NamedPlace("number", "Номер"), "Номер: плохо"),
    ],
)
def test_a_page_gets_words_and_a_program_the_path(place, text):
    error = InputError([Problem(place, "плохо")])
    assert (error.text, error.within("Файл").text) == (text, f"Файл: {text}")
    assert str(error) == f"{place}: плохо"


def test_every_field_that_a_user_fills_has_a_label():
    for model in owned_models().values():
        for field in model._meta.concrete_fields:
            if model.writers and field.editable and not field.primary_key and not model.disposable:
                assert not RAW.search(place_label(model(), field.name)), (model, field.name)


def test_every_input_of_every_method_has_a_label():
    for method in all_methods().values():
        unit = Equipment(method=method.id, inputs=method.example)
        for path, spec, _ in typed_fields(unit.inputs_model(), unit.inputs):
            assert place_label(unit, f"inputs.{path}").endswith(spec.label)
        for question in questions(method.id, method.example, "actual"):
            for label in (stray_label(question.key), stray_label(question.key, method.id)):
                assert not RAW.search(label), label


def test_a_refused_restoring_names_the_field(source, ecologist, client_of):
    deletion = writes.delete(ecologist, source)
    writes.save(ecologist, Source(site=source.site, number="0001", name="Другая"))
    page = client_of(ecologist).post(f"/changes/{deletion.pk}/restore/", follow=True).text
    assert re.search("Не удалось восстановить «.*»: Номер.*: ", page)
    assert "number:" not in page


def test_a_stray_answer_is_named_by_its_substance(boiler, ecologist):
    period = writes.save(ecologist, Period(site=boiler.source.site, year=2026, quarter=1))
    stray = Activity(period=period, equipment=boiler, inputs={"emissions[1052].t_year": 1})
    with pytest.raises(InputError) as refusal:
        writes.save(ecologist, stray)
    assert refusal.value.text.startswith("значение для вещества 1052: ")
    state = {"equipment_id": boiler.pk, "inputs": stray.inputs}
    assert dict(Activity.describe_inputs(state)) == {"Значение для вещества 1052": "1"}


@pytest.mark.parametrize("height", [-1, "высоко"])
def test_the_api_keeps_the_path_beside_the_words(height, source, ecologist):
    answer = Api(ecologist).ask("patch", f"sources/{source.pk}/", {"height_m": height}, 400).json()
    assert answer["detail"].startswith("Высота")
    assert answer["errors"][0]["field"] == "height_m"


def test_a_fault_in_an_archive_is_named_in_words(enterprise, ecologist, client_of):
    archive = json.loads((ROOT / "fixtures/demo/gas-field.json").read_text(encoding="utf-8"))
    source = archive["snapshot"]["sources"][0]
    source["height_m"] = -1
    source["equipment"][0] |= {
        "method": "entered",
        "inputs": {"origin": "П", "emissions": [{"code": "0301"}]},
    }
    file = SimpleUploadedFile("архив.json", json.dumps(archive).encode())
    page = client_of(ecologist).post(f"/enterprises/{enterprise.pk}/archive/", {"file": file})
    height, rate = page.context["problems"]
    assert f"№ {source['number']}, Высота" in height
    assert "строка 1" in rate
    assert not RAW.search(height + rate)
