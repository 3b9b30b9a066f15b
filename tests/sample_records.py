"""One made-up record of 20 samples, in each format."""

import math

VALUES = [round(0.3 * math.sin(0.9 * i), 4) for i in range(20)]
COUNTS = [-5000 + round(1e4 * value) for value in VALUES]


def _lines(words, each):
    return "".join("".join(words[i : i + each]) + "\n" for i in range(0, len(words), each))


AT2 = (
    "PEER NGA STRONG MOTION DATABASE RECORD\nMade up, 1/1/2000, Nowhere, 90\n"
    "ACCELERATION TIME SERIES IN UNITS OF G\nNPTS=     20, DT=   .0100 SEC\n"
) + _lines([f"{value:15.7E}" for value in VALUES], 5)

KNET = """\
Origin Time       2000/01/01 00:00:00
Lat.              35.000
Long.             135.000
Depth. (km)       10
Mag.              6.0
Station Code      AAA001
Station Lat.      35.1000
Station Long.     135.1000
Station Height(m) 10
Record Time       2000/01/01 00:00:10
Sampling Freq(Hz) 10Hz
Duration Time(s)  2
Dir.              N-S
Scale Factor      3920(gal)/6182761
Max. Acc. (gal)   1.902
Last Correction   2000/01/01 00:00:00
Memo.
""" + _lines([f"{count:8d} " for count in COUNTS], 8)

ONE_COLUMN = "".join(f"{value}\n" for value in VALUES)
TWO_COLUMNS = "time,acceleration\n" + "".join(f"{i / 100:.2f},{value}\n" for i, value in enumerate(VALUES))
