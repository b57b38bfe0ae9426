"""Compilation with numba, and a cache of it that is safe to share between jobs."""

import atexit
import hashlib
import os
import shutil
import tempfile
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from llvmlite import binding, ir
from numba.core import cgutils
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can do without numba's reference counts, which would
# otherwise cost more than their arithmetic. No fastmath: sums must not depend on the processor.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "nogil": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. Give it one signature only: see `_cache_folder`."""
    return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))


def kernel_named(function: Function, name: str) -> Function:
    """A kernel with a cache of its own, for one of a function's several signatures."""
    copy = types.FunctionType(function.__code__, function.__globals__)
    copy.__qualname__ = name
    return cast(Function, kernel(copy))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    compiler = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)
    return cast(Function, compiler(function))


def inlined(function: Function) -> Function:
    """Compile a small function into each of its callers' loops."""
    compiler = numba.njit(
        forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS
    )
    return cast(Function, compiler(function))


def section(function: Function) -> Function:
    """Paste a function into its one caller before compiling, so that it is compiled once only."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_typing: Any, array: Any, index: Any) -> Any:
    """In a kernel, `prefetch(array, index)` starts to fetch an element without waiting for it."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        call = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for_reading, keep_longest, of_data = (cgutils.int32_t(flag) for flag in (0, 3, 1))
        builder.call(call, [address, for_reading, keep_longest, of_data])

    return numba.void(array, index), emit


def _cache_folder() -> Path:
    """A writable folder for this source on this kind of processor.

    numba notices a change to a kernel's own file, but not to the helpers and constants that it
    uses. And jobs that race to cache different builds of one kernel can mix up its index. With one
    build of each kernel in a folder, neither can happen.
    """
    build = hashlib.sha256(f"{binding.get_host_cpu_name()} {numba.__version__}".encode())
    build.update(binding.get_host_cpu_features().flatten().encode())
    here = Path(__file__)
    for part in ("scenario", "engines"):
        for source in sorted((here.parent / part).rglob("*.py")):
            build.update(source.read_bytes())
    build.update(here.read_bytes())
    usual = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("polioflow"))
    folder = usual / build.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="polioflow-numba-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


# Set for the whole process: LASER caches kernels too, and cannot be imported if it has nowhere to.
numba.config.CACHE_DIR = str(_cache_folder())
