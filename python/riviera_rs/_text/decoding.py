"""From the bytes of a file to its text."""

import bz2
import codecs
import gzip
import re
import unicodedata
import zlib
from pathlib import Path

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or zip archive",
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"\x93NUMPY": "a binary numpy file",
    b"PAR1\x15": "a parquet file",
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


def read_text(path: Path, encoding: str | None = None) -> tuple[str, bool]:
    """The text, with every line break as a newline, and whether its code page was a guess."""
    content = _unpacked(path)
    for mark, kind in _NOT_TEXT.items():
        if content.startswith(mark):
            raise ValueError(f"{path} is {kind}; save it as CSV or plain text")
    encoding, guessed = encoding or _evident_encoding(content), False
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise ValueError(f"{path}, line {line}: found bytes that are not {encoding}") from None
        # Escapes keep apart the five bytes that this code page leaves undefined.
        text, guessed = content.decode("cp1252", "backslashreplace"), True
    text = text.replace("\ufeff", "").rstrip("\x1a")
    for line_break in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_break, "\n")
    if stray := _CONTROL.search(text):
        line = text.count("\n", 0, stray.start()) + 1
        raise ValueError(f"{path}, line {line}: found a byte that is not text")
    return unicodedata.normalize("NFC", text), guessed  # an accent can be stored in two ways


def _unpacked(path: Path) -> bytes:
    """numpy, pandas and networkx compress a file whose name asks for it."""
    content = path.read_bytes()
    try:
        if content.startswith(b"\x1f\x8b"):
            return gzip.decompress(content)
        return bz2.decompress(content) if re.match(rb"BZh\d1AY", content) else content
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise ValueError(f"{path} is a damaged compressed file: {error}") from None


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, a wide encoding still shows in the zero bytes of digits and separators.
    head = content[:4096]
    if head.count(0) <= len(head) // 20:
        return None
    order = "be" if head[::2].count(0) > head[1::2].count(0) else "le"
    highest_bytes = head[::4] + head[1::4] if order == "be" else head[2::4] + head[3::4]
    is_32 = len(head) >= 4 and not any(highest_bytes)
    return f"utf-{32 if is_32 else 16}-{order}"
