"""Text files in whatever encoding they were saved, and TOML or JSON documents."""

import codecs
import json
import re
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

from fiberframe.models.errors import InputError, located, quoted

MOST_BYTES = 100_000_000
MOST_NESTING = 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# What Shift-JIS looks like when it is read as Windows-1252.
_NOT_WESTERN = re.compile(
    r"[‚ƒ†‡ˆ‹›˜¤¦¨¬¯¸¶ÐÞðþ]"  # rare signs
    r"|(?<=[^\x00-\x7f]{3})[^\x00-\x7f]"  # a long run without a plain letter
    r"|[‰ŠŒŽ‘’•–—][^\x00-\x7f]|[“”][^\x00-\x7f](?![a-z])|[‰‘’“”•–—ŠŒŽ][@\[\\^_`{|~]"  # the two halves of a kanji
    r"|(?<![\w.,!?)])”"  # a quote that closes nothing
)
_TOML_TOKEN = re.compile(
    r'"""[\s\S]*?"""|'
    r"\'\'\'[\s\S]*?\'\'\'"  # long strings
    r"""|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*"""  # strings and comments
    r"""|[^\s"'#=.,\[\]{}]+|[\u3000\xa0]"""  # bare words, and spaces that TOML does not know
)
_AFTER_KEY = re.compile(r"[ \t\u3000\xa0]*(?:=|\.|\]+[ \t]*(?:#|$))", re.MULTILINE)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1) if not path.is_file() or path.stat().st_size > MOST_BYTES else file.read()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file; check its name and folder") from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path}: cannot be read ({getattr(error, 'strerror', error)}); name a readable file"
        ) from None
    if len(data) > MOST_BYTES:
        raise InputError(
            f"{path}: is larger than the limit of {MOST_BYTES // 10**6} MB; check that it is the right file"
        )
    return data


def _not_japanese(text: str) -> int:
    """Characters that Japanese text seldom has: rare kanji, lone half-width kana, or a kanji inside a Latin word."""
    # Shift-JIS puts the kanji that are in daily use first.
    rare = sum(code >= b"\x99" for letter in text if len(code := letter.encode("cp932", "replace")) == 2)
    lone = re.findall(r"(?<![\uff61-\uff9f])[\uff61-\uff9f]{1,2}(?![\uff61-\uff9f])|[\x80\uf8f0-\uf8f3]", text)
    inside = re.findall(r"(?<=[A-Za-z0-9])[\u4e00-\u9fff](?![^\x00-\x7f])", text)
    return rare + len(lone) + sum(letter.encode("cp932")[1:].isalnum() for letter in inside)


def _decode_legacy(data: bytes) -> str:
    """Shift-JIS or Windows-1252, whichever gives the more likely text. Neither marks its files."""
    readings = []
    for encoding, oddity in (("cp932", _not_japanese), ("cp1252", lambda text: len(_NOT_WESTERN.findall(text)))):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        sample = text[max(0, next(i for i, letter in enumerate(text) if not letter.isascii()) - 1) :][:200_000]
        readings.append((oddity(sample), sum(not letter.isascii() for letter in sample), text))
    readings.sort(key=lambda reading: reading[0])
    if len(readings) == 2 and readings[0][0] == readings[1][0]:
        raise InputError("could be in Shift-JIS or in Windows-1252; save it as UTF-8")
    if not readings or readings[0][0] > max(2, readings[0][1] / 3):
        raise InputError("is not in UTF-8, UTF-16, Shift-JIS or Windows-1252; save it as UTF-8")
    return readings[0][2]


def decode(data: bytes) -> str:
    """The text in a file's bytes, with plain newlines."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if encoding is None and max(even, odd) > max(4 * min(even, odd), len(data[:2000]) / 10):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    if encoding is None and b"\0" in data:
        raise InputError("is not a text file; save a workbook as CSV, and a model as TOML or JSON")
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            raise InputError(f"is damaged at byte {error.start}, read as {encoding}; save it again as UTF-8") from None
        words = re.findall(r"[^\x00-\x7f]+", data.decode("utf-8", "replace"))
        if 2 * sum("\ufffd" in word for word in words) <= len(words):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"line {line}: is in another encoding than the rest, which is UTF-8; retype it") from None
        text = _decode_legacy(data)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: str | Path) -> str:
    """A file's text. UTF-8, UTF-16, Shift-JIS and Windows-1252 are told apart."""
    with located(path):
        return decode(read_bytes(Path(path)))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        repeated = (key for key, count in Counter(key for key, _ in pairs).items() if count > 1)
        raise InputError(*(f"the key {quoted(key)} is given twice in one table; remove one" for key in repeated))
    return table


def _too_deep(document: Any) -> bool:
    level = [document]
    for _ in range(MOST_NESTING):
        level = [
            item
            for holder in level
            for item in (holder.values() if type(holder) is dict else holder)
            if type(item) is dict or type(item) is list
        ]
    return bool(level)


def _syntax_problem(text: str, error: ValueError, language: str) -> str:
    place = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
    if re.search("[“”‘’]", line):
        mend = "use straight quotes"
    elif re.search(r"=\s*[-+]?\d+,\d+\s*(#|$)", line):
        mend = "write a decimal point and no thousands separator"
    elif re.search(r"=\s*[-+]?[\d.]+ ?[a-df-zA-DF-Z%]", line):
        mend = 'put a number and its unit in quotes, like "30 MPa"'
    elif re.search(r'\\[^"\\]', line):
        mend = "write paths with / in place of \\"
    elif re.search(r"\b(True|False|TRUE|FALSE)\b", line):
        mend = "write true and false in lower case"
    elif line.lower() == "[stages]":
        mend = "start each stage with [[stages]], in double brackets"
    elif language == "JSON" and (re.match(r"[]}/#]", line) or "trailing comma" in str(error)):
        mend = "JSON takes no comments, and no comma after a last item"
    else:
        mend = "mend that line or the one before it" if line else "check that the file is whole"
    return f"is not valid {language}: {error}{f', in {quoted(line)}' if line else ''}; {mend}"


def _parse_toml(text: str) -> dict[str, Any]:
    """TOML 1.0 wants quotes around a key in another script than Latin. They are added where the parser misses them."""
    # The parser's time and memory grow with the square of a dotted key's length.
    if re.search(r"""(?:\.[ \t]*+[\w"'-]++[ \t]*+){100}""", text):
        raise RecursionError
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        if text.isascii():
            raise

    def mended(match: re.Match[str]) -> str:
        word = match[0]
        if word.isascii() or word[0] in "\"'#":
            return word
        if word.isspace():
            return " "
        is_key = _AFTER_KEY.match(text, match.end())
        return f'"{word}"' if is_key and not re.search("[“”‘’]", word) else word

    return tomllib.loads(_TOML_TOKEN.sub(mended, text))


def read_document(path: str | Path) -> dict[str, Any]:
    """The table in a TOML or JSON file."""
    text = read_text(path)
    is_json = text.strip() and (Path(path).suffix.lower() == ".json" or text.lstrip().startswith("{"))
    too_deep = InputError(f"{path}: is nested more than {MOST_NESTING} deep; check its brackets")
    with located(path):
        try:
            document = json.loads(text, object_pairs_hook=_without_repeats) if is_json else _parse_toml(text)
        except InputError:
            raise
        except ValueError as error:
            raise InputError(_syntax_problem(text, error, "JSON" if is_json else "TOML")) from None
        except RecursionError:
            raise too_deep from None
        if not isinstance(document, dict) or not document:
            raise InputError("holds no keys; `fiberframe example` lists files to start from")
    if _too_deep(document):
        raise too_deep
    return document
