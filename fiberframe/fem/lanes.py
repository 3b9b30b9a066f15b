"""Eight numbers that compiled code treats as one, so that vector instructions never depend on the optimiser.

A kernel views an array of shape [..., 8 n] as one of [..., n] lanes, and then reads like scalar code in which
`where` stands for `if`. The functions here also take plain floats, and numpy arrays outside compiled code.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, lower_cast, models, overload, register_model, type_callable
from numba.np.arrayobj import populate_array

# Kernels call an intrinsic without its first argument, which a type checker cannot follow.
intrinsic: Any = extending.intrinsic

WIDTH = 8
Real = Any  # a float, or lanes of them
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def unify(self, context: Any, other: Any) -> Any:
        return self if self == _LANES and isinstance(other, types.Number) else None

    def can_convert_from(self, context: Any, other: Any) -> Any:
        from numba.core.typeconv import Conversion

        return Conversion.safe if self == _LANES and isinstance(other, types.Number) else None


_LANES, _MASK = _LanesType("lanes"), _LanesType("lane_mask")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES if kind == _LANES else ir.VectorType(ir.IntType(1), WIDTH))


@lower_cast(types.Number, _LanesType)
def _broadcast(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    first = builder.insert_element(_DOUBLES(None), context.cast(builder, value, source, types.float64), _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))


def _define(function: Any, arguments: tuple[Any, ...], result: Any, emit: Callable[..., Any]) -> None:
    """Teach numba `function` for calls in which at least one argument has lanes."""

    def match(*given: Any) -> Any:
        fits = all(
            g == a or (a == _LANES and isinstance(g, types.Number)) for g, a in zip(given, arguments, strict=True)
        )
        return result(*arguments) if fits and any(isinstance(g, _LanesType) for g in given) else None

    typers: dict[int, Any] = {1: lambda a: match(a), 2: lambda a, b: match(a, b), 3: lambda a, b, c: match(a, b, c)}
    type_callable(function)(lambda context: typers[len(arguments)])
    lower_builtin(function, *arguments)(lambda context, builder, signature, values: emit(builder, *values))


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        kind = ir.FunctionType(_DOUBLES, [_DOUBLES] * len(values))
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64"), values)

    return emit


def _libm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * len(values))
        function, result = cgutils.get_or_insert_function(builder.module, kind, name), _DOUBLES(None)
        for lane in map(_INDEX, range(WIDTH)):
            value = builder.call(function, [builder.extract_element(v, lane) for v in values])
            result = builder.insert_element(result, value, lane)
        return result

    return emit


def _arithmetic(name: str) -> Callable[..., Any]:
    # Contraction to fused multiply-add is the only liberty taken: NaN still spreads.
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=("contract",))


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _all_set(builder: Any, mask: Any) -> Any:
    bits = ir.IntType(WIDTH)
    return builder.icmp_signed("==", builder.bitcast(mask, bits), bits(-1))


def where(condition: Any, yes: Real, no: Real) -> Real:
    return np.where(condition, yes, no)


def every(condition: Any) -> bool:
    """Whether it holds in all lanes."""
    return bool(np.all(condition))


@overload(where, strict=False)
def _scalar_where(condition: Any, yes: Any, no: Any) -> Any:
    return (lambda condition, yes, no: yes if condition else no) if isinstance(condition, types.Boolean) else None


_ONE, _TWO = (_LANES,), (_LANES, _LANES)
for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _TWO, _LANES, _arithmetic(_instruction))
    _define(getattr(operator, "i" + _name), _TWO, _LANES, _arithmetic(_instruction))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define(getattr(operator, _name), _TWO, _MASK, _comparison(_sign))
_define(operator.and_, (_MASK, _MASK), _MASK, lambda builder, a, b: builder.and_(a, b))
_define(operator.or_, (_MASK, _MASK), _MASK, lambda builder, a, b: builder.or_(a, b))
_define(operator.neg, _ONE, _LANES, lambda builder, a: builder.fneg(a))
_define(operator.pow, _TWO, _LANES, _libm("pow"))
_define(where, (_MASK, *_TWO), _LANES, lambda builder, mask, a, b: builder.select(mask, a, b))
_define(every, (_MASK,), types.boolean, _all_set)
# As for Python's own, a NaN in the first argument comes through.
_define(max, _TWO, _LANES, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))
_define(min, _TWO, _LANES, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
_define(abs, _ONE, _LANES, _llvm("fabs"))
_define(np.sqrt, _ONE, _LANES, _llvm("sqrt"))
_define(np.rint, _ONE, _LANES, _llvm("rint"))
_define(np.arcsin, _ONE, _LANES, _libm("asin"))
_define(np.arctan2, _TWO, _LANES, _libm("atan2"))


def _lane_array(context: Any, builder: Any, kind: Any, data: Any, shape: list[Any]) -> Any:
    size = context.get_constant(types.intp, 8 * WIDTH)
    strides = [size]
    for extent in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], extent))
    array = context.make_array(kind)(context, builder)
    populate_array(array, builder.bitcast(data, _DOUBLES.as_pointer()), shape, strides, size, meminfo=None)
    return array._getvalue()


@intrinsic
def lanes(typing: Any, array: Any) -> Any:
    """View a contiguous float array of shape [..., 8 n] as [..., n] lanes."""
    if array.dtype != types.float64 or array.layout != "C":
        return None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        source = context.make_array(array)(context, builder, values[0])
        *outer, last = cgutils.unpack_tuple(builder, source.shape)
        shape = [*outer, builder.udiv(last, last.type(WIDTH))]
        return _lane_array(context, builder, signature.return_type, source.data, shape)

    return types.Array(_LANES, array.ndim, "C", aligned=False)(array), emit


@intrinsic(prefer_literal=True)
def scratch(typing: Any, rows: Any, columns: Any) -> Any:
    """An unset matrix of lanes on the stack. Its sizes must be constants."""
    if not isinstance(rows, types.IntegerLiteral) or not isinstance(columns, types.IntegerLiteral):
        return None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sizes = [rows.literal_value, columns.literal_value]
        with builder.goto_entry_block():
            data = builder.alloca(ir.ArrayType(_DOUBLES, sizes[0] * sizes[1]))
        shape = [context.get_constant(types.intp, size) for size in sizes]
        return _lane_array(context, builder, signature.return_type, data, shape)

    return types.Array(_LANES, 2, "C", aligned=False)(rows, columns), emit


def _addresses(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """Where array[row, index[8 block + lane]] lies, for each lane."""
    array, index = (context.make_array(signature.args[i])(context, builder, values[i]) for i in (0, 2))
    row, block = (context.cast(builder, values[i], signature.args[i], types.intp) for i in (1, 3))
    start = builder.gep(array.data, [builder.mul(row, cgutils.unpack_tuple(builder, array.shape)[1])])
    first = builder.gep(index.data, [builder.mul(block, block.type(WIDTH))])
    return [builder.gep(start, [builder.load(builder.gep(first, [_INDEX(lane)]))]) for lane in range(WIDTH)]


@intrinsic
def gather(typing: Any, array: Any, row: Any, index: Any, block: Any) -> Any:
    """array[row, index[8 block : 8 block + 8]] as lanes. Both arrays are contiguous."""
    if array.layout != "C" or index.layout != "C":
        return None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = _DOUBLES(None)
        for lane, address in enumerate(_addresses(context, builder, signature, values)):
            result = builder.insert_element(result, builder.load(address), _INDEX(lane))
        return result

    return _LANES(array, row, index, block), emit


@intrinsic
def scatter_add(typing: Any, array: Any, row: Any, index: Any, block: Any, value: Any) -> Any:
    """Add lanes to the places that `gather` reads, one after another, so that places may repeat."""
    if array.layout != "C" or index.layout != "C":
        return None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for lane, address in enumerate(_addresses(context, builder, signature, values)):
            total = builder.fadd(builder.load(address), builder.extract_element(values[4], _INDEX(lane)))
            builder.store(total, address)
        return context.get_dummy_value()

    return types.void(array, row, index, block, _LANES), emit


def padded(count: int) -> int:
    """The least whole number of lanes' worth that holds `count` values."""
    return -(-count // WIDTH) * WIDTH


def pad(index: np.ndarray, filler: int) -> np.ndarray:
    """An index for `gather`, filled up to whole lanes."""
    return np.concatenate([index, np.full(padded(len(index)) - len(index), filler)]).astype(np.int64)


def zeros(*shape: int) -> np.ndarray:
    """Zeros that start on a cache line, so that no load of lanes straddles two."""
    size = int(np.prod(shape))
    memory = np.zeros(size + WIDTH)
    start = -memory.ctypes.data // 8 % WIDTH
    return memory[start : start + size].reshape(shape)
