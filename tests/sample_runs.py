"""Small runs that the tests of results, figures, the report and export share. Each is made once."""

import tomllib
from functools import cache

from frames import CASES, case

import fiberframe

EI = 30e6 * 0.004
HOSTILE = '</text><script>alert("x")</script> & $a_$'


@cache
def run_of(name):
    data = case(name)
    if name == "dynamic-portal":
        data["stages"][1] |= {"duration": 1.5, "steps": 150}
    return fiberframe.run(fiberframe.Model(**data))


def elastic_beam(loads, stages=None, dimension=2, **member):
    """A simple span of 10 m along X, in kN and m."""
    held = {2: (["ux", "uy"], ["uy"]), 3: (["ux", "uy", "uz", "rx"], ["uy", "uz"])}[dimension]
    section = {"type": "elastic", "E": 30e6, "A": 0.2, "Ix": 0.004} | (
        {"Iy": 0.002, "GJ": 1e4} if dimension == 3 else {}
    )
    return fiberframe.Model(
        units="kN-m",
        dimension=dimension,
        analysis={"geometry": "linear"},
        sections={"plain": section},
        nodes={"A": [0, 0, 0][:dimension], "B": [10, 0, 0][:dimension]},
        supports=dict(zip("AB", held, strict=True)),
        members={"beam": {"nodes": ["A", "B"], "section": "plain", **member}},
        loads=loads,
        stages=stages or [{"name": "load", "loads": dict.fromkeys(loads, 1.0), "steps": 2}],
    )


@cache
def oddly_named():
    """The girder with two deviators, with names that a page, a spreadsheet, matplotlib or HDF5 might misread."""
    text = (CASES / "tendon-two-deviators.toml").read_text()
    for old, new in {
        "members.girder": 'members."主桁"',
        "tendons.T": 'tendons."外/ケーブル.1"',
        '"T"': '"外/ケーブル.1"',
        '"push"': f"'{HOSTILE}'",
        '"M"': '"=1+1"',
        "\nM = ": '\n"=1+1" = ',
        "materials.concrete": 'materials."_コンクリート"',
        '"concrete"': '"_コンクリート"',
    }.items():
        text = text.replace(old, new)
    return fiberframe.run(fiberframe.Model(**tomllib.loads(text), title=HOSTILE))
