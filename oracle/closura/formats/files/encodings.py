"""From bytes to text. Where the encoding is a guess, the user is told."""

import codecs
import re
import unicodedata
import warnings
from contextlib import suppress

from closura.errors import InputError, InputWarning

_CODE_PAGES = [*(f"cp{number}" for number in (*range(1250, 1259), 932, 949, 950)), "gbk"]
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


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
    words = [word for word in re.split(rb"[\0- ,;]", data) if not word.isascii()]
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", data):
        if (guess := from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()) is None:
            options = _others(words, None) or "; name the encoding with --encoding"
            raise InputError(f"line {line}: this is not UTF-8{options}")
        encoding = guess.encoding
    text = decode(data, encoding)
    example = "".join(f", which gives {word!r:.40}" for word in _foreign(text[:100_000])[:1])
    message = f"line {line} is not UTF-8, so the file was read as {encoding}{example}"
    advice = _others(words, encoding) or "; if that is wrong, give --encoding"
    warnings.warn(message + advice, InputWarning, stacklevel=2)
    return text


def _others(words: list[bytes], guess: str | None) -> str:
    """The other code pages in which these look like words. A few names fit several."""
    sample = b" ".join(list(dict.fromkeys(words))[:200])
    seen, options = {sample.decode(guess, "replace")} if guess else set(), []
    for page in _CODE_PAGES:
        with suppress(UnicodeError):
            text = sample.decode(page)
            found = _foreign(text)
            if text not in seen and found and 2 * sum(map(_is_word, found)) > len(found):
                seen.add(text)
                options.append(f"--encoding {page} gives {found[0]!r:.40}")
    return f"; {', '.join(options)}" if options else ""


def _foreign(text: str) -> list[str]:
    return [word for word in re.findall(r"[A-Za-z\x80-\U0010ffff]+", text) if not word.isascii()]


def _is_word(word: str) -> bool:
    """Letters of one script in a usual case. Latin ones do not all bear accents."""
    scripts = {unicodedata.name(letter, "").partition(" ")[0] for letter in word}
    if not word.isalpha() or (len(scripts) > 1 and "LATIN" in scripts and "CJK" not in scripts):
        return False
    if scripts == {"LATIN"} and not any(letter.isascii() for letter in word):
        return False
    return word in (word.lower(), word.upper(), word.title())
