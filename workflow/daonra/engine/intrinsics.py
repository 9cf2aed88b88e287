"""Three processor instructions that Numba does not offer. They work only inside kernels."""

from typing import Any

import numpy as np

import daonra.core.compiled  # noqa: F401  it sets Numba up, so it comes first

# isort: split
import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic


@intrinsic
def _prefetch(typing: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], signature.args[1], types.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        instruction = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(instruction, [address, *map(cgutils.int32_t, (0, 3, 1))])  # read, keep close, data
        return context.get_dummy_value()

    return types.void(array, index), generate


@intrinsic
def _lowest_bit(typing: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return word(word), generate


@intrinsic
def _at_most(typing: Any, array: Any, index: Any, limit: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], signature.args[1], types.intp)
        vector = ir.VectorType(cgutils.int8_t, 64)
        values = builder.load(builder.bitcast(builder.gep(data, [offset]), vector.as_pointer()), align=1)
        one = builder.insert_element(vector(None), arguments[2], cgutils.int32_t(0))
        limits = builder.shuffle_vector(one, one, ir.VectorType(cgutils.int32_t, 64)(None))
        return builder.bitcast(builder.icmp_unsigned("<=", values, limits), ir.IntType(64))

    return types.uint64(array, index, types.uint8), generate


def _plain_at_most(array: np.ndarray, index: int, limit: np.uint8) -> np.uint64:
    return np.packbits(array[index : index + 64] <= limit, bitorder="little").view("<u8")[0]


_COMPILED = not numba.config.DISABLE_JIT
# prefetch(array, index) starts loading an element that will soon be needed. Any index is safe.
prefetch = _prefetch if _COMPILED else lambda array, index: None
# lowest_bit(word) is the position of the lowest set bit of a word that is not zero.
lowest_bit = _lowest_bit if _COMPILED else lambda word: (int(word) & -int(word)).bit_length() - 1
# at_most(bytes, index, limit) has a bit for each of the 64 bytes from `index`, set if it is at most the limit.
at_most = _at_most if _COMPILED else _plain_at_most
