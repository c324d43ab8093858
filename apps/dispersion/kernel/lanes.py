"""Eight single-precision numbers that compiled code treats as one, so that eight winds cost as much as one.

The compiler does not vectorise loops this short by itself. LLVM maps the type to whatever the processor has.
A plain number may stand for lanes in any operation.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from apps.dispersion.kernel.layout import LANES

_FLOATS = ir.VectorType(ir.FloatType(), LANES)
_INTEGERS = ir.VectorType(ir.IntType(32), LANES)
_FLAGS = ("contract", "nsz")


class _Type(types.Type):
    pass


_LANES = _Type("Lanes")


@register_model(_Type)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(_INTEGERS, order))


def _as_lanes(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == _LANES:
        return value
    number = context.cast(builder, value, kind, types.float32)
    return _shuffled(builder, builder.insert_element(_FLOATS(None), number, ir.IntType(32)(0)), [0] * LANES)


def _lowering(build: Callable[..., Any]) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return build(builder, *(_as_lanes(context, builder, *pair) for pair in pairs))

    return lower


def _define(function: Any, instruction: str) -> None:
    type_callable(function)(lambda _: lambda a, b: _LANES if _LANES in (a, b) else None)
    lower = _lowering(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FLAGS))
    for kinds in ((_Type, _Type), (_Type, types.Number), (types.Number, _Type)):
        lower_builtin(function, *kinds)(lower)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


def _choose(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), _FLOATS.as_pointer())


def _load(_: Any, array: Any, index: Any) -> Any:
    """The lanes that start at a flat index of a contiguous float32 array."""
    return _LANES(array, types.intp), lambda *call: call[1].load(_address(*call), align=4)


def _store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        lanes = _as_lanes(context, builder, value, values[2])
        builder.store(lanes, _address(context, builder, signature, values), align=4)

    return types.void(array, types.intp, value), lower


def _spread(_: Any, number: Any) -> Any:
    return _LANES(number), _lowering(lambda _, lanes: lanes)


def _if_less(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return _LANES(a, b, then, otherwise), _lowering(_choose)


def _lesser(_: Any, a: Any, b: Any) -> Any:
    return _LANES(a, b), _lowering(lambda builder, a, b: _choose(builder, a, b, a, b))


def _greater(_: Any, a: Any, b: Any) -> Any:
    return _LANES(a, b), _lowering(lambda builder, a, b: _choose(builder, b, a, a, b))


def _largest(_: Any, lanes: Any) -> Any:
    def build(builder: Any, value: Any) -> Any:
        for shift in (4, 2, 1):
            other = _shuffled(builder, value, [lane ^ shift for lane in range(LANES)])
            value = _choose(builder, other, value, value, other)
        return builder.extract_element(value, ir.IntType(32)(0))

    return types.float32(lanes), _lowering(build)


def _rough_inverse_cube_root(_: Any, lanes: Any) -> Any:
    """Within 4 %: the bits of a float, read as an integer, are nearly linear in its logarithm."""

    def build(builder: Any, value: Any) -> Any:
        logarithm = builder.sitofp(builder.bitcast(value, _INTEGERS), _FLOATS)
        third = builder.fptosi(builder.fmul(logarithm, _FLOATS([1 / 3] * LANES)), _INTEGERS)
        return builder.bitcast(builder.sub(_INTEGERS([0x54A2_32A3] * LANES), third), _FLOATS)

    return _LANES(lanes), _lowering(build)


load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
spread: Any = intrinsic(_spread)
if_less: Any = intrinsic(_if_less)
lesser: Any = intrinsic(_lesser)
greater: Any = intrinsic(_greater)
largest: Any = intrinsic(_largest)
rough_inverse_cube_root: Any = intrinsic(_rough_inverse_cube_root)
