from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from apps.common.errors import InputError
from apps.inventory.editor.controls import Control, Controls, ControlSet
from apps.inventory.editor.reading import paste_rows, read_form, to_store
from apps.inventory.models import Equipment
from apps.inventory.models.calculated import Calculated, materials_of
from apps.methods.core import Inputs, get_method
from apps.methods.core.inputs import label_of, specs
from apps.web.forms import RowForm


class InputsForm(RowForm):
    """For a row with `inputs` and `inputs_model()`: its ordinary fields, and its inputs as `controls`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.materials = materials_of(self.instance.lineage()[0])
        self.stored_inputs: Mapping[str, Any] = self.instance.inputs
        self.typed = self._posted_inputs() if self.is_bound else self.instance.inputs
        self.input_errors: dict[str, list[str]] = defaultdict(list)
        self.refused_blocks: dict[str, str] = {}

    @property
    def inputs_model(self) -> type[Inputs]:
        return self._model_for(self.typed)

    def _model_for(self, typed: Mapping[str, Any]) -> type[Inputs]:
        if not isinstance(self.instance, Calculated):
            return self.instance.inputs_model()
        method = get_method(self.instance.method)
        shaped = method.inputs_for(typed, self.materials)
        # The page is not drawn again at each key, so a field that is always there keeps its general label.
        return method.inputs if specs(shaped).keys() == specs(method.inputs).keys() else shaped

    def _posted_inputs(self) -> dict[str, Any]:
        """Is read twice, since the choice of an own method decides which other fields there are."""
        posted = {key.removeprefix("in."): self.data[key] for key in self.data if key.startswith("in.")}
        general = read_form(self._model_for({}), self.data)
        return read_form(self._model_for({**posted, **general}), self.data)

    def paste(self, path: str) -> None:
        block = self.data.get(f"paste.{path}", "")
        try:
            paste_rows(self.inputs_model, self.typed, path, block)
        except InputError as error:
            self.input_errors[path].append(str(error))
            self.refused_blocks[path] = block

    def _post_clean(self) -> None:
        super()._post_clean()
        self.instance.inputs = to_store(self.inputs_model, self.typed, self.stored_inputs)
        if self.errors:  # it will not be saved, so the faults of the inputs must be found here
            try:
                self.instance.clean_in_database()
            except InputError as error:
                self.show(InputError(p for p in error.problems if p.place.startswith("inputs")))

    def show(self, error: InputError) -> None:
        for problem in error.problems:
            head, _, path = problem.place.partition(".")
            if head == "inputs":
                self.input_errors[path].append(problem.cause)
            else:
                super().show(InputError([problem]))

    def editor(self) -> tuple[list[Control], list[str]]:
        """The controls, and the errors that belong to none of them."""
        maker = Controls(self.materials, dict(self.input_errors), self.refused_blocks)
        examples = [get_method(self.instance.method).example] if isinstance(self.instance, Equipment) else []
        controls = maker.of(self.inputs_model, self.typed, examples=examples)
        left = [
            f"{label_of(self.inputs_model, path)}: {cause}" if path else cause
            for path, causes in maker.errors.items()
            for cause in causes
        ]
        return controls, left

    def layout(self) -> tuple[ControlSet, list[str]]:
        controls, left = self.editor()
        return ControlSet(controls), left
