"""Savings that only a process of Thence's own may make."""

import atexit
import gc
import os
import sys
from inspect import currentframe


class _NoPandasForArrow:
    """pyarrow imports pandas wherever it is installed, which takes longer than a small run does."""

    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name != "pandas":
            return
        frame = currentframe()
        while frame and frame.f_globals["__name__"].startswith((__name__, "importlib", "_frozen")):
            frame = frame.f_back
        # Compiled code has no frame, so pyarrow's import shows as ours. Others may have pandas.
        if frame and frame.f_globals["__name__"].startswith(("thence.", "pyarrow")):
            raise ModuleNotFoundError("Thence does without pandas here", name=name)


def start_lean() -> None:
    # numpy starts a thread per core for linear algebra, which Thence never does.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make a great many objects and no garbage.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)  # It spares the collection at exit, which takes 0.3 s.
    if not any("spark" in argument for argument in sys.argv):
        sys.meta_path.insert(0, _NoPandasForArrow)
