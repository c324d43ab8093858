from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from apps.common.errors import InputError
from apps.inventory.editor.controls import Control, Controls
from apps.inventory.editor.reading import read_form, to_store
from apps.inventory.models.equipment import materials_of
from apps.methods.core.inputs import label_of
from apps.web.forms import RowForm


class InputsForm(RowForm):
    """For a row with `inputs` and `inputs_model()`: its ordinary fields, and its inputs as `controls`."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.inputs_model = self.instance.inputs_model()
        self.stored_inputs: Mapping[str, Any] = self.instance.inputs
        self.typed = read_form(self.inputs_model, self.data) if self.is_bound else self.instance.inputs
        self.input_errors: dict[str, list[str]] = defaultdict(list)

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
        maker = Controls(materials_of(self.instance.lineage()[0]), dict(self.input_errors))
        controls = maker.of(self.inputs_model, self.typed)
        left = [
            f"{label_of(self.inputs_model, path)}: {cause}" if path else cause
            for path, causes in maker.errors.items()
            for cause in causes
        ]
        return controls, left
