"""The two ways in which a request can fail, and the wording that messages share."""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice
from os import PathLike
from typing import Any

MOST_SHOWN = 100


class InputError(ValueError):
    """Input that cannot be used. Each problem reads "key.path: what is wrong; how to mend it"."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        hidden = len(self.problems) - MOST_SHOWN
        return "\n".join([*self.problems[:MOST_SHOWN], *([f"and {hidden} more problems"] if hidden > 0 else [])])


class ConvergenceError(RuntimeError):
    """No balanced state was found."""

    results: Any = None
    """The steps that were balanced, when a run raised it."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file's name, or another place, before each problem that is raised inside.

    What is neither text nor a path, such as a model that came from no file, adds nothing.
    """
    try:
        yield
    except InputError as error:
        prefix = f"{place}: " if isinstance(place, str | PathLike) else ""
        raise InputError(*(prefix + problem.removeprefix(prefix) for problem in error.problems)) from None


def quoted(value: object) -> str:
    """A user's value as a model file would spell it: short, and on one line."""
    if isinstance(value, dict):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, int) and abs(value) > 1e30:
        return "a huge number"
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool | None) else str(value)
    text = text.encode(errors="backslashreplace").decode()
    return text if len(text) <= 60 else text[:57] + "..."


def key_path(*keys: object) -> str:
    """Such as members."deck 1".nodes[0]. Positions in a list count from 0."""
    words = (
        f"[{key}]"
        if isinstance(key, int)
        else f".{key if re.fullmatch(r'[-0-9_a-zA-Z]{1,60}', str(key)) else quoted(key)}"
        for key in keys
    )
    return "".join(words).removeprefix(".")


def folded(word: str) -> str:
    """A keyword without its letter case, outer spaces and choice of hyphen, underscore or space."""
    return re.sub(r"[-_\s]+", "_", unicodedata.normalize("NFKC", word).strip().casefold())


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that is most like `name`, if any is."""
    # Comparing is slow, so among thousands of names only those that start alike are tried.
    spellings = {folded(word): word for word in islice(known, 20_000)}
    wanted = folded(name[:100])
    rivals = [word for word in spellings if len(spellings) <= 300 or word[:2] == wanted[:2]]
    matches = [wanted] if wanted in spellings else get_close_matches(wanted, rivals[:300], 1)
    return spellings[matches[0]] if matches else None


def suggestion(name: str, known: Iterable[str]) -> str:
    """The mend for an unknown name."""
    known = list(known)
    family = [word for word in known[:300] if folded(word).startswith(folded(name[:100]) + "_")]
    if len(family) > 1 and folded(name) not in map(folded, known):
        known = family
    elif (match := nearest(name, known)) is not None:
        return f"did you mean {quoted(match)}?"
    if not known:
        return "none is defined, so add it"
    return "use one of " + ", ".join(map(quoted, known[:20])) + (", ..." if len(known) > 20 else "")
