"""The dimensioned drawing of a shaft or bar, with its diagrams under it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, Polygon, Rectangle

from optimizer.problems.working.member import Diagram, Mark, Member, short
from optimizer.reports.drawings.figures import BLUE, COLOURS, INK, MUTED, RED, WIDTH_IN, label

LEFT_IN, RIGHT_IN, MARGIN = 0.62, 0.08, 0.03
AXIS_IN = (WIDTH_IN - LEFT_IN - RIGHT_IN) / (1 + 2 * MARGIN)
"""The length of the member on paper."""
THICKEST_IN = 0.62, 2.0
"""The least and the most that the largest diameter takes on paper."""
LINE_IN, ARROW_IN, DIAGRAM_IN, GAP_IN = 0.125, 0.3, 0.95, 0.36
PAGE_IN = 8.9
MOST_CALLOUTS = 7
"""With more marks than this, only their names fit."""


def member_figure(member: Member) -> tuple[Figure, bool]:
    """The figure, and whether its diameters are to the scale of its lengths."""
    drawing = _Drawing(member)
    gap, tall = GAP_IN, drawing.top - drawing.bottom
    height = min(DIAGRAM_IN, (PAGE_IN - tall) / max(len(member.diagrams), 1) - gap)
    total = tall + len(member.diagrams) * (height + gap) + 0.4
    figure = Figure((WIDTH_IN, total))

    def axes(top_in: float, height_in: float) -> Axes:
        width = (WIDTH_IN - LEFT_IN - RIGHT_IN) / WIDTH_IN
        new = figure.add_axes(
            (LEFT_IN / WIDTH_IN, 1 - (top_in + height_in) / total, width, height_in / total)
        )
        new.set_xlim(-MARGIN * drawing.ends[-1], (1 + MARGIN) * drawing.ends[-1])
        return new

    drawing.draw(axes(0, tall))
    for row, diagram in enumerate(member.diagrams):
        plot = axes(tall + gap + row * (height + gap), height)
        _diagram(plot, diagram, member.marks)
        if diagram is member.diagrams[-1]:
            plot.set_xlabel("x, mm")
        else:
            plot.tick_params(labelbottom=False)
    return figure, drawing.to_scale


def _diagram(axes: Axes, diagram: Diagram, marks: list[Mark]) -> None:
    main, x = next(iter(diagram.curves.values())), diagram.x_mm
    for place in {mark.x_mm for mark in marks}:
        axes.axvline(place, color=MUTED, lw=0.4, ls=(0, (2, 3)))
    axes.axhline(0, color=MUTED, lw=0.6)
    axes.add_patch(Polygon([(x[0], 0), *zip(x, np.nan_to_num(main), strict=True), (x[-1], 0)], fc="#e3ecf5"))
    lines = [
        axes.plot(x, curve, color=colour, ls=dashes, lw=1.4 if curve is main else 1)[0]
        for curve, colour, dashes in zip(
            diagram.curves.values(), COLOURS, ("-", "--", "-.", ":"), strict=False
        )
    ]
    peak = int(np.nan_to_num(np.abs(main)).argmax())
    axes.plot(x[peak], main[peak], "o", ms=3, color=BLUE)
    axes.set_title(f"{diagram.title}: largest {short(main[peak])} {diagram.unit}", pad=5)
    axes.margins(y=0.1)
    axes.locator_params(axis="y", nbins=5, min_n_ticks=3)
    axes.grid(axis="y")
    if len(lines) > 1:
        placed: dict[str, Any] = {
            "loc": "lower right",
            "bbox_to_anchor": (1, 1),
            "borderaxespad": 0,
            "columnspacing": 1,
        }
        axes.legend(lines, list(diagram.curves), ncols=len(lines), fontsize=6.5, handletextpad=0.4, **placed)


def _spread(places: list[float], widths: list[float], low: float, high: float) -> list[float]:
    """Centres as near to the ascending `places` as labels of these widths allow."""
    squeeze = min(1.0, (high - low) / max(sum(widths), 1e-9))
    halves, centres = [width * squeeze / 2 for width in widths], []
    for place, half in zip(places, halves, strict=True):
        centres.append(max(place, low + half))
        low = centres[-1] + half
    for at in reversed(range(len(centres))):
        centres[at] = min(centres[at], high - halves[at])
        high = centres[at] - halves[at]
    return centres


class _Drawing:
    """x is in millimetres, and y in inches of paper from the axis."""

    def __init__(self, member: Member) -> None:
        self.member, self.marks = member, sorted(member.marks, key=lambda mark: mark.x_mm)
        self.ends = np.cumsum([0, *(one.length_mm for one in member.lengths)])
        self.inch = self.ends[-1] / AXIS_IN
        """Millimetres of length in an inch of paper."""
        diameters = np.nan_to_num([one.diameter_mm for one in member.lengths])
        self.scale = float(np.clip(diameters.max() / self.inch, *THICKEST_IN)) / max(diameters.max(), 1e-9)
        self.to_scale = bool(np.isclose(self.scale * self.inch, 1))
        self.radii = diameters * self.scale / 2
        self.named = [mark for mark in self.marks if mark.role != "wall"]
        self.brief = len(self.named) > MOST_CALLOUTS
        lines = 6 if self.brief else 1 + max((len(mark.notes) for mark in self.named), default=0)
        self.callouts = self.radii.max() + ARROW_IN + 0.25
        self.top = self.callouts + lines * LINE_IN + 0.05
        self.chain = -self.radii.max() - 0.45
        self.bottom = self.chain - 1.0

    def radius(self, x_mm: float) -> float:
        return self.radii[(self.ends[:-1] <= x_mm + 1e-6) & (x_mm - 1e-6 <= self.ends[1:])].min()

    def draw(self, axes: Axes) -> None:
        self.axes = axes
        axes.set_ylim(self.bottom, self.top)
        axes.set_axis_off()
        for one, start, radius in zip(self.member.lengths, self.ends, self.radii, strict=False):
            axes.add_patch(Rectangle((start, -radius), one.length_mm, 2 * radius, fc="#eef1f5", ec=INK, lw=1))
            for side in (-1, 1) if one.bore_mm else ():
                self._line([start, start + one.length_mm], [side * one.bore_mm * self.scale / 2] * 2, ls="--")
        reach = 0.12 * self.inch
        self._line([-reach, self.ends[-1] + reach], [0, 0], ls=(0, (14, 3, 2, 3)))
        for mark in self.marks:
            self._mark(mark)
        self._call_out()
        self._dimension()

    def _line(self, x: list[float], y: list[float], color: str = MUTED, ls: object = "-") -> None:
        self.axes.plot(x, y, color=color, lw=0.5, ls=ls, clip_on=False)

    def _arrow(self, tail: tuple, head: tuple, style: str = "-|>", color: str = RED, lw: float = 1.3) -> None:
        shape = {"arrowstyle": style, "color": color, "lw": lw, "shrinkA": 0, "shrinkB": 0}
        self.axes.annotate(
            "", head, tail, arrowprops=shape | {"mutation_scale": 6 + 3 * lw}, annotation_clip=False
        )

    def _mark(self, mark: Mark) -> None:
        axes, x, radius, inch = self.axes, mark.x_mm, self.radius(mark.x_mm), self.inch
        if mark.role == "wall":
            half = self.radii.max() + 0.15
            axes.add_patch(
                Rectangle((x - 0.13 * inch, -half), 0.13 * inch, 2 * half, fc="w", ec=INK, hatch="////")
            )
        elif mark.role == "spread":
            corner = x - mark.reach_mm, self.radii.max() + 0.04
            axes.add_patch(Rectangle(corner, 2 * mark.reach_mm, 0.1, fc="none", ec=RED, lw=0.6, hatch="|||"))
        elif mark.role == "bearing":
            for side in (-1, 1):
                corners = [
                    (x + dx * inch, side * (radius + dy)) for dx, dy in ((0, 0), (-0.08, 0.15), (0.08, 0.15))
                ]
                axes.add_patch(Polygon(corners, fc=BLUE, ec=BLUE, lw=0.5, zorder=3, clip_on=False))
        else:
            self._line([x, x], [-radius, radius], RED if mark.role == "load" else INK)
        if mark.key_mm and mark.key_mm[0]:
            length, width = mark.key_mm[0], mark.key_mm[1] * self.scale
            start = float(np.clip(x - length / 2, 0, max(self.ends[-1] - length, 0)))
            ends = f"round,pad=0,rounding_size={min(width / 2 * inch, length / 2)}"
            slot = FancyBboxPatch((start, -width / 2), length, width, ends, mutation_aspect=1 / inch)
            axes.add_patch(slot).set(fc="w", ec=INK, lw=0.7)
        along, up = np.sign(mark.arrow)
        if up:
            near, far = (x, radius), (x, radius + ARROW_IN)
            self._arrow(*((near, far) if up > 0 else (far, near)))
        if along:
            self._arrow((x, 0), (x + along * 0.25 * inch, 0))

    def _call_out(self) -> None:
        texts = [
            [label(mark.name, 12 if self.brief else 16), *mark.notes * (not self.brief)]
            for mark in self.named
        ]
        widths = [(0.13 if self.brief else 0.064 * max(map(len, text)) + 0.1) * self.inch for text in texts]
        room = -LEFT_IN * self.inch, self.ends[-1] * (1 + MARGIN)
        centres = _spread([mark.x_mm for mark in self.named], widths, *room)
        size = 7 * min(1.0, (room[1] - room[0]) / max(sum(widths), 1e-9))
        for mark, (name, *notes), centre in zip(self.named, texts, centres, strict=True):
            knee = self.radii.max() + ARROW_IN + 0.03
            self._line([mark.x_mm, mark.x_mm, centre], [self.radius(mark.x_mm), knee, self.callouts - 0.03])
            colour = {"bearing": BLUE, "load": RED, "spread": RED}.get(mark.role, INK)
            for row, text in enumerate([*reversed(notes), name]):
                style = {"weight": "bold", "color": colour} if row == len(notes) else {}
                written = self.axes.text(
                    centre, self.callouts + row * LINE_IN, text, ha="center", va="bottom"
                )
                written.set(size=size, rotation=90 * self.brief, **style)

    def _dimension(self) -> None:
        """A chain of lengths with the segments' names and sizes, then the supports and the whole."""
        lengths, ends, axes = self.member.lengths, self.ends, self.axes
        for end in ends:
            self._line([end, end], [-self.radius(end) - 0.03, self.chain - 0.05])
        axes.plot(ends, [self.chain] * len(ends), color=INK, lw=0.5, marker=(2, 0, -45), ms=5, mew=0.8)
        middles = ((ends[:-1] + ends[1:]) / 2).tolist()
        texts = [
            (f"{one.size} × {one.length_mm:.6g}", f"{number} {label(one.name, 13)}")
            for number, one in enumerate(lengths, 1)
        ]
        widths = [(0.06 * max(map(len, text)) + 0.08) * self.inch for text in texts]
        room = -LEFT_IN * self.inch, ends[-1] * (1 + MARGIN)
        squeeze = min(1.0, (room[1] - room[0]) / sum(widths))
        if upright := squeeze < 0.75:
            widths, squeeze = [0.13 * self.inch] * len(texts), 0.7
        for middle, centre, (size, name) in zip(middles, _spread(middles, widths, *room), texts, strict=True):
            self._line([middle, centre], [self.chain, self.chain - 0.13])
            for row, text in enumerate([size] if upright else [size, name]):
                written = axes.text(centre, self.chain - 0.15 - row * LINE_IN, text, ha="center", va="top")
                written.set(size=7 * squeeze, color=MUTED if row else INK, rotation=90 * upright)
        stops = np.unique([0, *(mark.x_mm for mark in self.marks), ends[-1]]).tolist()
        rows = [stops] if 2 < len(stops) <= MOST_CALLOUTS + 2 and stops != ends.tolist() else []
        for row, places in enumerate([*rows, [0, ends[-1]]]):
            y = self.chain - (0.68 if rows and not row else 0.93 if rows or upright else 0.68)
            axes.plot(places, [y] * len(places), color=INK, lw=0.5, marker="|", ms=7, mew=0.6)
            spans = [f"{span:.6g}" for span in np.diff(places)]
            halfway = (np.array(places[:-1]) + np.diff(places) / 2).tolist()
            apart = _spread(halfway, [(0.06 * len(span) + 0.05) * self.inch for span in spans], *room)
            for centre, span in zip(apart, spans, strict=True):
                axes.text(centre, y + 0.04, span, ha="center", va="bottom", size=7)
