"""The inputs of equipment that follows an own method. Its definition decides what they are."""

import json
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from pydantic import ConfigDict

from apps.common.errors import InputError
from apps.methods.core import Context, Inputs, Term, material
from apps.methods.core.fields import Spec
from apps.methods.core.inputs import MAX_ROWS, StoredMaterials, is_blank, with_fields
from apps.methods.core.registry import read_inputs
from apps.methods.own.definition import LARGEST, OwnMethod, symbol_fault


class OwnInputs(Inputs):
    """Beside `definition`, each quantity stands under its symbol: {"definition": "КОС", "S": 120}."""

    # The published schema cannot list the symbols, so it allows any. A subclass checks the real ones.
    model_config = ConfigDict(json_schema_extra={"additionalProperties": {"type": ["number", "string"]}})

    definition: OwnMethod = material("Методика предприятия")

    @classmethod
    def shaped_by(cls, typed: Mapping[str, Any], materials: StoredMaterials) -> type[Inputs]:
        definition = typed.get("definition")
        if is_blank(definition):
            return cls
        if isinstance(definition, str):
            definition = materials.get(OwnMethod.material_kind, {}).get(definition)
        if isinstance(definition, Mapping) and (model := _defined(json.dumps(dict(definition), default=str))):
            return model
        return by_symbols(typed)

    @property
    def hours_year(self) -> Term | None:
        """The working time, for the tables of the inventory: the first sum that is counted in hours."""
        hours = (getattr(self, one.symbol) for one in self.definition.quantities if one.counts_hours)
        return next(hours, None)

    def heading(self, typed: Mapping[str, Any]) -> dict[str, str]:
        heading = {"document": self.definition.document}
        if isinstance(typed["definition"], str):
            heading["title"] = f"Методика предприятия «{typed['definition']}»"
        return heading


@lru_cache(maxsize=256)
def _defined(definition_json: str) -> type[Inputs] | None:
    """None for a faulty definition. Its faults are told when the equipment's inputs are read."""
    try:
        definition = read_inputs(OwnMethod, json.loads(definition_json), Context(), lambda warning: None)
    except InputError:
        return None
    return with_fields(OwnInputs, {one.symbol: (Term, one.spec()) for one in definition.quantities})


def by_symbols(names: Iterable[str]) -> type[Inputs]:
    """A plain number for each name that can be a symbol. It serves where the definition is not at hand."""
    symbols = dict.fromkeys(name for name in names if not symbol_fault(str(name)))
    return _plain_numbers(tuple(symbols)[:MAX_ROWS])


@lru_cache(maxsize=256)
def _plain_numbers(symbols: tuple[str, ...]) -> type[Inputs]:
    fields = {
        symbol: (Term | None, Spec("number", symbol, least=-LARGEST, most=LARGEST, optional=True))
        for symbol in symbols
    }
    return with_fields(OwnInputs, fields)
