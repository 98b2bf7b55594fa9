"""The working of a shaft's critical speed."""

import math

import numpy as np

from optimizer.mechanics import whirling
from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE
from optimizer.problems.shaft.analysis.critical_speed import EXACT_FROM
from optimizer.problems.shaft.sheet.forces import Frame
from optimizer.problems.sheet.calculation import Block
from optimizer.problems.sheet.formula import total

NOTE = msg(
    "m(x) is the bending moment under a unit force at a place, and δ the deflection there: ∫m²/(E·I) dx. "
    "Dunkerley's sum of mass times δ gives a critical speed that is never too high."
)


def write_whirl(w: Block, frame: Frame) -> None:
    """Needs the speed `n_b`, and each part's mass as `m_part__<its tag>` where that has a formula."""
    name, whirl, setup = f"{frame.prefix}critical_speed", frame.shaft.whirl, frame.setup
    if not whirl or not w.wants(name):
        return
    w = w.then(msg("Critical speed"), NOTE, local=True)
    ratio = frame.model.limits.critical_speed_ratio
    w.given(
        "k_cr", ratio, "", msg("Allowed share of the critical speed"), frame.source("critical_speed_ratio")
    )
    if not np.isfinite(frame.compliance()).all():
        w.given("lim_n", math.nan, "rpm", msg("Highest speed"), msg("a bore is as wide as its segment"))
        w.check(name, "n_b", "lim_n")
        return
    frame.material(w, "E", "modulus_mpa")
    frame.material(w, "ρ_own", "density_kg_m3")
    numbers = range(len(frame.diameters_mm))
    for at in numbers:
        w.let(f"I_{at + 1} = pi*{frame.bored(at, 4)}/64", "mm⁴", f"Second moment of area of segment {at + 1}")
    terms = []
    for point, shares in zip(whirl.parts, whirl.at_parts_mm3[setup], strict=True):
        part, tag = frame.names[point], frame.tags[point]
        if f"m_part__{tag}" not in w:
            mass = np.broadcast_to(frame.model.points[point].mass_kg, len(whirl.parts_t))[setup]
            w.given(f"m_part__{tag}", mass, "kg", f"Mass of {part}", msg("study: mass_kg"))
        sums = total(
            [f"{share:.12g}/I_{at + 1}" for at, share in enumerate(shares) if share > 1e-9 * shares.max()]
        )
        w.let(
            f"δ__{tag} = ({sums})/E", "mm/N", f"δ at {part}", msg("the numbers are ∫m² dx over each segment")
        )
        terms.append(f"m_part__{tag}*δ__{tag}/1000")
    areas = np.array(
        [frame.shaft.area_mm2[at, frame.shaft.sizes.searchsorted(frame.diameters_mm[at])] for at in numbers]
    )
    shares = areas @ whirl.along_mm4[setup]
    sums = total([f"{share:.12g}/I_{at + 1}" for at, share in enumerate(shares) if share > 0])
    source = msg("the numbers are ∫A·∫m² dx dx, the inner integral over each segment")
    w.let(f"λ_shaft = ρ_own*({sums})/(10**12*E)", "s²", msg("The shaft's own mass times δ"), source)
    w.let(f"n_D = 30/(pi*sqrt({total([*terms, 'λ_shaft'])}))", "rpm", msg("Dunkerley's critical speed"))
    critical = "n_D"
    if w["n_b"] >= EXACT_FROM * w["k_cr"] * w["n_D"]:
        source = msg("the lowest eigenvalue of the same masses and flexibilities, solved by the program")
        exact = w.calculation.design.values["critical_speed_rpm"]
        critical = w.given("n_cr", exact, "rpm", msg("First critical speed"), source)
    w.let(f"lim_n = k_cr*{critical}", "rpm", msg("Highest speed"))
    w.check(name, "n_b", "lim_n")


def weigh_gear(w: Block, frame: Frame, name: str, width: str) -> str:
    """A gear's mass for the critical speed, from its `D_g`."""
    symbol = f"m_part__{frame.tags[frame.names.index(name)]}"
    disc = f"{whirling.GEAR_FILL}*7850*pi/4*D_g**2*{width}/10**9"
    return w.let(f"{symbol} = {disc}", "kg", f"Mass of {name}, for the critical speed", OWN_RULE)
