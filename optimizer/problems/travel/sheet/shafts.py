"""Writes a travel drive's wheel shaft on the calculation sheet. The transmission shaft shares some steps."""

from optimizer.mechanics.bearings import SPACER_MM
from optimizer.messages import msg, term
from optimizer.problems.core.checks import OWN_RULE
from optimizer.problems.shaft.analysis.shaft import Candidates, Shaft
from optimizer.problems.shaft.sheet.bearings import write_on_seat
from optimizer.problems.shaft.sheet.checks import clears_fillet, switched_off, write_checks
from optimizer.problems.shaft.sheet.drawing_data import member_of
from optimizer.problems.shaft.sheet.forces import Frame, Loading
from optimizer.problems.sheet.calculation import Block
from optimizer.problems.sheet.calculation_sheet import Sheet
from optimizer.problems.travel.machine import Machine
from optimizer.problems.travel.problem import TravelProblem
from optimizer.problems.travel.shafts import END_STEP_MM
from optimizer.problems.travel.sheet.mounted_parts import parts_on_wheel_shaft
from optimizer.problems.travel.spec import TravelSpec


def write_diameters(w: Block, sheet: Sheet) -> None:
    for name, symbol, title in (
        ("seat", "d_seat", msg("Diameter of the wheel's seat")),
        ("end", "d_end", msg("Diameter of the driven end")),
        ("transmission", "d_tr", msg("Diameter of the transmission shaft")),
    ):
        if f"shaft.{name}_mm" in sheet.calculation.design.choices:
            w.chosen(symbol, f"shaft.{name}_mm", "mm", title)


def write_lengths(w: Block, sheet: Sheet, spec: TravelSpec) -> None:
    """Write the wheel shaft's lengths, from the diameters `D` and `d` and the rail head's width `B`."""
    if spec.bush:
        w.key("k_l", spec, "bush.length_ratio", "", msg("Length over diameter of a bush"))
    journal = "k_l*d" if spec.bush else "max(40, 0.15*D)"
    if not spec.bush and spec.limits.bearing_room and "width_mm" in sheet.parts["bearing"].cells:
        w.listed("B_b", sheet.parts["bearing"], "width_mm", "mm", msg("Width of a bearing"))
        journal = f"max(40, 0.15*D, B_b + 2*{SPACER_MM:g})"
    w.let(f"l_j = {journal}", "mm", msg("Length of a journal"), OWN_RULE)
    w.let("l_seat = B + 90", "mm", msg("Length of the seat"), OWN_RULE)
    if "d_end" in w:
        w.let("l_end = max(80, 0.3*D)", "mm", msg("Length of the end"), OWN_RULE)


def write_wheel_shaft(w: Block, sheet: Sheet, problem: TravelProblem) -> float:
    """Write the wheel shaft's loads and checks. Return its working torque, or 0 if it is not driven."""
    machine, drive = problem.machine, problem.drive(sheet.pick[None])
    driven = bool(machine.driven_wheels)
    frame = frame_of(problem, *problem.shafts.wheel_shaft(drive, drive.working_nm, drive.peak_nm), "shaft.")
    end = ["l_end"] if driven else []
    places = {"A": " + ".join([*end, "l_j/2"]), "B": "x__A + l_seat + l_j", "wheel": "(x__A + x__B)/2"}
    frame.dimension(w, [*end, "l_j", "l_seat", "l_j"], places | {"drive": "l_end/2"})
    steps = {"journal_a": f"d_1 <= d_2 - {END_STEP_MM:g}", "seat": clears_fillet(w, 1 + driven, 2 + driven)}
    loadings = Loading(frame), Loading(frame, peak=True)
    forces = ("γ*N_max", "H_mean"), ("N_max", "H_max")
    for loading, (vertical, side), torque in zip(loadings, forces, torques(machine), strict=True):
        loads = w.then(msg("Peak loads, for yield") if loading.peak else msg("Working loads"))
        loading.put(loads, "wheel", "fz_n", vertical)
        loading.put(loads, "wheel", "any_couple_nm", f"{side}*D/2000")
        if driven:
            loading.put(loads, "wheel", "torque_nm", f"-{loading.put(loads, 'drive', 'torque_nm', torque)}")
    write_checks(w, *loadings, steps, safety_source(machine))
    for bearing in () if machine.spec.bush else (0, 1):
        block = w.then(msg("Seat of bearing {name}", name=frame.names[bearing]), local=True)
        write_on_seat(block, frame, bearing, sheet.parts["bearing"])
    sheet.not_checked += switched_off(frame)
    scale = w["T__drive"] if driven else 0.0
    parts = parts_on_wheel_shaft(sheet, frame)
    sheet.members.append(member_of(w, loadings[0], msg("Wheel shaft"), scale, parts))
    return scale


def torques(machine: Machine) -> list[str]:
    """The formulas for the working torque and the peak torque at the more heavily loaded wheel."""
    return ["M_work*k_w", "M_peak*k_w"] if machine.wheels_per_drive == 2 else ["M_work", "M_peak"]


def safety_source(machine: Machine) -> str:
    row = msg("travel, any, {duty}", duty=term(machine.spec.duty))
    return msg("table crane_safety: {row}", row=row if machine.powered else msg("other, manual"))


def frame_of(problem: TravelProblem, shaft: Shaft, candidates: Candidates, prefix: str) -> Frame:
    diameters = shaft.sizes[candidates.size[:, 0]].tolist()
    steel_row, setup = int(candidates.steel[0]), int(candidates.setup[0])
    return Frame(shaft, diameters, steel_row, problem.spec.limits, setup, prefix)
