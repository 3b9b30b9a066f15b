"""How many random softening frames are followed to 4% drift.   python benchmarks/robustness.py [COUNT]

Each frame is run with the default mesh and with a stated one. OpenSees' plain Newton runs those that it can model.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from os import devnull

from opensees_peer import solve
from random_frames import random_frame

import fiberframe

ENDINGS = {"completed": "finished", "failure": "collapsed"}


def ours(seed, stated):
    try:
        results = fiberframe.run(fiberframe.Model(**random_frame(seed, stated)))
    except fiberframe.ConvergenceError as error:
        print(f"frame {seed}: {error}")
        return "stopped"
    if results.status == "failure":
        factors = results.load_factor(stage="push")
        print(f"frame {seed}: {results.message}; the lateral load was {factors[-1] / factors.max():.0%} of its peak")
    return ENDINGS[results.status]


def theirs(seed):
    import openseespy.opensees as ops

    model = random_frame(seed, stated=True)
    if any(member["element"] == "constant-curvature" for member in model["members"].values()):
        return None
    ops.logFile(devnull, "-noEcho")
    return "stopped" if "failed" in solve(model, [], system="BandGeneral", tolerance=1e-4) else "finished"


def endings(seed):
    return ours(seed, False), ours(seed, True), theirs(seed)


def main(count=200):
    with ProcessPoolExecutor() as pool:
        rows = list(pool.map(endings, range(int(count))))
    shared = [row for row in rows if row[2]]
    tallies = {
        "fiberframe, default mesh": [row[0] for row in rows],
        "fiberframe, stated mesh": [row[1] for row in rows],
        "fiberframe, the frames that OpenSees can model": [row[1] for row in shared],
        "OpenSees, plain Newton": [row[2] for row in shared],
    }
    print("| Run | Frames | Finished | Collapsed | Stopped |\n" + "|---" * 5 + "|")
    for title, column in tallies.items():
        tally = Counter(column)
        print(f"| {title} | {len(column)} | {tally['finished']} | {tally['collapsed']} | {tally['stopped']} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
