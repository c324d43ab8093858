"""Lets a higher layer put a panel on a lower layer's page, such as the last run on the site's front page."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, Literal, TypeVar

from django.utils.safestring import SafeString, mark_safe

from apps.web.gate import Request

# "attention" is the list that opens a site's front page, so its panels are <li> items.
Place = Literal["home", "enterprise", "attention", "site", "source", "run"]
# Takes the request and the page's row (None at home); returns HTML from `render_to_string`, or "".
Draw = Callable[[Request, Any], str]
D = TypeVar("D", bound=Draw)

_PANELS: dict[Place, list[tuple[int, Draw]]] = defaultdict(list)


def panel(place: Place, order: int) -> Callable[[D], D]:
    """Register in a module that the app's urls.py imports. Regulators see those at home and on a run."""

    def register(draw: D) -> D:
        _PANELS[place].append((order, draw))
        _PANELS[place].sort(key=lambda item: item[0])
        return draw

    return register


def panels(request: Request, place: Place, row: Any = None) -> list[SafeString]:
    """A panel of an app that does not apply to the row, as reporting to a variant, is left out."""
    draws = [draw for _, draw in _PANELS[place] if row is None or row.uses_app(draw.__module__.split(".")[1])]
    return [mark_safe(html) for draw in draws if (html := draw(request, row))]
