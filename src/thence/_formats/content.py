"""A file's content as UTF-8 with plain line feeds, however it was compressed and encoded."""

import codecs
import io
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import chain
from typing import BinaryIO, cast

from thence._formats.faults import ContentError
from thence._formats.limits import MAX_DOCUMENT_BYTES, MAX_LINE_BYTES
from thence._formats.locations import open_location

BLOCK_BYTES = 8 << 20
HEAD_BYTES = 1 << 16

_COMPRESSIONS = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bzip2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"),
    "zstd": re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"),
}
# By a byte-order mark, or by the zero bytes around a first character that is ASCII.
_WIDE_ENCODINGS = {
    "utf-32-le": re.compile(rb"\xff\xfe\0\0|[^\0]\0\0\0"),
    "utf-32-be": re.compile(rb"\0\0\xfe\xff|\0\0\0[^\0]"),
    "utf-16-le": re.compile(rb"\xff\xfe|[^\0]\0[^\0]"),
    "utf-16-be": re.compile(rb"\xfe\xff|\0[^\0]"),
}
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")


def is_plain(location: str) -> bool:
    """Whether the stored bytes are the text itself, so that reading can begin at any line."""
    with open_location(location) as stream:
        head = stream.read(256)
    return _compression(head) is None and _encoding(head) == "utf-8"


def _stored_blocks(location: str, size: int) -> Iterator[bytes]:
    """The decompressed bytes."""
    with open_location(location) as stream:
        compression = _compression(stream.read(16))
        stream.seek(0)
        if compression is None:
            while block := stream.read(size):
                yield block
            return
        try:
            with closing(_decompressed(stream, compression)) as plain:
                while block := plain.read(size):
                    yield block
        except (OSError, EOFError, zlib.error) as error:
            raise ContentError(f"its {compression} data is damaged or cut off: {error}") from error


def text_blocks(
    location: str, size: int | None = None, named: str | None = None
) -> Iterator[bytes]:
    """`named` is the encoding of a file that does not show its own."""
    blocks = _stored_blocks(location, size or BLOCK_BYTES)
    first = next(blocks, b"")
    encoding = _encoding(first)
    if named and encoding == "utf-8" and not first.startswith(codecs.BOM_UTF8):
        encoding = named
    blocks = chain([first], blocks)
    if encoding != "utf-8":
        blocks = _transcoded(blocks, encoding)
    return _with_line_feeds(chain([next(blocks).removeprefix(codecs.BOM_UTF8)], blocks))


def range_blocks(location: str, start: int, end: int) -> Iterator[bytes]:
    """The lines of a plain file that begin at `start` or later, and before `end`."""

    def blocks() -> Iterator[bytes]:
        with open_location(location) as stream:
            position, stop = _line_start(stream, start), _line_start(stream, end)
            stream.seek(position)
            while block := stream.read(min(BLOCK_BYTES, stop - position)):
                yield block if position else block.removeprefix(codecs.BOM_UTF8)
                position += len(block)

    return _with_line_feeds(blocks())


def whole_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """The same text, cut so that each block ends in a line feed."""
    rest = b""
    for block in blocks:
        if end := block.rfind(b"\n") + 1:
            yield b"".join((rest, memoryview(block)[:end])) if rest else block[:end]
            rest = block[end:]
        else:
            rest += block
        if len(rest) > MAX_LINE_BYTES:
            raise ContentError(
                f"a line is longer than the limit of {MAX_LINE_BYTES:,} bytes",
                near=rest[:1000].decode(errors="ignore"),
            )
    if rest:
        yield rest + b"\n"


def whole_text(location: str) -> str:
    """For the syntaxes that cannot be read piece by piece."""
    content = bytearray()
    for block in text_blocks(location):
        content += block
        if len(content) > MAX_DOCUMENT_BYTES:
            raise ContentError(
                f"a file in this syntax is limited to {MAX_DOCUMENT_BYTES:,} bytes; "
                "split it, or save it as Turtle or N-Triples"
            )
    return decoded(content)


