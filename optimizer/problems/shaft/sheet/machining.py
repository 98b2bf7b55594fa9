"""The fillets, keyways, grooves and fits of a shaft, as its checks assume them."""

from optimizer.mechanics import keys
from optimizer.messages import msg
from optimizer.problems.shaft.fatigue_methods import din743, nominal
from optimizer.problems.shaft.sheet.forces import Frame
from optimizer.problems.shaft.sheet.hubs import keyway_of
from optimizer.problems.sheet.drawing_data import Cutout, Keyway

FITS = {
    "none": "",
    "press": msg("press fit"),
    "transition": msg("transition fit"),
    "sliding": msg("sliding fit"),
}


def span_mm(frame: Frame, segment: int) -> tuple[float, float]:
    lengths = frame.statics.lengths_mm[frame.setup].tolist()
    return sum(lengths[:segment], 0.0), sum(lengths[: segment + 1])


def fillets_mm(frame: Frame) -> tuple[float, ...]:
    """By step. The table's radius counts only where a check of fatigue reads it."""
    radii, sizes = [], frame.diameters_mm
    for step in range(len(sizes) - 1):
        thinner = int(sizes[step + 1] < sizes[step])
        notch = frame.shaft.cuts[len(frame.model.points) + step + thinner * len(frame.names)].notch
        read = frame.model.limits.fatigue_safety and not (notch.factors.k_sigma and notch.factors.k_tau)
        known = sizes[step] != sizes[step + 1] and (read or notch.radius_mm)
        radii.append(float(nominal.fillet_mm(notch, sizes[step + thinner])) if known else 0.0)
    return tuple(radii)


def keyway(frame: Frame, number: int) -> Keyway | None:
    """It is centred on its point, but stays on the shaft. An open one runs on to the end of its segment."""
    point = frame.model.points[number]
    if point.notch.type not in keys.KEYWAYS:
        return None
    (segment, length), whole = keyway_of(frame, number), float(frame.statics.length_mm[frame.setup])
    size = keys.key_size(frame.diameters_mm[segment])
    start = max(min(frame.x_mm[number] - length / 2, whole - length), 0.0)
    ends, rounded = [start, min(start + length, whole)], [point.notch.type != "disc_key"] * 2
    if point.key and point.key.open_end:
        side = int(frame.x_mm[number] > whole / 2)
        ends[side], rounded[side] = (min, max)[side](ends[side], span_mm(frame, segment)[side]), False
    width, depth, paired = float(size.width_mm), float(size.shaft_depth_mm), point.notch.type == "two_keys"
    return Keyway(ends[0], ends[1], width, depth, segment, (rounded[0], rounded[1]), paired)


def cutout(frame: Frame, number: int) -> Cutout | None:
    point = frame.model.points[number]
    notch, diameter = point.notch, _seat_mm(frame, number)
    if notch.type == "groove":
        return Cutout("groove", notch.depth_mm, radius_mm=notch.radius_mm or 0.0)
    if notch.type == "ring_groove":
        return Cutout("ring_groove", notch.depth_mm, notch.width_mm, notch.radius_mm or 0.0)
    if notch.type == "hole":
        return Cutout("hole", notch.depth_mm)
    if notch.type in ("spline", "involute_spline", "thread"):
        start, end = (0.0, 0.0) if point.seat is None else span_mm(frame, point.seat)
        return Cutout("teeth", diameter * (1 - notch.root_ratio) / 2, end - start)
    return Cutout("flats") if notch.type == "flats" else None


def details(frame: Frame, number: int) -> list[str]:
    """The joint or the notch at a point, and its fit, in words."""
    point, diameter = frame.model.points[number], _seat_mm(frame, number)
    notch, root = point.notch, diameter * point.notch.root_ratio
    if notch.type in keys.KEYWAYS:
        (width, height, _), length = keys.key_size(diameter), keyway_of(frame, number)[1]
        if not point.key:
            lines = [
                f"2 keyways {width:g}×{length:g}"
                if notch.type == "two_keys"
                else f"keyway {width:g}×{length:g}"
            ]
        elif notch.type == "two_keys":
            lines = [f"2 keys {width:g}×{height:g}×{length:g}"]
        else:
            lines = [f"key {width:g}×{height:g}×{length:g}"]
        lines += [msg("cut with a disc mill")] * (notch.type == "disc_key")
        lines += [msg("no standard key fits")] * (not keys.has_key(diameter))
    else:
        depth, radius = notch.depth_mm, notch.radius_mm or 0.0
        lines = {
            "hole": [f"cross hole Ø{depth:g}"],
            "groove": [f"groove R{radius:g}", f"{depth:g} deep"],
            "ring_groove": [f"ring groove {notch.width_mm:g} wide", f"{depth:g} deep, R{radius:g}"],
            "spline": ["spline", f"root Ø{root:.4g}"],
            "involute_spline": [msg("involute spline"), f"root Ø{root:.4g}"],
            "thread": ["thread", f"root Ø{root:.4g}"],
            "flats": [msg("wrench flats")],
        }.get(notch.type, [])
    return lines + [FITS[notch.fit]] * (notch.fit != "none")


def surface(frame: Frame) -> str:
    """What the checks assume of it, for a CAD drawing."""
    treatment = frame.model.treatment
    finish, hardening = treatment.finish, treatment.hardening
    if isinstance(treatment.keys, din743.Keys):
        finish, gain = f"Rz {treatment.keys.roughness_um:g} µm", treatment.keys.hardening_factor
        hardening = hardening if gain == 1 else f"one that gives KV = {gain:g}"
    return f"Surface assumed: {finish}; hardening: {hardening}"


def _seat_mm(frame: Frame, number: int) -> float:
    return min(frame.diameters_mm[segment] for segment in frame.statics.seat(number))
