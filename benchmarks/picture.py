"""Remake docs/girder.png from the tutorial's model.   python benchmarks/picture.py"""

import io
import re
import tomllib
from pathlib import Path

import numpy as np
from matplotlib.image import imread, imsave

import fiberframe

DOCS = Path(__file__).parents[1] / "docs"

blocks = re.findall(r"```toml\n(.*?)```", (DOCS / "tutorial.md").read_text("utf-8"), re.DOTALL)
results = fiberframe.run(fiberframe.Model(**tomllib.loads("".join(blocks))))
pictures = []
for name in ("deformed", "load-deflection"):
    fiberframe.plot(results, name).savefig(picture := io.BytesIO(), dpi=160)
    pictures.append(imread(io.BytesIO(picture.getvalue())))
imsave(DOCS / "girder.png", np.vstack(pictures))
