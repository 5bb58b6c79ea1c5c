"""Where to cut a file of lines, so that an edit moves only the cuts next to it.

Each cut follows the line with the least hash in a window, about a chunk's size past the last cut.
Lines that shift take their hashes along, so the same line wins again.
"""

from collections.abc import Iterator

import numpy as np

from thence._formats.locations import open_location

_WORD = 8
_WORDS_SAMPLED = 16
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def cuts(location: str, size: int, chunk_size: int) -> Iterator[int]:
    """From 0 to `size`. Each but the last begins a line."""
    reach = chunk_size // 6
    yield (position := 0)
    with open_location(location) as stream:
        while (start := position + chunk_size - reach) + 3 * reach < size:
            stream.seek(start)
            window = stream.read(2 * reach + _WORD)
            while b"\n" not in window and (more := stream.read(max(reach, _WORD))):
                start, window = start + len(window), more
            position = start + _best_end(window)
            if position >= size:
                break
            yield position
    yield size


def _best_end(window: bytes) -> int:
    ends = np.flatnonzero(np.frombuffer(window, np.uint8) == ord("\n")) + 1
    if len(ends) < 2 or len(window) < _WORD:
        return int(ends[0]) if len(ends) else len(window)
    words = np.ndarray(len(window) - _WORD + 1, "<u8", window, strides=(1,))
    lengths = np.diff(ends)
    hashes = lengths.astype(np.uint64)
    for n in range(_WORDS_SAMPLED):
        places = ends[1:] - _WORD - np.maximum(lengths - _WORD, 0) * n // (_WORDS_SAMPLED - 1)
        hashes = (hashes ^ words[np.maximum(places, 0)]) * _MIXER
        hashes ^= hashes >> np.uint64(32)
    return int(ends[1 + hashes.argmin()])
