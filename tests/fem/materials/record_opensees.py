"""Writes opensees_paths.json beside this file: OpenSees' stresses along short cyclic paths. It needs openseespy."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

CONCRETE_TURNS = [0, -0.0004, 0.0003, -0.0015, -0.0008, -0.003, 0.001, -0.0045, -0.0031, -0.007, -0.002, -0.009]
STEEL_TURNS = [0, 0.001, -0.0015, 0.006, 0.004, 0.012, -0.008, -0.0065, -0.015, 0.003, 0.001, 0.025]
STEEL = {"E": 200e3, "fy": 400.0, "hardening": 0.02}
CASES = {
    "Concrete01": (
        {"type": "concrete-kent-park", "fc": 30.0, "eps0": 0.002, "fres": 6.0, "epsres": 0.006},
        (-30.0, -0.002, -6.0, -0.006),
        CONCRETE_TURNS,
    ),
    "Steel01": ({"type": "steel-bilinear", **STEEL}, (400.0, 200e3, 0.02), STEEL_TURNS),
    "Steel02": ({"type": "steel-menegotto-pinto", **STEEL}, (400.0, 200e3, 0.02, 20.0, 0.925, 0.15), STEEL_TURNS),
}

if __name__ == "__main__":
    paths = {}
    for name, (material, arguments, turns) in CASES.items():
        ops.wipe()
        ops.uniaxialMaterial(name, 1, *arguments)
        ops.testUniaxialMaterial(1)
        strains = np.concatenate([np.linspace(a, b, 6)[1:] for a, b in pairwise(turns)]).round(8).tolist()
        stresses = []
        for strain in strains:
            ops.setStrain(strain)
            stresses.append(round(ops.getStress(), 9))
        paths[name] = {"material": material, "strain": strains, "stress": stresses}
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(path)}" for name, path in paths.items())
    Path(__file__).with_name("opensees_paths.json").write_text(f"{{\n{lines}\n}}\n")
