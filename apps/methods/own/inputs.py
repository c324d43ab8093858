"""The inputs of equipment that follows an own method. Its definition decides what they are."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from apps.common.errors import InputError
from apps.methods.core import Context, Inputs, Term, material
from apps.methods.core.fields import Spec
from apps.methods.core.inputs import MAX_ROWS, StoredMaterials, is_blank, with_fields
from apps.methods.core.registry import read_inputs
from apps.methods.own.definition import LARGEST, OwnMethod, symbol_fault


class OwnInputs(Inputs):
    """Beside `definition`, each quantity stands under its symbol: {"definition": "КОС", "S": 120}."""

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
        return _by_symbols(tuple(key for key in typed if not symbol_fault(str(key)))[:MAX_ROWS])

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


@lru_cache(maxsize=256)
def _by_symbols(symbols: tuple[str, ...]) -> type[Inputs]:
    """For where the definition is not at hand, as in the history of one that has been deleted."""
    fields = {
        symbol: (Term | None, Spec("number", symbol, least=-LARGEST, most=LARGEST, optional=True))
        for symbol in symbols
    }
    return with_fields(OwnInputs, fields)
