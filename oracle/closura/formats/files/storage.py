"""Bytes in and out: limits, compression and atomic writes."""

import gzip
import io
import os
import re
import sys
import threading
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from closura.errors import InputError
from closura.lists import limits

PathLike = str | os.PathLike[str]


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


def numbered_lines(text: str) -> Iterator[tuple[str, str]]:
    """Each line that is not blank, stripped, after its place. Any line ending counts."""
    number, done = 1, 0
    for line in re.finditer(r"\s*+(\S[^\r\n]*)|\s+", text):
        if line[1]:
            number += count_lines(text, done, done := line.start(1))
            yield f"line {number}", line[1].rstrip()


def uncommented_lines(text: str) -> Iterator[tuple[str, str]]:
    """Those of `numbered_lines` that do not begin with #."""
    return ((place, line) for place, line in numbered_lines(text) if not line.startswith("#"))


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
    draft = target.with_name(f".{target.name}.{os.getpid()}.{threading.get_ident()}.part")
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
