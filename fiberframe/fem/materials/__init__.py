"""Stress-strain laws. A new one is a module here and a line in `LAWS`."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from fiberframe.fem.materials import (
    bilinear_concrete,
    bilinear_steel,
    elastic,
    hoshikuma,
    kent_park,
    mander,
    menegotto_pinto,
    multilinear,
)
from fiberframe.fem.materials.law import Law
from fiberframe.models.materials import Material

LAWS: dict[str, Callable[[Any], Law]] = {
    "elastic": elastic.law,
    "multilinear": multilinear.law,
    "concrete-kent-park": kent_park.law,
    "concrete-parabola": kent_park.law,
    "concrete-bilinear": bilinear_concrete.law,
    "concrete-mander": mander.law,
    "concrete-hoshikuma": hoshikuma.law,
    "steel-bilinear": bilinear_steel.law,
    "steel-menegotto-pinto": menegotto_pinto.law,
    "strand-trilinear": multilinear.prestressing_law,
    "prestressing-bar": multilinear.prestressing_law,
}


@lru_cache(maxsize=1024)
def law_of(material: Material) -> Law:
    return replace(LAWS[material.type](material), reversible=material.unloading == "reversible")
