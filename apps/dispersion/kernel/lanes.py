"""Single-precision numbers that compiled code treats as one, so that several winds cost as much as one.

There are LANES of them, or twice as many in the wide kind. The compiler does not vectorise loops this short
by itself. LLVM maps the types to whatever the processor has. A plain number may stand for lanes anywhere.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from apps.dispersion.kernel.layout import LANES, WIDE

_FLAGS = ("contract", "nsz")
_INTEGER = ir.IntType(32)


class _Type(types.Type):
    def __init__(self, count: int) -> None:
        super().__init__(f"Lanes{count}")
        self.count = count


_LANES, _WIDE = _Type(LANES), _Type(WIDE)


@register_model(_Type)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, ir.VectorType(ir.FloatType(), numba_type.count))


def _kind_of(*kinds: Any) -> Any:
    """The one kind of lanes among these types, or None."""
    found = {kind for kind in kinds if isinstance(kind, _Type)}
    return found.pop() if len(found) == 1 else None


def _shuffled(builder: Any, vector: Any, order: list[int], second: Any = None) -> Any:
    indices = ir.Constant(ir.VectorType(_INTEGER, len(order)), order)
    return builder.shuffle_vector(vector, vector if second is None else second, indices)


def _as_lanes(context: Any, builder: Any, kind: Any, value: Any, wanted: Any) -> Any:
    if isinstance(kind, _Type):
        return value
    number = context.cast(builder, value, kind, types.float32)
    empty = context.get_value_type(wanted)(None)
    return _shuffled(builder, builder.insert_element(empty, number, _INTEGER(0)), [0] * wanted.count)


def _lowering(build: Callable[..., Any], wanted: Any = None) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = wanted or _kind_of(*signature.args)
        pairs = zip(signature.args, values, strict=True)
        return build(builder, *(_as_lanes(context, builder, *pair, kind) for pair in pairs))

    return lower


def _define(function: Any, instruction: str) -> None:
    type_callable(function)(lambda _: lambda a, b: _kind_of(a, b))
    lower = _lowering(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FLAGS))
    for kinds in ((_Type, _Type), (_Type, types.Number), (types.Number, _Type)):
        lower_builtin(function, *kinds)(lower)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


def _choose(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


def _address(kind: Any, context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.bitcast(builder.gep(data, [values[1]]), context.get_value_type(kind).as_pointer())


def _load(_: Any, array: Any, index: Any) -> Any:
    """The lanes that start at a flat index of a contiguous float32 array."""
    return _LANES(array, types.intp), lambda *call: call[1].load(_address(_LANES, *call), align=4)


def _load_wide(_: Any, array: Any, index: Any) -> Any:
    return _WIDE(array, types.intp), lambda *call: call[1].load(_address(_WIDE, *call), align=4)


def _store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """A plain number fills LANES places."""
    kind = _kind_of(value) or _LANES

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        lanes = _as_lanes(context, builder, value, values[2], kind)
        builder.store(lanes, _address(kind, context, builder, signature, values), align=4)

    return types.void(array, types.intp, value), lower


def _spread(_: Any, number: Any) -> Any:
    return _LANES(number), _lowering(lambda _, lanes: lanes, _LANES)


def _spread_wide(_: Any, number: Any) -> Any:
    return _WIDE(number), _lowering(lambda _, lanes: lanes, _WIDE)


def _joined(_: Any, first: Any, second: Any) -> Any:
    """Wide lanes from their two halves."""
    return _WIDE(first, second), _lowering(lambda b, x, y: _shuffled(b, x, [*range(WIDE)], y), _LANES)


def _of_both(_: Any, one: Any, other: Any, name: Any) -> Any:
    """Wide lanes with a float32 field of one record in the first half, and of the other in the second.

    The records' first WIDE numbers are loaded whole, so that each field costs a single shuffle.
    """
    if not isinstance(name, types.StringLiteral):
        return None
    count, position = min(one.size // 16 * 4, WIDE), one.offset(name.literal_value) // 4

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = ir.VectorType(ir.FloatType(), count).as_pointer()
        first, second = (builder.load(builder.bitcast(value, pointer), align=4) for value in values[:2])
        return _shuffled(builder, first, [position] * LANES + [count + position] * LANES, second)

    return _WIDE(one, other, name), lower


def _sum_of_halves(_: Any, wide: Any) -> Any:
    def build(builder: Any, value: Any) -> Any:
        return builder.fadd(*(_shuffled(builder, value, [*range(at, at + LANES)]) for at in (0, LANES)))

    return _LANES(wide), _lowering(build)


def _if_less(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return _kind_of(a, b, then, otherwise)(a, b, then, otherwise), _lowering(_choose)


def _select(_: Any, condition: Any, then: Any, otherwise: Any) -> Any:
    """One of two numbers in double precision, with no branch."""
    signature = types.float64(types.boolean, types.float64, types.float64)
    return signature, lambda _, builder, __, values: builder.select(*values)


def _bits_where_less(_: Any, a: Any, b: Any) -> Any:
    """An integer with a bit for each lane, the first lane in the lowest."""

    def build(builder: Any, a: Any, b: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(a.type.count))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(a, b), _lowering(build)


def _lowest_bit(_: Any, bits: Any) -> Any:
    """The position of the lowest bit that is set."""
    return types.int64(types.int64), lambda _, builder, __, values: builder.cttz(values[0], ir.IntType(1)(0))


def _lesser(_: Any, a: Any, b: Any) -> Any:
    return _kind_of(a, b)(a, b), _lowering(lambda builder, a, b: _choose(builder, a, b, a, b))


def _greater(_: Any, a: Any, b: Any) -> Any:
    return _kind_of(a, b)(a, b), _lowering(lambda builder, a, b: _choose(builder, b, a, a, b))


def _largest(_: Any, lanes: Any) -> Any:
    def build(builder: Any, value: Any) -> Any:
        shift = lanes.count // 2
        while shift:
            other = _shuffled(builder, value, [lane ^ shift for lane in range(lanes.count)])
            value, shift = _choose(builder, other, value, value, other), shift // 2
        return builder.extract_element(value, _INTEGER(0))

    return types.float32(lanes), _lowering(build)


def _rough_inverse_cube_root(_: Any, lanes: Any) -> Any:
    """Within 4 %: the bits of a float, read as an integer, are nearly linear in its logarithm."""

    def build(builder: Any, value: Any) -> Any:
        floats, integers = value.type, ir.VectorType(_INTEGER, lanes.count)
        logarithm = builder.sitofp(builder.bitcast(value, integers), floats)
        third = builder.fptosi(builder.fmul(logarithm, floats([1 / 3] * lanes.count)), integers)
        return builder.bitcast(builder.sub(integers([0x54A2_32A3] * lanes.count), third), floats)

    return lanes(lanes), _lowering(build)


load: Any = intrinsic(_load)
load_wide: Any = intrinsic(_load_wide)
store: Any = intrinsic(_store)
spread: Any = intrinsic(_spread)
spread_wide: Any = intrinsic(_spread_wide)
joined: Any = intrinsic(_joined)
of_both: Any = intrinsic(prefer_literal=True)(_of_both)
sum_of_halves: Any = intrinsic(_sum_of_halves)
if_less: Any = intrinsic(_if_less)
choose: Any = intrinsic(_select)
bits_where_less: Any = intrinsic(_bits_where_less)
lowest_bit: Any = intrinsic(_lowest_bit)
lesser: Any = intrinsic(_lesser)
greater: Any = intrinsic(_greater)
largest: Any = intrinsic(_largest)
rough_inverse_cube_root: Any = intrinsic(_rough_inverse_cube_root)
