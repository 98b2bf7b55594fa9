"""What is drawn of a shaft: its outline, what sits on it, and its diagrams."""

from collections.abc import Iterator, Mapping
from typing import Literal

import numpy as np

from optimizer.arrays import Floats
from optimizer.mechanics import beam
from optimizer.messages import msg
from optimizer.problems.core.solution import CheckResult
from optimizer.problems.shaft.analysis.distributed_statics import DistributedStatics
from optimizer.problems.shaft.sheet import machining
from optimizer.problems.shaft.sheet.forces import LOADS, Frame, Loading
from optimizer.problems.shaft.sheet.stiffness import SAMPLES, curve_places_mm, deflections_mm
from optimizer.problems.sheet.calculation import Block
from optimizer.problems.sheet.drawing_data import (
    Checked,
    Diagram,
    Length,
    Mark,
    Member,
    Mounted,
    Safety,
    short,
    size_text,
)

NOTE = msg(
    "Working loads: forces F, couples C, torques T and reactions R. x runs to the right, z is up and y is "
    "horizontal; arrows show Fx and Fz. Fillets (R at each step) and fits are those that the checks assume. "
    "Parts are schematic, and a zigzag shortens them."
)
UNKNOWN_NOTE = " Fu and Cu may point anywhere around the axis, so their effects are added to the resultant."


def member_of(
    w: Block,
    loading: Loading,
    title: str,
    torque_scale: float = 1.0,
    parts: Mapping[str, tuple[Mounted, ...]] | None = None,
) -> Member:
    """`parts` are by the name of their point."""
    frame, parts, checks = loading.frame, parts or {}, w.calculation.design.checks
    lengths = [
        Length(
            segment.name,
            length,
            diameter,
            segment.bore_mm,
            size_text(diameter, segment.bore_mm),
            machining.FITS[segment.fit],
        )
        for segment, length, diameter in zip(
            frame.model.segments, frame.statics.lengths_mm[frame.setup], frame.diameters_mm, strict=True
        )
    ]
    marks = [_mark(w, loading, at, parts.get(point.name, ())) for at, point in enumerate(frame.model.points)]
    forces, count = frame.statics.working, len(frame.names)
    cuts = [station + side * count for station in frame.stations for side in (0, 1)]
    x_mm = np.array([0, *(frame.x_mm[cut % count] for cut in cuts), frame.statics.length_mm[frame.setup]])

    def along(at_sections: Floats) -> Floats:
        """From end to end, finely enough for a resultant, which is not linear."""
        places = np.linspace(0, len(x_mm) - 1, (len(x_mm) - 1) * SAMPLES + 1)
        return np.interp(places, np.arange(len(x_mm)), at_sections)

    moments = np.array([along(np.pad(plane[cuts], 1)) for plane in forces.planes_nmm[frame.setup]]) / 1000
    _, axial, torque = (along(np.pad(size[cuts], 1)) for size in forces.sizes[..., frame.setup])
    places, bent_mm = curve_places_mm(frame), along(x_mm)
    if isinstance(statics := frame.statics, DistributedStatics):
        share = np.linspace(0, 1, SAMPLES)[:, None, None] + 0 * statics.start_mm
        bent_mm = (statics.start_mm + share * (statics.end_mm - statics.start_mm))[:, frame.setup].T.ravel()
        moments = (
            statics.moments_along(share)[:, :, frame.setup].swapaxes(1, 2).reshape(len(moments), -1) / 1000
        )
    diagrams = [
        Diagram(msg("Bending moment"), "N·m", bent_mm, _with_resultant(moments)),
        Diagram(msg("Torque"), "N·m", along(x_mm), {"size": torque * torque_scale / 1000}),
        Diagram(msg("Axial force"), "N", along(x_mm), {"size": axial}),
        Diagram(msg("Deflection"), "mm", places, _with_resultant(deflections_mm(frame, places))),
    ]
    shown = [one for one in diagrams if any(np.nan_to_num(curve).any() for curve in one.curves.values())]
    note = NOTE + UNKNOWN_NOTE * (len(moments) > 2)
    for one in frame.model.distributed_loads:
        if one.name not in (segment.name for segment in frame.model.segments):
            loads = (f"q{axis} = {short(q)} N/m" for axis, q in zip("yz", one[3:5], strict=True) if q)
            marks.append(
                Mark(
                    one.name,
                    (one.from_mm + one.to_mm) / 2,
                    "spread",
                    tuple(loads),
                    reach_mm=(one.to_mm - one.from_mm) / 2,
                )
            )
    material = str(frame.model.treatment.steels.row(frame.steel_row)["model"])
    fillets, safeties = machining.fillets_mm(frame), tuple(_safeties(frame, checks))
    return Member(title, lengths, marks, shown, note, fillets, safeties, material, machining.surface(frame))


