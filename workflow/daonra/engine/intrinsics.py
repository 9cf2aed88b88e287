"""Processor instructions that Numba does not offer. They work only inside kernels, and check no index."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

WORD = 64  # bytes that are compared at once, to give the bits of one word
LANES = 16  # rows that are compared at once
AHEAD = 96  # how many turns before it is needed to ask for memory

_BYTES, _ROWS = ir.VectorType(cgutils.int8_t, WORD), ir.VectorType(cgutils.int32_t, LANES)


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start loading an element that will soon be needed. Any index is safe.

    It goes to the second cache, which can wait for twice as many loads at once as the first.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, arguments, 0), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        instruction = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(instruction, [address, *map(cgutils.int32_t, (0, 2, 1))])  # read, second cache, data
        return context.get_dummy_value()

    return types.void(array, types.intp), generate


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """Its position, in a word that is not zero."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return types.int64(types.uint64), generate


@intrinsic
def between(typing: Any, array: Any, index: Any, low: Any, high: Any) -> Any:
    """A bit for each byte from `index`, set if it is from `low` to `high`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, (low, high) = _vector(context, builder, signature, arguments, 0), arguments[2:]
        above, span = builder.sub(values, _each(builder, low)), _each(builder, builder.sub(high, low))
        return builder.bitcast(builder.icmp_unsigned("<=", above, span), ir.IntType(WORD))

    return types.uint64(array, types.intp, types.uint8, types.uint8), generate


@intrinsic
def equal(typing: Any, array: Any, index: Any, value: Any) -> Any:
    """A bit for each of LANES int32s from `index`, set if it has this value."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = _vector(context, builder, signature, arguments, 0, _ROWS)
        bits = builder.icmp_signed("==", values, _each(builder, arguments[2], _ROWS))
        return builder.zext(builder.bitcast(bits, ir.IntType(LANES)), ir.IntType(WORD))

    return types.uint64(array, types.intp, types.int32), generate


@intrinsic(prefer_literal=True)
def within_limits(
    typing: Any, array: Any, index: Any, codes: Any, row: Any, limits: Any, first: Any, labels: Any
) -> Any:
    """A bit for each byte from `index`, set if it is at most the limit of its code.

    There are limits for a constant number of `labels`, a power of two. Later codes take the last.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, own = (_vector(context, builder, signature, arguments, at) for at in (0, 2))
        table, last = _address(context, builder, signature, arguments, 4), _BYTES(labels.literal_value - 1)
        own = builder.select(builder.icmp_unsigned("<", own, last), own, last)
        options = [
            _each(builder, builder.load(builder.gep(table, [cgutils.int32_t(label)])))
            for label in range(labels.literal_value)
        ]
        for bit in range(len(options).bit_length() - 1):  # each bit of the code halves the options
            is_set = builder.icmp_unsigned("!=", builder.and_(own, _BYTES(1 << bit)), _BYTES(0))
            options = [
                builder.select(is_set, *pair) for pair in zip(options[1::2], options[::2], strict=True)
            ]
        return builder.bitcast(builder.icmp_unsigned("<=", values, options[0]), ir.IntType(WORD))

    return types.uint64(array, types.intp, codes, types.intp, limits, types.intp, labels), generate


def _address(context: Any, builder: Any, signature: Any, arguments: Any, at: int) -> Any:
    """Of the element that two arguments name: an array, and an index."""
    data = context.make_array(signature.args[at])(context, builder, arguments[at]).data
    return builder.gep(data, [arguments[at + 1]])


def _vector(context: Any, builder: Any, signature: Any, arguments: Any, at: int, kind: Any = _BYTES) -> Any:
    address = _address(context, builder, signature, arguments, at)
    return builder.load(builder.bitcast(address, kind.as_pointer()), align=1)


def _each(builder: Any, value: Any, kind: Any = _BYTES) -> Any:
    one = builder.insert_element(kind(None), value, cgutils.int32_t(0))
    return builder.shuffle_vector(one, one, ir.VectorType(cgutils.int32_t, kind.count)(None))
