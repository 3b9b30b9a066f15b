"""Numbers that are written with a unit, such as "30 MPa"."""

import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from fiberframe.models.errors import quoted, suggestion
from fiberframe.models.units import STANDARD_GRAVITY, UNIT_SYSTEMS, Dimension

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"

# pint's own list is slow to load and holds traps: its Nm is a yarn count, its ton is a short ton, and a slip of the
# shift key makes millipascals. Only these units are known.
UNITS = {
    "m": "[length]",
    "kg": "[mass]",
    "s": "[time]",
    "K": "[temperature]",
    "rad": "[]",
    "mm": "m / 1000",
    "cm": "m / 100",
    "km": "1000 m",
    "inch": "0.0254 m",
    "ft": "12 inch",
    "t": "1000 kg",
    "lbm": "0.45359237 kg",
    "ms": "s / 1000",
    "N": "kg * m / s ** 2",
    "kN": "1e3 N",
    "MN": "1e6 N",
    "kgf": f"{STANDARD_GRAVITY} N",
    "tf": "1000 kgf",
    "lbf": "0.45359237 kgf",
    "kip": "1000 lbf",
    "Pa": "N / m ** 2",
    "kPa": "1e3 Pa",
    "MPa": "1e6 Pa",
    "GPa": "1e9 Pa",
    "psi": "lbf / inch ** 2",
    "ksi": "1000 psi",
    "psf": "lbf / ft ** 2",
    "ksf": "1000 psf",
    "pcf": "lbf / ft ** 3",
    "plf": "lbf / ft",
    "klf": "kip / ft",
    "mrad": "rad / 1000",
    "deg": f"{math.pi / 180!r} rad",
    "degC": "K",
    "degF": "K * 5 / 9",
    "percent": "0.01",
    "permille": "0.001",
}
_OTHER_SPELLINGS = {
    "in": "inch",
    "kips": "kip",
    "tonf": "tf",
    "sec": "s",
    "degree": "deg",
    "degrees": "deg",
    "°": "deg",
    "°C": "degC",
    "°F": "degF",
    "%": "percent",
    "‰": "permille",
    "KN": "kN",
    "Mpa": "MPa",
    "Gpa": "GPa",
    **{force + length: f"({force} * {length})" for force in ("N", "kN", "MN", "tf") for length in ("m", "mm")},
}
_FACTOR = re.compile(r"\s*([-*/.·⋅]?)\s*(°?[A-Za-z]+|[°%‰])(?:\^|\*\*)?(-?[1-4])?")


def unit_of(dimension: Dimension, units: str) -> str:
    """The unit of a bare number, such as "N/mm2"; empty for a plain number."""
    system = UNIT_SYSTEMS[units]
    names = (system.force, system.length, "s", "K")
    powers = list(zip(names, (dimension.force, dimension.length, dimension.time, dimension.temperature), strict=True))
    above = "*".join(name + (str(power) if power > 1 else "") for name, power in powers if power > 0)
    below = "".join(f"/{name}{-power if power < -1 else ''}" for name, power in powers if power < 0)
    return dimension.angle or ((above or "1") + below if below else above)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None)
    for name, definition in UNITS.items():
        registry.define(f"{name} = {definition}")
    return registry


def _expression(unit: str) -> str:
    """The unit in pint's spelling. It is rebuilt from known words, so that no user's text is evaluated."""
    rest, factors = unit.removeprefix("1") if unit.startswith("1/") else unit, ["1"]
    while rest:
        match = _FACTOR.match(rest)
        if match is None or len(factors) > 6:
            raise ValueError(f'cannot read the unit {quoted(unit)}; write it like "kN*m", "kN/m" or "N/mm2"')
        joint, word, power = match.groups()
        if word not in UNITS and word not in _OTHER_SPELLINGS:
            raise ValueError(f"{quoted(word)} is not a known unit; {suggestion(word, UNITS)}")
        if joint != "/" and factors[-1].startswith("/"):
            raise ValueError(f"the unit {quoted(unit)} can be read in two ways; put all that divides last")
        factors.append(f"{'/' if joint == '/' else '*'} {_OTHER_SPELLINGS.get(word, word)} ** {power or 1}")
        rest = rest[match.end() :]
    return " ".join(factors)


def is_unit(text: str) -> bool:
    try:
        return _expression(unicodedata.normalize("NFKC", text)) != "1"
    except ValueError:
        return False


@lru_cache(maxsize=256)
def _size(unit: str, dimension: Dimension, units: str) -> float | None:
    """How many of the system's units make one `unit`; None if they measure different things."""
    one, wanted = (
        _registry()(_expression(text)) * _registry().Quantity(1) for text in (unit, unit_of(dimension, units))
    )
    # To pint an angle is a plain number; to us a strain in degrees is a mistake.
    turns = sum(power for name, power in one.unit_items() if name in ("rad", "mrad", "deg"))
    rotational_spring = dimension == Dimension(1, 1) and turns == -1
    if one.dimensionality != wanted.dimensionality or (turns != bool(dimension.angle) and not rotational_spring):
        return None
    return float((one / wanted).to_root_units().magnitude)


def quantity(text: str, dimension: Dimension, units: str) -> float:
    """The value of a text such as "30 MPa" in a unit system. A bare number is in that system already."""
    plain = unicodedata.normalize("NFKC", text[:200]).replace("−", "-").strip()
    match = re.fullmatch(rf"({NUMBER})\s*((?:1?/|[^\d\s.,]).*)?", plain)
    if match is None or len(text) > 200:
        if re.match(r"[-+]?[\d.]*[,\s']\d", plain):
            raise ValueError(f"{quoted(text)} is ambiguous; write a decimal point and no thousands separator")
        raise ValueError(f'{quoted(text)} is not a number; write a number, or one with its unit such as "7.5 m"')
    number, unit = float(match[1]), match[2]
    size = _size(unit, dimension, units) if unit else 1.0
    if size is None:
        wanted = unit_of(dimension, units)
        mend = f"give it in a unit like {wanted}" if wanted else "give a plain number"
        raise ValueError(f"{quoted(text)} has the wrong dimension; {mend}")
    # Round-off in the factor must not make "7.5 m" differ from 7500.
    return float(f"{number * size:.15g}") if unit else number