def decoded(content: bytes | bytearray, first_line: int = 1) -> str:
    try:
        return content.decode()
    except UnicodeDecodeError as error:
        raise _undecodable(error, "UTF-8", first_line) from error


def check_encoding(location: str) -> None:
    """Raise at the first byte that is not UTF-8."""
    for _ in _transcoded(text_blocks(location), "utf-8"):
        pass


def line_holding(location: str, text: str) -> int | None:
    """The first line on which `text` stands."""
    wanted, line, window = text.encode(), 1, b""
    for block in text_blocks(location):
        passed = max(len(window) - len(wanted), 0)
        line += window.count(b"\n", 0, passed)
        window = window[passed:] + block
        if (found := window.find(wanted)) >= 0:
            return line + window.count(b"\n", 0, found)
    return None


def parser_input(blocks: Iterator[bytes]) -> bytes | BinaryIO:
    """Text of one block goes as it is, which spares the parser its calls back into Python."""
    first, second = next(blocks, b""), next(blocks, None)
    return first if second is None else as_stream(chain([first, second], blocks))


def as_stream(blocks: Iterable[bytes]) -> BinaryIO:
    """A stream that takes the next block only when the last is used up."""
    return cast(BinaryIO, _BlockStream(blocks))


class _BlockStream:
    closed = False

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self._blocks = filter(None, blocks)
        self._block = io.BytesIO()

    def read(self, size: int) -> bytes:
        if piece := self._block.read(size):
            return piece
        self._block = io.BytesIO(next(self._blocks, b""))
        return self._block.read(size)


def _compression(head: bytes) -> str | None:
    return next((name for name, magic in _COMPRESSIONS.items() if magic.match(head)), None)


def _decompressed(stream: BinaryIO, compression: str) -> BinaryIO:
    if compression == "gzip":
        import gzip

        return cast(BinaryIO, gzip.open(stream))
    if compression == "bzip2":
        import bz2

        return cast(BinaryIO, bz2.open(stream))
    import pyarrow as pa

    return cast(BinaryIO, pa.CompressedInputStream(stream, compression))


def _encoding(head: bytes) -> str:
    for name, sign in _WIDE_ENCODINGS.items():
        if sign.match(head):
            return name
    declared = _DECLARED_ENCODING.match(head)
    if declared is None:
        return "utf-8"
    name = declared[1].decode()
    try:
        is_narrow = "<?xml".encode(name) == b"<?xml"
    except (LookupError, UnicodeError) as error:
        raise ContentError(f"it declares the unknown encoding {name}", 1) from error
    # A declaration of UTF-16 that can be read as ASCII was left behind by a conversion.
    return codecs.lookup(name).name if is_narrow else "utf-8"


def _transcoded(blocks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    for block in chain(filter(None, blocks), [b""]):
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeDecodeError as error:
            raise _undecodable(error, encoding.upper(), line) from error
        line += text.count("\n")
        yield text.encode(errors="surrogatepass")


def _undecodable(error: UnicodeDecodeError, encoding: str, first_line: int) -> ContentError:
    return ContentError(
        f"the byte 0x{error.object[error.start]:02X} is not valid in the encoding {encoding}, and "
        "Thence does not guess another; save the file as UTF-8",
        first_line + error.object.count(b"\n", 0, error.start),
    )


def _with_line_feeds(blocks: Iterable[bytes]) -> Iterator[bytes]:
    after_return = False
    for block in blocks:
        if after_return:
            block = block.removeprefix(b"\n")
        after_return = block.endswith(b"\r")
        yield block.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in block else block


def _line_start(stream: BinaryIO, position: int) -> int:
    """Where the first line at or after `position` begins, or else the end of the file."""
    if position == 0:
        return 0
    position -= 1
    stream.seek(position)
    while block := stream.read(HEAD_BYTES):
        if (found := block.find(b"\n")) >= 0:
            return position + found + 1
        position += len(block)
    return position
