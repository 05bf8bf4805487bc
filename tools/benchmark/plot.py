"""Draws quality against time."""

from pathlib import Path
from typing import NamedTuple


class Point(NamedTuple):
    name: str
    ours: bool
    seconds: float
    score: float


def label_heights(points: list[Point], pitch: float) -> dict[Point, float]:
    """Labels that would overlap move up, until they are `pitch` apart."""
    heights: dict[Point, float] = {}
    for point in sorted(points, key=lambda point: point.score):
        heights[point] = max([point.score] + [height + pitch for other, height in heights.items()
                                              if 1 / 5 < other.seconds / point.seconds < 5])
    return heights


def draw(points: list[Point], noisy: float, path: Path) -> None:
    # Imported late, as no other section needs it.
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator

    figure = Figure(figsize=(8, 4.8), layout="constrained")
    axes = figure.subplots()
    scores = [noisy] + [point.score for point in points]
    pitch = (max(scores) - min(scores)) / 22
    heights = label_heights(points, pitch)
    for point, height in heights.items():
        colour = "#b3362b" if point.ours else "#3d5a73"
        axes.plot(point.seconds, point.score, "o" if point.ours else "s", color=colour)
        axes.annotate(point.name, (point.seconds, point.score), (point.seconds * 1.15, height),
                      verticalalignment="center", fontsize=9, color=colour,
                      arrowprops={"arrowstyle": "-", "color": "silver", "relpos": (0, 0.5)})
    axes.axhline(noisy, color="grey", linestyle="--", linewidth=1)
    axes.annotate("not denoised", (0.01, noisy), (0, 4), xycoords=("axes fraction", "data"),
                  textcoords="offset points", color="grey")

    times = [point.seconds for point in points]
    axes.set(xscale="log", xlim=(min(times) / 1.5, max(times) * 4.5),
             xlabel="Seconds for 3 MP", ylabel="PSNR on cc15, dB",
             title="Quality against time, each method at its best strength")
    axes.set_ylim(top=max(heights.values()) + pitch)
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.grid(alpha=0.3)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)
