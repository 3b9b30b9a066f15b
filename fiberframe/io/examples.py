"""The examples that come with the package."""

import re
from pathlib import Path

from fiberframe.io.files import replacing
from fiberframe.models.errors import InputError, quoted, suggestion

_PACKAGE = Path(__file__).parents[1]
# A wheel holds them inside the package, and a checkout beside it.
FOLDER = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "examples"


def examples() -> dict[str, str]:
    """Each example's name, and the first sentence of the comment at its top."""
    found = {}
    for path in sorted(FOLDER.glob("*.toml")):
        comment = re.match(r"(?:#.*\n)*", path.read_text(encoding="utf-8"))
        words = " ".join(re.sub(r"(?m)^#", "", comment[0]).split()) if comment else ""
        found[path.stem] = re.split(r"(?<=\.) ", words)[0]
    return found


def copy_example(name: str, target: Path | None) -> list[Path]:
    """Copy an example, and beside it the files that it names. A file that differs is never overwritten."""
    stem = name.lower().removesuffix(".toml")
    if stem not in examples():
        raise InputError(f"{quoted(name)} is not an example; {suggestion(stem, examples())}")
    source = FOLDER / f"{stem}.toml"
    if target is None or target.is_dir():
        target = (target or Path()) / source.name
    text = source.read_text(encoding="utf-8")
    data = (path for path in sorted(FOLDER.iterdir()) if path.is_file() and path.suffix not in (".toml", ".h5"))
    copies = {target: source} | {target.parent / path.name: path for path in data if path.name in text}
    changed = [
        copy for copy, original in copies.items() if copy.is_file() and copy.read_bytes() != original.read_bytes()
    ]
    if changed:
        raise InputError(*(f"{copy}: exists already and differs; move it, or choose another path" for copy in changed))
    for copy, original in copies.items():
        with replacing(copy) as draft:
            draft.write_bytes(original.read_bytes())
    return list(copies)
