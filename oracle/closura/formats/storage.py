"""Bytes in and out: limits, compression, encodings and atomic writes."""

import codecs
import gzip
import io
import os
import re
import sys
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from closura.errors import InputError, InputWarning
from closura.lists import limits

PathLike = str | os.PathLike[str]

_CODE_PAGES = [*(f"cp{number}" for number in (*range(1250, 1259), 932, 949, 950)), "gbk"]
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def read_bytes(path: PathLike) -> bytes:
    """A file's content, unpacked if it is gzip. "-" is standard input."""
    try:
        if path == "-":
            data = _bounded(sys.stdin.buffer)
        else:
            limits.within(limits.FILE_BYTES, Path(path).stat().st_size, "bytes")
            with Path(path).open("rb") as file:
                data = _bounded(file)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return _bounded(gzip.GzipFile(fileobj=io.BytesIO(data)))
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"is a damaged gzip file: {error}") from None


def _bounded(stream: BinaryIO | gzip.GzipFile) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**24):
        size += len(chunk)
        limits.within(limits.FILE_BYTES, size, "bytes")
        chunks.append(chunk)
    return b"".join(chunks)


def is_workbook(data: bytes) -> bool:
    """Whether the bytes are a zip archive, as xlsx is. The older .xls is refused."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an .xls or an encrypted workbook; save it as .xlsx or .csv")
    return data.startswith(b"PK\x03\x04")


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text, in the given encoding or the one that the bytes show. A guess is warned of."""
    encoding = encoding or next((name for m, name in _MARKS.items() if data.startswith(m)), None)
    if encoding is None and 8 * (head := data[:4096]).count(0) > len(head):
        encoding = "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding:
            raise InputError(f"line {line}: this is not {encoding} text; see --encoding") from None
        text = _decode_code_page(data, line)
    except (LookupError, ValueError):
        raise InputError(f"there is no text encoding called {encoding!r}") from None
    return text.lstrip("\ufeff").rstrip("\x1a")


def _decode_code_page(data: bytes, line: int) -> str:
    """Windows-1252 where its letters stand among ASCII ones, as in Zoë; else a detector's guess."""
    from charset_normalizer import from_bytes

    encoding, lenient = "cp1252", data.decode(errors="replace")
    if len(re.findall("[^\0-\x7f]", lenient)) > 2 * lenient.count("\ufffd"):
        raise InputError(
            f"line {line}: this is UTF-8 with stray bytes; mend them or see --encoding"
        )
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", data):
        words = b" ".join(word for word in re.split(rb"[\0- ,;]", data) if not word.isascii())
        if (guess := from_bytes(words, cp_isolation=_CODE_PAGES).best()) is None:
            raise InputError(f"line {line}: this is not UTF-8; name the encoding with --encoding")
        encoding = guess.encoding
    text = decode(data, encoding)
    sample = next((word for word in re.finditer(r"\w+", text) if not word[0].isascii()), None)
    example = f", which gives {sample[0]!r:.40}" if sample else ""
    message = f"line {line} is not UTF-8, so the file was read as {encoding}{example}"
    warnings.warn(f"{message}; if that is wrong, give --encoding", InputWarning, stacklevel=2)
    return text


def numbered_lines(text: str) -> Iterator[tuple[str, str]]:
    """Each line that is not blank, stripped, after its place. Any line ending counts."""
    number, done = 1, 0
    for line in re.finditer(r"\s*+(\S[^\r\n]*)|\s+", text):
        if line[1]:
            number += count_lines(text, done, done := line.start(1))
            yield f"line {number}", line[1].rstrip()


def count_lines(text: str, start: int, end: int) -> int:
    """The line endings in a part of the text. One may be LF, CR, CR LF or CR CR LF."""
    feeds, returns = text.count("\n", start, end), text.count("\r", start, end)
    if not (feeds and returns):
        return feeds + returns
    return feeds + returns - text.count("\r\n", start, end) - text.count("\r\r\n", start, end)


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Write the whole content, or leave what was there. "-" is standard output."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    if path == "-":
        sys.stdout.buffer.write(data)
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe
            Path(path).write_bytes(data)
            return
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
