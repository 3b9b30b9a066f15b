"""The figure of an influence line."""

from matplotlib.figure import Figure

from fiberframe.fem.influence import InfluenceLine
from fiberframe.io.plots.style import BLUE, GREY, RED, panels


def draw_influence_line(line: InfluenceLine, title: str, distance: str, effect: str) -> Figure:
    figure, (axes,) = panels(1, 1, 2.6)
    axes.fill_between(line.distance, line.effect.clip(min=0), color=BLUE, alpha=0.2, linewidth=0)
    axes.fill_between(line.distance, line.effect.clip(max=0), color=RED, alpha=0.2, linewidth=0)
    axes.plot(line.distance, line.effect)
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.set(title=title, xlabel=distance, ylabel=effect, xlim=line.distance[[0, -1]])
    return figure
