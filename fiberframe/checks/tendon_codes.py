"""The codes' estimates of an unbonded tendon's stress at ultimate. N, mm and MPa."""

EUROCODE_RISE = 100.0
"""EN 1992-1-1:2004, 5.10.8: the recommended value."""


def aci_stress(effective: float, fpy: float, fc: float, ratio: float, span_over_depth: float) -> float:
    """fps by ACI 318-19, Table 20.3.2.4.1, for an effective stress of at least 0.5 fpu. `ratio` is Aps / (b dp)."""
    divisor, most = (100, 420) if span_over_depth <= 35 else (300, 210)
    return min(effective + 70 + fc / (divisor * ratio), effective + most, fpy)


def aashto_stress(effective: float, fpy: float, depth: float, neutral_axis: float, length: float, hinges: int) -> float:
    """fps by AASHTO LRFD, 5.6.3.1.2. `length` is between anchors, and `hinges` are those at the supports crossed."""
    return min(effective + 6205 * (depth - neutral_axis) * (2 + hinges) / (2 * length), fpy)


def stress_block(fc: float) -> tuple[float, float]:
    """AASHTO's α1 and β1 (5.6.2.2): the block's stress over fc, and its depth over the neutral axis'."""
    alpha = min(max(0.85 - 0.02 * (fc - 69) / 6.9, 0.75), 0.85)
    return alpha, min(max(0.85 - 0.05 * (fc - 27.6) / 6.9, 0.65), 0.85)
