"""The decorators that compile and cache every CPU kernel."""

import hashlib
import logging
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

wide = cast(Callable[[Any], int], np.int64)
"""Converts to int64 in a kernel, as Numba compiles a callee anew for each integer type."""


class _CompileNotice(event.Listener):
    """Logs once that kernels are being compiled, which explains the pause of a first run."""

    given = False

    def on_start(self, compilation: event.Event) -> None:
        if not self.given and compilation.data["dispatcher"].__module__.startswith("raks."):
            self.given = True
            logging.getLogger(__name__).info("compiling for this machine; later runs skip this")

    def on_end(self, compilation: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL, so that plain threads run it side by side."""
    return _compile(function)


def inner_kernel(function: Function) -> Function:
    """Compile a kernel that only kernels call. Having no wrapper for Python, it compiles faster."""
    return _compile(function, no_cpython_wrapper=True, cached=False)


def lean_kernel(function: Function) -> Function:
    """Compile a kernel that allocates nothing and returns no array.

    Reference counting is off: it would cost two atomic operations for each array in each call.
    """
    return _compile(function, _nrt=False)


def lean_inner_kernel(function: Function) -> Function:
    """Compile a lean kernel that only kernels call, and that is too large to copy into each."""
    return _compile(function, _nrt=False, forceinline=False, no_cpython_wrapper=True, cached=False)


def inline_kernel(function: Function) -> Function:
    """Compile a lean kernel into each of its callers."""
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True, cached=False)


def _compile(function: Function, cached: bool = True, **options: bool) -> Function:
    options.setdefault("_nrt", True)  # or a callee would inherit its caller's setting
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(
        function
    )
    if cached and not numba.config.DISABLE_JIT:
        try:
            compiled.enable_caching()
        except RuntimeError:  # no folder is writable: compile in every process
            return cast(Function, compiled)
        # Numba watches only the kernel's own file, and would keep stale copies of its callees.
        compiled._cache._cache_file._source_stamp = _source_stamp(function.__module__)
    return cast(Function, compiled)


@cache
def _source_stamp(module_name: str) -> str:
    """A hash of a module's source, and of the modules that it takes kernels from."""
    module = sys.modules[module_name]
    imported = {
        value.__module__
        for value in vars(module).values()
        if numba.extending.is_jitted(value) and value.__module__ != module_name
    }
    digest = hashlib.sha256(Path(str(module.__file__)).read_bytes())
    for name in sorted(imported):
        digest.update(_source_stamp(name).encode())
    return digest.hexdigest()
