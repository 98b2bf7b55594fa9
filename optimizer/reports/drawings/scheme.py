"""The diagram of a drive: its parts as symbols, in the order that the power passes them."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from optimizer.problems.sheet.data_sheet import Link
from optimizer.reports.drawings.figures import BLUE, INK, MUTED, WIDTH_IN, label
from optimizer.reports.language import translated

HEIGHT_IN, AXIS_IN, DROP_IN, WIDEST_IN = 1.32, 0.76, 0.2, 1.15
FILL, TINT = "#eef1f5", "#d5e3f1"
LETTER_IN = 0.061
"""The mean width of a letter of the labels."""


def scheme_figure(links: Sequence[Link]) -> Figure:
    """Draw the parts of a drive in a row. The figure is laid out in inches of paper, and is not to scale."""
    figure = Figure((WIDTH_IN, HEIGHT_IN))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH_IN), ylim=(0, HEIGHT_IN))
    axes.set_axis_off()
    pitch = min(WIDEST_IN, WIDTH_IN / len(links))
    start = (WIDTH_IN - pitch * (len(links) - 1)) / 2
    steps = [link.role in ("gearbox", "stage") for link in links]
    drop = DROP_IN / max(sum(steps), 1)
    y = AXIS_IN + DROP_IN * any(steps)
    for index, (link, steps_down) in enumerate(zip(links, steps, strict=True)):
        x, out = start + index * pitch, y - drop * steps_down
        pen = _Pen(axes, x, y)
        if link.role == "rope":
            pen.line((-pitch, 0.22), (2 * pitch, 0.22), color=BLUE, ls="--")
        else:
            left = pitch / 2 if index and links[index - 1].role != "rope" else 0.2
            right = pitch / 2 if links[index + 1 :] and links[index + 1].role != "rope" else 0.2
            pen.line((-left, 0), (0, 0), lw=1.8, zorder=0)
            pen.line((0, out - y), (right, out - y), lw=1.8, zorder=0)
            _symbol(pen, link.role, out - y, pitch)
        for row, text in enumerate((translated(link.title), label(translated(link.model), 22))):
            size = 7.2 * min(1.0, pitch / (LETTER_IN * max(len(text), 1) * (1.12 if row else 1)))
            style: dict[str, Any] = {"weight": "bold"} if row else {"color": MUTED}
            axes.text(x, 0.17 - 0.13 * row, text, ha="center", va="baseline", size=size, **style)
        y = out
    return figure


class _Pen:
    """Draws lines and boxes in coordinates relative to one point on the drive's axis."""

    def __init__(self, axes: Axes, x: float, y: float) -> None:
        self.axes, self.x, self.y = axes, x, y

    def line(self, *points: tuple[float, float], **style: Any) -> None:
        xs, ys = [self.x + x for x, _ in points], [self.y + y for _, y in points]
        self.axes.plot(xs, ys, color=INK, lw=0.9, solid_capstyle="butt")[0].set(**style)

    def box(self, width: float, height: float, x: float = 0.0, y: float = 0.0, **style: Any) -> None:
        corner = self.x + x - width / 2, self.y + y - height / 2
        self.axes.add_patch(Rectangle(corner, width, height, fc=FILL, ec=INK, lw=0.9)).set(**style)


def _symbol(pen: _Pen, role: str, out: float, pitch: float) -> None:
    """Draw the symbol of one part. `out` is the height of its output shaft over its input shaft."""
    if role == "motor":
        pen.box(0.56, 0.42, fc=TINT)
        pen.axes.text(pen.x, pen.y, "M", ha="center", va="center_baseline", size=11, weight="bold")
    elif role == "brake":
        pen.box(0.13, 0.34)
        for side in (-1, 1):
            pen.box(0.19, 0.05, y=0.22 * side, fc=INK)
    elif role == "coupling":
        for side in (-1, 1):
            pen.box(0.07, 0.26, x=0.045 * side)
    elif role in ("gearbox", "stage"):
        if role == "gearbox":
            pen.box(0.56, 0.72, y=out / 2 - 0.03, fc=TINT, zorder=-1)
        pen.box(0.1, -0.6 * out, fc="w")
        pen.box(0.1, 0.42, y=0.3 * out - 0.21, fc="w")
    elif role == "bearing":
        for side in (-1, 1):
            pen.box(0.14, 0.14, y=0.095 * side, fc="w", ec=BLUE)
            pen.axes.plot(pen.x, pen.y + 0.095 * side, "o", ms=5, color=BLUE)
    elif role == "wheel":
        pen.box(0.2, 0.62)
        for side in (-1, 1):
            pen.box(0.04, 0.72, x=0.12 * side)
        pen.box(0.13, 0.06, y=-0.34, fc=MUTED)
        pen.box(0.03, 0.06, y=-0.4, fc=MUTED)
        pen.box(0.22, 0.02, y=-0.44, fc=MUTED)
    elif role == "drum":
        pen.box(min(1.3 * pitch, 1.3) if pitch > 1 else 0.7 * pitch, 0.56)
    elif role == "sprocket":
        pen.box(0.2, 0.18)
        pen.box(0.07, 0.72)
    elif role == "shaft":
        for side in (-1, 1):
            pen.line((0.04 * side - 0.04, -0.09), (0.04 * side + 0.04, 0.09))
