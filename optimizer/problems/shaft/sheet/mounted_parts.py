"""The bearings, gears and pulleys that are drawn on a shaft."""

from optimizer.messages import msg
from optimizer.problems.shaft.input import gears_and_pulleys
from optimizer.problems.shaft.problem import ShaftProblem
from optimizer.problems.shaft.sheet.checks import bearing_of
from optimizer.problems.shaft.sheet.forces import Frame
from optimizer.problems.shaft.sizing_problem import ShaftSizingProblem
from optimizer.problems.sheet.calculation import Part
from optimizer.problems.sheet.calculation_sheet import Sheet
from optimizer.problems.sheet.drawing_data import Mounted, Shape, short

Parts = dict[str, tuple[Mounted, ...]]
"""By the name of their point."""
_SHAPES: dict[str, Shape] = {"ball": "ball", "self_aligning": "ball", "spherical_roller": "roller"}


def bearing(part: Part, x_mm: float, spacer_mm: float | str, wide_side: int | None = None) -> Mounted:
    """A symbol, unless its row says where it ends. A tapered one has its load centre at `x_mm`."""
    cells, notes = part.cells, (f"spacer ring {spacer_mm:g} mm",) if spacer_mm else ()
    model, width, outer = str(cells["model"]), cells.get("width_mm"), cells.get("outer_mm")
    if width and outer and cells["type"] in _SHAPES:
        return Mounted(_SHAPES[cells["type"]], outer, (x_mm - width / 2, x_mm + width / 2), model, notes)
    if width and outer and wide_side is not None and "load_centre_mm" in cells:
        start = x_mm + cells["load_centre_mm"] - width if wide_side else x_mm - cells["load_centre_mm"]
        return Mounted("tapered", outer, (start, start + width), model, notes, wide_side)
    return Mounted("support", model=model, notes=notes)


def bearings_of(sheet: Sheet, problem: ShaftSizingProblem, frame: Frame) -> Parts:
    """Those that are chosen or named."""
    parts: Parts = {}
    for at, mount in problem.rolling_bearings.items():
        name, wide_side = frame.names[at], mount.seat.wide_side if mount.seat else None
        spacer_mm = sheet.calculation.design.values.get(f"{name}.spacer_mm", 0.0)
        parts[name] = (bearing(bearing_of(sheet, problem, at), frame.x_mm[at], spacer_mm, wide_side),)
    return parts


def gear(diameter_mm: float, bevel: bool) -> Mounted:
    note = f"bevel gear Ø{short(diameter_mm)}" if bevel else f"gear Ø{short(diameter_mm)}"
    return Mounted("gear", diameter_mm, notes=(note,))


def sprocket(diameter_mm: float) -> Mounted:
    return Mounted("sprocket", diameter_mm, notes=(f"sprocket Ø{short(diameter_mm)}",) if diameter_mm else ())


def parts_of_study(sheet: Sheet, problem: ShaftProblem, frame: Frame) -> Parts:
    spec, parts = problem.spec, bearings_of(sheet, problem, frame)
    for plain in (one for one in spec.bearings if one.type == "plain"):
        parts[plain.name] = (Mounted("bush", notes=(msg("plain bearing"),)),)
    for one in spec.gears:
        parts[one.name] = (
            gear(gears_and_pulleys.pitch_diameter_mm(f"gears.{one.name}", one), bool(one.cone_angle_deg)),
        )
    for pulley in spec.pulleys:
        belted = Mounted("pulley", pulley.diameter_mm, notes=(f"pulley Ø{short(pulley.diameter_mm)}",))
        parts[pulley.name] = (sprocket(pulley.diameter_mm) if pulley.belt == "chain" else belted,)
    return parts
