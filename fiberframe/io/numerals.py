"""Numbers with a decimal comma or thousands separators. One file has one decimal mark."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from fiberframe.models.errors import quoted

_NUMERAL = re.compile(r"([-+]?)(\d[\d.,' ]*\d|\d|[.,]\d+)((?:[eE][-+]?\d+)?(?:\s*[^\d\s.,'].*)?)")
_UNDER_MARK = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+)(?:[{mark}]\d+)?")
    for mark, groups in ((".", ",' "), (",", ".' "))
}


def _readings(cell: str) -> dict[str, str]:
    """The cell with a decimal point, for each decimal mark under which it is a number."""
    match = len(cell) < 200 and _NUMERAL.fullmatch(
        unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
    )
    if not match:
        return {}
    return {
        mark: match[1] + re.sub(rf"[^\d{mark}]", "", match[2]).replace(",", ".") + match[3]
        for mark, pattern in _UNDER_MARK.items()
        if pattern.fullmatch(match[2])
    }


def plain_numbers(cells: Sequence[str], usual_mark: str) -> tuple[list[str], dict[int, str]]:
    """The cells with their numbers respelled, and by position what is wrong with some.

    The decimal mark is the one that most cells prove. Where none does it is `usual_mark`, which may be empty.
    """
    readings = [_readings(cell) for cell in cells]
    proofs = [(next(iter(ways)), cell) for cell, ways in zip(cells, readings, strict=True) if len(ways) == 1]
    votes = Counter(mark for mark, _ in proofs)
    mark = max(votes, key=lambda mark: (votes[mark], mark == usual_mark), default=usual_mark)
    other = "," if mark == "." else "."
    groups_thousands = any(proved == mark and re.search(rf"\d[{other}]\d", cell) for proved, cell in proofs)
    numbers, problems = [], {}
    for index, (cell, ways) in enumerate(zip(cells, readings, strict=True)):
        doubtful = not mark or len(votes) > 1 or (other in cell and not groups_thousands)
        if len(set(ways.values())) == 2 and doubtful:
            either = " or ".join(ways.values())
            problems[index] = f"{quoted(cell)} could be {either}; drop a thousands separator, or add a 0 to decimals"
        elif len(ways) == 1 and mark not in ways:
            example = next(cell for proved, cell in proofs if proved == mark)
            problems[index] = f"{quoted(cell)} has another decimal mark than {quoted(example)}; use one throughout"
        numbers.append(cell if index in problems or not ways else ways.get(mark) or ways["."])
    return numbers, problems
