"""Processor instructions that Numba has no name for. They can be called only from kernels."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 16
"""The 32-bit values in a cache line."""


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of array[index], for a contiguous array and a flat index as first arguments."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


@intrinsic
def fetch_add(typing_context: Any, array: Any, index: Any, amount: Any) -> Any:
    """Atomically add to array.flat[index], and return what it held before."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.atomic_rmw("add", address, arguments[2], "acq_rel")

    return array.dtype(array, types.intp, array.dtype), generate


@intrinsic
def compare_and_swap(typing_context: Any, array: Any, index: Any, old: Any, new: Any) -> Any:
    """Atomically replace array.flat[index] if it holds `old`, and return whether it did."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        outcome = builder.cmpxchg(address, arguments[2], arguments[3], "acq_rel", "acquire")
        return builder.extract_value(outcome, 1)

    return types.boolean(array, types.intp, array.dtype, array.dtype), generate


@intrinsic
def lanes_above(typing_context: Any, array: Any, index: Any, limit: Any) -> Any:
    """Compare LANES unsigned values at once. Bit i tells whether array[index + i] > limit."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(arguments[2].type, LANES)
        address = _address(context, builder, signature, arguments)
        values = builder.load(builder.bitcast(address, vector.as_pointer()), align=1)
        limits = vector(ir.Undefined)
        for lane in range(LANES):
            limits = builder.insert_element(limits, arguments[2], cgutils.int32_t(lane))
        above = builder.bitcast(builder.icmp_unsigned(">", values, limits), ir.IntType(LANES))
        return builder.zext(above, ir.IntType(64))

    return types.int64(array, types.intp, array.dtype), generate


def _prefetcher(for_writing: bool) -> Any:
    @intrinsic
    def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
        """Start loading array.flat[index] into the cache. An index out of range is harmless."""

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            address = _address(context, builder, signature, arguments)
            int32 = cgutils.int32_t
            kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, int32, int32, int32])
            function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
            keep_close, data_cache = int32(3), int32(1)
            pointer = builder.bitcast(address, cgutils.voidptr_t)
            builder.call(function, [pointer, int32(int(for_writing)), keep_close, data_cache])
            return context.get_dummy_value()

        return types.void(array, types.intp), generate

    return prefetch


prefetch = _prefetcher(for_writing=False)
prefetch_to_write = _prefetcher(for_writing=True)
