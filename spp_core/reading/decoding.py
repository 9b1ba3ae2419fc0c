"""From bytes to text: the one place that knows about encodings and line ends."""

import codecs
import re
import unicodedata

from spp_core.errors import InputError
from spp_core.reading.findings import Findings
from spp_core.reading.wording import quoted

_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8"}
_MARKS |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_WESTERN = ("cp1252", "mac_roman", "cp850", "cp1250")
_OTHERS = (
    *("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874"),
    *("cp932", "euc_jp", "gb18030", "big5", "cp949"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w.-]{1,30})")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1e]")
_FOREIGN_WORD = re.compile(rb"(?<![\w\x80-\xff])\w*[\x80-\xff][\w\x80-\xff]*")


def decode(data: bytes, encoding: str | None, found: Findings) -> str:
    """Text with \\n for line ends and no byte-order marks."""
    found.encoding = encoding = encoding or _marked(data) or _unmarked(data, found)
    try:
        text = data.decode(encoding)
        text.encode()  # some codecs let lone surrogates through, which no output could hold
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)]
        line = before.count(b"\n") + 1
        raise InputError(
            f"Line {line:,} is not valid {encoding}: the file is cut off, or mixes encodings. "
            "Save it as UTF-8, or set encoding."
        ) from None
    text = text.replace("\ufeff", "").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"This is not text, or a format that can be read: line {line:,} holds the control "
            f"character {control[0]!r}. Save the network as CSV."
        )
    if not text or text.isspace():
        raise InputError("The file is empty.")
    return text


def _marked(data: bytes) -> str | None:
    """By a byte-order mark, or by where the zero bytes of wide characters stand."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:4096].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    wide_line_ends = max(start.count(b"\n\0"), start.count(b"\0\n")) + 1
    if max(even, odd) < max(len(start) / 50, 2) or start.count(b"\n") > 2 * wide_line_ends:
        return None
    if start[2::4].count(0) > 0.9 * len(start[2::4]) and not any(start[3::4]):
        return "utf-32-le"
    if start[1::4].count(0) > 0.9 * len(start[1::4]) and not any(start[::4]):
        return "utf-32-be"
    if min(even, odd) > max(even, odd) / 3:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _unmarked(data: bytes, found: Findings) -> str:
    if data.isascii():
        return "utf-8"
    if (declared := _DECLARED.match(data)) and _decoded(data, declared[1].decode()):
        return declared[1].decode()
    if _decoded(data, "utf-8"):
        return "utf-8"
    if _CONTROL.search(data[:4096].rstrip(b"\x1a\0").decode("latin-1")):
        return "latin-1"  # binary: refused for its control characters
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 100, 0) if first else 0
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(data[start : start + 1_000_000])))[:2000]
    in_utf8 = sum(bool(_decoded(word, "utf-8")) for word in words)
    if in_utf8 >= len(words) / 2:
        return "utf-8"  # in part: refused with the line that is not
    encoding = _code_page(data, words)
    example = words[0].decode(encoding, "replace")
    found.notes.append(
        f"The file is not UTF-8; assumed {encoding}, which gives {quoted(example)}. "
        "If that looks wrong, set encoding."
    )
    return encoding


def _code_page(data: bytes, words: list[bytes]) -> str:
    """charset-normalizer often misses on a few accented names, so those are judged here."""
    sample = b" ".join(words)
    possible = [encoding for encoding in _WESTERN if _decoded(data, encoding)]
    western = min(possible, key=lambda encoding: _oddities(sample.decode(encoding)))
    foreign = sum(byte > 127 for byte in sample)
    is_mostly_foreign = foreign > 0.45 * sum(map(len, words)) >= 2
    if is_mostly_foreign or _oddities(sample.decode(western)) > foreign / 3:
        from charset_normalizer import from_bytes

        lines = [line for line in data[:1_000_000].splitlines()[:5000] if not line.isascii()]
        best = from_bytes(b"\n".join(lines) or sample, cp_isolation=[*_OTHERS, "cp1252"]).best()
        if best and _decoded(data, best.encoding):
            return best.encoding
    return western


def _oddities(text: str) -> int:
    """Symbols and rare letters inside words, and capitals after small letters."""
    odd = 0
    for before, letter, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if not letter.isascii() and (before.isalpha() or after.isalpha()):
            symbol = not unicodedata.category(letter).startswith(("Ll", "Lu"))
            odd += (symbol and letter not in "’–—\u00a0") or letter in "ƒµ"
            odd += letter.isupper() and before.islower()
    return odd


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (LookupError, UnicodeError):
        return None
