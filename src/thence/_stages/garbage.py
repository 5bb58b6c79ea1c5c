"""Python's collector of cycles, which a large schema gives millions of objects and no garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MOST_INSPECTED = 500_000


@contextmanager
def collection_paused() -> Iterator[None]:
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if gc.get_count()[0] > _MOST_INSPECTED and not gc.get_freeze_count():
                gc.freeze()  # With the next line, it makes them all old without looking at any.
                gc.unfreeze()
            gc.enable()
