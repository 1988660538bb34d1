"""The one reader of users' files. However an ordinary file was saved, it gives the same text."""

import codecs
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from indenture.support.diagnostics import SourceError, UsageError, fatal
from indenture.support.source import START, Source

MAX_FILE_BYTES = 2**20

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_DOCUMENTS = {
    b"PK\x03\x04": "a Word or zip file",
    b"\xd0\xcf\x11\xe0": "a Word file",
    b"%PDF-": "a PDF file",
    b"{\\rtf": "a rich-text file",
}
_NO_BREAK_SPACES = re.compile("[\u00a0\u2007\u202f]")
# Unicode normalisation sorts a run of accents in quadratic time, and no writing system needs so long a run.
_LONGEST_RUN_OF_ACCENTS = 30
_SAVE_AS_TEXT = "save it as plain text in UTF-8"


def read_source(path: Path) -> Source:
    return decode(str(path), read_bytes(path))


def read_verbatim(path: Path) -> Source:
    """For code in another language, where a no-break space or an accent in a string must stay as it is."""
    return verbatim(str(path), read_bytes(path))


def verbatim(name: str, data: bytes) -> Source:
    return Source(name, _with_line_feeds(_text_of(name, data)))


def encoded_like(original: bytes, text: str) -> bytes:
    """With the original's line endings; and in its encoding, if the text would be read back from that."""
    mark, encoding = _encoding_of(original)
    first_break = re.search(r"\r\n?|\n", original.decode(encoding, errors="replace"))
    ended = text.replace("\n", first_break[0]) if first_break else text
    with suppress(UnicodeError, SourceError):
        if verbatim("", data := mark + ended.encode(encoding)).text == text:
            return data
    return ended.encode()


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as failure:
        reason = failure.strerror if isinstance(failure, OSError) else failure
        raise UsageError(f"cannot read {path}: {reason}") from None


def decode(name: str, data: bytes) -> Source:
    return _normalised(Source(name, _with_plain_spaces(_text_of(name, data))))


def _text_of(name: str, data: bytes) -> str:
    if len(data) > MAX_FILE_BYTES:
        message = f"the file is larger than the limit of {MAX_FILE_BYTES:,} bytes"
        raise fatal(Source(name, ""), "too-large", message, START, "split it into smaller files")
    for signature, kind in _DOCUMENTS.items():
        if data.startswith(signature):
            raise fatal(Source(name, ""), "encoding", f"this is {kind}, not plain text", START, _SAVE_AS_TEXT)
    mark, encoding = _encoding_of(data)
    data = data.removeprefix(mark)
    if encoding == "Windows-1252":
        _refuse_other_code_pages(name, data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as failure:
        raise _not_text(name, data, encoding, failure.start) from None


def _encoding_of(data: bytes) -> tuple[bytes, str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return mark, encoding
    # In UTF-16, every other byte of Latin text is zero.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) // 8 and min(even, odd) * 4 < max(even, odd):
        return b"", "UTF-16-BE" if even > odd else "UTF-16-LE"
    # Windows-1252 is almost never valid UTF-8 by chance. Damaged UTF-8 must be refused, not read as other letters.
    valid = data.decode("UTF-8", errors="ignore")
    invalid_bytes = len(data) - len(valid.encode())
    accented = len(valid) - len(valid.encode("ascii", errors="ignore"))
    return b"", "Windows-1252" if invalid_bytes > accented else "UTF-8"


def _refuse_other_code_pages(name: str, data: bytes) -> None:
    """Western text has an accent here and there. A whole word of high bytes is Cyrillic, Greek or East Asian."""
    if word := next((run for run in re.finditer(rb"[\x80-\xff]{5,}", data) if len(set(run[0])) >= 5), None):
        source = Source(name, _with_plain_spaces(data.decode("Windows-1252", errors="replace")))
        span = source.span_at(len(data[: word.start()].replace(b"\r\n", b"\n")))
        raise fatal(source, "encoding", "this is neither Unicode nor Windows-1252", span, _SAVE_AS_TEXT)


def _not_text(name: str, data: bytes, encoding: str, offset: int) -> SourceError:
    before = _with_plain_spaces(data[:offset].decode(encoding, errors="replace"))
    source = Source(name, _with_plain_spaces(data.decode(encoding, errors="replace")))
    message = f"the byte 0x{data[offset]:02X} is not text in {encoding}, which the rest of the file seems to be"
    return fatal(source, "encoding", message, source.span_at(len(before)), f"retype it, and {_SAVE_AS_TEXT}")


def _with_line_feeds(text: str) -> str:
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # A second byte-order mark; the end-of-file mark of DOS.
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _with_plain_spaces(text: str) -> str:
    return _NO_BREAK_SPACES.sub(" ", _with_line_feeds(text))


def _normalised(source: Source) -> Source:
    """An accented letter is the same whether it was saved as one character or two."""
    if source.text.isascii():
        return source
    run = 0
    for offset, character in enumerate(source.text):
        run = run + 1 if unicodedata.category(character) == "Mn" else 0
        if run > _LONGEST_RUN_OF_ACCENTS:
            message = f"a letter has more than {_LONGEST_RUN_OF_ACCENTS} accents"
            raise fatal(source, "encoding", message, source.span_at(offset), "retype it")
    return Source(source.name, unicodedata.normalize("NFC", source.text))
