"""How the kernel is compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import njit

# The kernel allocates nothing, so it needs none of Numba's reference counting, which is slow among threads.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_INNER = {**_OPTIONS, "no_cpython_wrapper": True}


def inner(function: Callable[..., Any]) -> Any:
    """For a function that only compiled code calls."""
    return njit(**_INNER)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """For a function in the innermost loops. A product and a sum may be fused, with one rounding."""
    return njit(forceinline=True, fastmath={"contract"}, **_INNER)(function)


def entry(function: Callable[..., Any]) -> Any:
    """For a function that Python calls.

    Numba caches it beside the source, or in the user's cache folder when that is read-only. It notices
    changes only in the function's own file, so the name it is cached under covers the whole package.
    """
    digest = hashlib.sha256(b"".join(p.read_bytes() for p in sorted(Path(__file__).parent.glob("*.py"))))
    function.__qualname__ += "_" + digest.hexdigest()[:12]
    try:
        return njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder is writable
        return njit(**_OPTIONS)(function)