def _with_resultant(planes: Floats) -> dict[str, Floats]:
    curves = {
        "resultant": beam.resultant(planes),
        msg("horizontal (y)"): planes[0],
        msg("vertical (z)"): planes[1],
    }
    return curves | ({msg("unknown direction"): np.abs(planes[2:]).sum(axis=0)} if len(planes) > 2 else {})


def _mark(w: Block, loading: Loading, number: int, parts: tuple[Mounted, ...]) -> Mark:
    frame = loading.frame
    point, x_mm = frame.model.points[number], frame.x_mm[number]
    loads = {field: w[symbols[number]] for field, symbols in loading.loads.items() if number in symbols}
    notes = tuple(_load_text(field, load) for field, load in loads.items())
    role: Literal["bearing", "load", "feature"] = "load" if loads else "feature"
    if number < 2 and not point.load:
        role, notes = "bearing", (f"R = {short(w.get(loading.radial[number]))} N",)
        parts = parts or (Mounted("support"),)
    elif not parts and point.load and (point.key or point.notch.fit != "none"):
        parts = (Mounted("hub"),)
    if point.seat is not None:
        seat = machining.span_mm(frame, point.seat)
        parts = tuple(
            one if one.span_mm or role == "bearing" else one._replace(span_mm=seat) for one in parts
        )
    return Mark(
        point.name,
        x_mm,
        role,
        notes,
        (loads.get("fx_n", 0.0), loads.get("fz_n", 0.0)),
        machining.keyway(frame, number),
        details=(*(note for one in parts for note in one.notes), *machining.details(frame, number)),
        parts=parts,
        cutout=machining.cutout(frame, number),
    )


def _load_text(field: str, load: float) -> str:
    symbol, unit = LOADS[field][0].replace("_", ""), LOADS[field][1]
    return f"{symbol} = {short(load)} N" if unit == "N" else f"{symbol} = {short(load)} N·m"


def _safeties(frame: Frame, checks: Mapping[str, CheckResult]) -> Iterator[Safety]:
    """The design's own checks, each where it was made."""
    places = {name: (x_mm, x_mm) for name, x_mm in zip(frame.names, frame.x_mm, strict=True)}
    for at, segment in enumerate(frame.model.segments):
        places.setdefault(segment.name, machining.span_mm(frame, at))
    for against in ("fatigue", "yield"):
        edge = "edge" if against == "fatigue" else "edge_yield"
        spans = {f"{name}.{against}": span for name, span in places.items()}
        for number, point in enumerate(frame.model.points):
            if point.seat is not None:
                spans[f"{point.name}.{edge}"] = machining.span_mm(frame, point.seat)
            elif slot := machining.keyway(frame, number):
                spans[f"{point.name}.{edge}"] = slot.from_mm, slot.to_mm
        made = [
            (span, checks[frame.prefix + name])
            for name, span in spans.items()
            if frame.prefix + name in checks
        ]
        if made:
            sections = [Checked(*span, check.value, check.passes) for span, check in made]
            yield Safety(against, made[0][1].limit, sections)
