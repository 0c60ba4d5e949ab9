"""From bytes to text."""

import codecs
import re

from charset_normalizer import from_bytes

from tailbook.support.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# A header is often too short for statistics to tell code pages apart, but these headings settle it.
_TELLING_WORDS = {
    "gb18030": ["日期", "时间", "收盘"],
    "cp950": ["日期", "收盤"],
    "cp932": ["日付", "年月日", "終値"],
    "cp949": ["날짜", "일자", "종가"],
    "cp1251": ["Дата"],
    "cp1250": ["Zamknięcie"],
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text of a file, and the name of its encoding."""
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding called {encoding!r}.") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"it is not valid {encoding} ({error}). Give the right --encoding.") from None
        # Code pages agree on digits and punctuation, so the choice can affect names only.
        page = _code_page(content)
        text, encoding = content.decode(page, errors="replace"), f"{page} (assumed; see --encoding)"
    if "\0" in text:
        raise InputError("it holds binary data, not text. Save the table as CSV or xlsx.")
    return text.translate(_INVISIBLE), encoding or "utf-8"


def _code_page(content: bytes) -> str:
    sample = b"\n".join(line for line in content[:100_000].splitlines() if not line.isascii())
    for page, words in _TELLING_WORDS.items():
        if any(word in sample.decode(page, errors="replace") for word in words):
            return page
    # In Western text, accented letters and currency signs stand alone or in pairs.
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=["cp1252", *_TELLING_WORDS]).best()
    return best.encoding if best else "cp1252"
