"""All that a method module needs. docs/adding-a-method.md walks through it."""

from apps.methods.core.fields import choice, code, flag, hours, material, number, rows, text
from apps.methods.core.inputs import Inputs, check_total
from apps.methods.core.registry import Method, all_methods, calculate, get_method, method
from apps.methods.core.sheet import UNCHECKED, Context, Sheet
from apps.methods.core.tables import interpolate, read_table
from apps.methods.core.term import PI, Term, absolute, const, exp, largest, ln, smallest, sqrt, total

__all__ = [
    "PI",
    "UNCHECKED",
    "Context",
    "Inputs",
    "Method",
    "Sheet",
    "Term",
    "absolute",
    "all_methods",
    "calculate",
    "check_total",
    "choice",
    "code",
    "const",
    "exp",
    "flag",
    "get_method",
    "hours",
    "interpolate",
    "largest",
    "ln",
    "material",
    "method",
    "number",
    "read_table",
    "rows",
    "smallest",
    "sqrt",
    "text",
    "total",
]
