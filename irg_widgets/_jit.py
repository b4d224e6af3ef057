"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels never allocate, so numba's reference counting (_nrt) is switched off. That removes
# atomic operations from every inner call and shortens the compile.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    try:
        return cast(_Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder is writable: compile in each process instead.
        return cast(_Function, numba.njit(nogil=True, **_OPTIONS)(function))


def subroutine(function: _Function) -> _Function:
    """Compile a function that only kernels of the same file call.

    numba checks a cached kernel against its own file alone, so a subroutine in another file
    could go stale unnoticed.
    """
    options: dict[str, Any] = {"no_cpython_wrapper": True, **_OPTIONS}
    return cast(_Function, numba.njit(**options)(function))


def inlined(function: _Function) -> _Function:
    """A subroutine with one caller and many callees, compiled as part of that caller.

    numba optimises a function's callees again at every level above them, so each level that is
    left out saves a second or two of the first call.
    """
    return cast(_Function, numba.njit(inline="always", **_OPTIONS)(function))
