"""What is drawn of a shaft: its outline, what sits on it, and its diagrams."""

import numpy as np

from optimizer.arrays import Floats
from optimizer.mechanics import beam, keys
from optimizer.problems.shaft.spreads import SpreadStatics
from optimizer.problems.shaft.working.forces import LOADS, Loading
from optimizer.problems.shaft.working.hubs import keyway_of
from optimizer.problems.shaft.working.stiffness import SAMPLES, curve_places_mm, deflections_mm
from optimizer.problems.working.lines import Block
from optimizer.problems.working.member import Diagram, Length, Mark, Member, short, size_text

NOTE = (
    "Working loads: forces F, couples C, torques T and reactions R. x runs to the right, z is up and y is "
    "horizontal; arrows show Fx and Fz."
)
UNKNOWN_NOTE = " Fu and Cu may point anywhere around the axis, so their effects are added to the resultant."


def member_of(w: Block, loading: Loading, title: str, torque_scale: float = 1.0) -> Member:
    frame = loading.frame
    lengths = [
        Length(segment.name, length, diameter, segment.bore_mm, size_text(diameter, segment.bore_mm))
        for segment, length, diameter in zip(
            frame.model.segments, frame.statics.lengths_mm[frame.setup], frame.diameters_mm, strict=True
        )
    ]
    marks = [_mark(w, loading, point) for point in range(len(frame.model.points))]
    forces, count = frame.statics.working, len(frame.names)
    cuts = [station + side * count for station in frame.stations for side in (0, 1)]
    x_mm = np.array([0, *(frame.x_mm[cut % count] for cut in cuts), frame.statics.length_mm[frame.setup]])

    def along(at_cuts: Floats) -> Floats:
        """From end to end, finely enough for a resultant, which is not linear."""
        places = np.linspace(0, len(x_mm) - 1, (len(x_mm) - 1) * SAMPLES + 1)
        return np.interp(places, np.arange(len(x_mm)), at_cuts)

    moments = np.array([along(np.pad(plane[cuts], 1)) for plane in forces.planes_nmm[frame.setup]]) / 1000
    _, axial, torque = (along(np.pad(size[cuts], 1)) for size in forces.sizes[..., frame.setup])
    places, bent_mm = curve_places_mm(frame), along(x_mm)
    if isinstance(statics := frame.statics, SpreadStatics):
        share = np.linspace(0, 1, SAMPLES)[:, None, None] + 0 * statics.start_mm
        bent_mm = (statics.start_mm + share * (statics.end_mm - statics.start_mm))[:, frame.setup].T.ravel()
        moments = (
            statics.moments_along(share)[:, :, frame.setup].swapaxes(1, 2).reshape(len(moments), -1) / 1000
        )
    diagrams = [
        Diagram("Bending moment", "N·m", bent_mm, _with_resultant(moments)),
        Diagram("Torque", "N·m", along(x_mm), {"size": torque * torque_scale / 1000}),
        Diagram("Axial force", "N", along(x_mm), {"size": axial}),
        Diagram("Deflection", "mm", places, _with_resultant(deflections_mm(frame, places))),
    ]
    shown = [one for one in diagrams if any(np.nan_to_num(curve).any() for curve in one.curves.values())]
    note = NOTE + UNKNOWN_NOTE * (len(moments) > 2)
    for one in frame.model.spreads:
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
    return Member(title, lengths, marks, shown, note)


def _with_resultant(planes: Floats) -> dict[str, Floats]:
    curves = {"resultant": beam.resultant(planes), "horizontal (y)": planes[0], "vertical (z)": planes[1]}
    return curves | ({"unknown direction": np.abs(planes[2:]).sum(axis=0)} if len(planes) > 2 else {})


def _mark(w: Block, loading: Loading, number: int) -> Mark:
    frame = loading.frame
    point, x_mm = frame.model.points[number], frame.x_mm[number]
    loads = {field: w[symbols[number]] for field, symbols in loading.loads.items() if number in symbols}
    notes = [f"{LOADS[f][0].replace('_', '')} = {short(load)} {LOADS[f][1]}" for f, load in loads.items()]
    key = None
    if point.key:
        segment, length = keyway_of(frame, number)
        width, height, _ = keys.key_size(frame.diameters_mm[segment])
        key = (length, float(width))
        notes.append(f"key {width:g}×{height:g}×{length:g}")
    elif point.notch.type != "plain":
        notes.append(point.notch.type.replace("_", " "))
    if number < 2 and not point.load:
        return Mark(point.name, x_mm, "bearing", (f"R = {short(w.get(loading.radial[number]))} N",))
    arrow = loads.get("fx_n", 0.0), loads.get("fz_n", 0.0)
    return Mark(point.name, x_mm, "load" if loads else "feature", tuple(notes), arrow, key)
