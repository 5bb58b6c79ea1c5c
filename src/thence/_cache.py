"""The user's cache of results that are slow to make. Any fault here is only a miss."""

import os
import sys
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

# The folder that a user names may hold files of their own.
_ENTRY_NAME = "[0-9a-f]" * 64


class Entry:
    def __init__(self, kind: str, *causes: str) -> None:
        """`causes` are all that the result depends on."""
        self._kind = kind
        self._key = sha256("\n".join(causes).encode(errors="surrogatepass")).hexdigest()

    def read(self) -> bytes | None:
        with suppress(OSError, RuntimeError):
            checksum, _, content = (self._folder() / self._key).read_bytes().partition(b"\n")
            if checksum == self._checksum(content):
                return content
        return None

    def write(self, content: bytes, *, most_entries: int) -> None:
        """The oldest entries of its kind make room."""
        with suppress(OSError, RuntimeError):
            folder = self._folder()
            folder.mkdir(parents=True, exist_ok=True)
            draft = folder / f"{self._key}.{os.urandom(8).hex()}"
            try:
                draft.write_bytes(self._checksum(content) + b"\n" + content)
                draft.replace(folder / self._key)
            finally:
                draft.unlink(missing_ok=True)
            for old in sorted(folder.glob(_ENTRY_NAME), key=os.path.getmtime)[:-most_entries]:
                old.unlink()

    def _checksum(self, content: bytes) -> bytes:
        return sha256(self._key.encode() + content).hexdigest().encode()

    def _folder(self) -> Path:
        return _root() / self._kind


def _root() -> Path:
    if chosen := os.environ.get("THENCE_CACHE"):
        return Path(chosen).expanduser()
    if base := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(base, "thence")
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "thence"
