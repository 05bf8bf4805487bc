"""Draws quality against time."""

from pathlib import Path
from typing import NamedTuple


class Point(NamedTuple):
    name: str
    ours: bool
    seconds: float
    score: float


def label_is_above(point: Point, points: list[Point]) -> bool:
    """Unless a close neighbour is there."""
    return not any(0 < other.score - point.score < 0.3 and 0.7 < other.seconds / point.seconds < 1.4
                   for other in points)


def draw(points: list[Point], noisy: float, path: Path) -> None:
    # Imported late, as no other section needs it.
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator

    figure = Figure(figsize=(8, 4.8), layout="constrained")
    axes = figure.subplots()
    for point in points:
        colour = "#b3362b" if point.ours else "#3d5a73"
        axes.plot(point.seconds, point.score, "o" if point.ours else "s", color=colour)
        rise, side = (7, "baseline") if label_is_above(point, points) else (-7, "top")
        axes.annotate(point.name.replace(": ", ":\n"), (point.seconds, point.score), (0, rise),
                      textcoords="offset points", ha="center", va=side, fontsize=8, color=colour)
    axes.axhline(noisy, color="grey", linestyle="--", linewidth=1)
    axes.annotate("not denoised", (0.01, noisy), (0, 4), xycoords=("axes fraction", "data"),
                  textcoords="offset points", color="grey")

    times = [point.seconds for point in points]
    axes.set(xscale="log", xlim=(min(times) / 1.5, max(times) * 1.6),
             xlabel="Seconds for 3 MP", ylabel="PSNR on cc15, dB",
             title="Quality against time, each method at its best strength")
    axes.set_ylim(top=max(point.score for point in points) + 0.6)
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.grid(alpha=0.3)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)
