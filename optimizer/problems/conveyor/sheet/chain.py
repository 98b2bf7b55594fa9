"""The working of a conveyor's chain and sprockets."""

from optimizer.mechanics import chains
from optimizer.messages import msg
from optimizer.problems.conveyor.haulage_chains import STALL_SAFETY
from optimizer.problems.conveyor.spec import ConveyorSpec
from optimizer.problems.core.evaluation import OWN_RULE
from optimizer.problems.sheet.calculation import Block, Part

_TYPES = {1: ("bush", 0.83), 2: ("roller", 0.75), 3: ("wheel", 0.72), 4: ("wheel", 0.6)}
"""What the tooth touches, and the width of its tip as a share of its own."""


def write_chain(w: Block, spec: ConveyorSpec, part: Part, peak_factor: float) -> None:
    assert spec.chain
    chain = spec.chain
    w.key("k_chain", spec, "chain.safety_factor", "", msg("Safety factor"))
    share = (
        f"*{w.key('k_share', spec, 'chain.share', '', 'Share of one strand')}" if chain.strands == 2 else ""
    )
    w.let(f"F_need = k_chain*{'S_c' if 'S_c' in w else 'S_1'}{share}", "N", msg("Breaking load needed"))
    w.listed("F_break", part, "breaking_load_kn", "N", msg("Breaking load"))
    w.check("chain.strength", "F_need", "F_break")
    if w.wants("chain.peak"):
        w.given(
            "k_stall", peak_factor, "", msg("Peak over working torque"), msg("the motor's largest torque")
        )
        w.let(f"F_stall = k_stall*(S_1 - S_2){share}", "N", msg("Pull of a stalled motor on a strand"))
        w.let(
            f"lim_F = max(F_break/{STALL_SAFETY} - S_2{share}, 1)",
            "N",
            msg("What it bears beyond its slack tension"),
        )
        w.check("chain.peak", "F_stall", "lim_F")
    engaging, tip_share = _TYPES[chain.type]
    w.listed("p_min", part, "min_pitch_mm", "mm", msg("Least pitch"))
    w.listed("p_max", part, "max_pitch_mm", "mm", msg("Largest pitch"))
    w.listed("D_c", part, f"{engaging}_mm", "mm", f"Diameter of the {engaging}")
    w.rule("chain.pitch", "p_min <= p <= p_max and p > D_c")

    w = w.then(msg("Sprocket"))
    w.listed("b_c", part, "inner_width_mm", "mm", msg("Inner width of the chain"))
    w.listed("h_c", part, "plate_height_mm", "mm", msg("Height of a plate"))
    width, clearance = "b_c", "1.3*h_c" if chain.type < 3 else "(D_c + 0.25*h_c)"
    if chain.type == 4:
        w.listed("b_f", part, "flange_width_mm", "mm", msg("Width of the flange"))
        w.listed("D_f", part, "flange_mm", "mm", msg("Diameter of the flange"))
        width, clearance = "(b_c - b_f)", "(D_f + 0.25*h_c)"
    factor = chain.tooth_height_factor or chains.tooth_height_factor(chain.teeth, w["D_c"])[0]
    w.key("K", spec, "chain.tooth_height_factor", "", msg("Tooth height factor"), factor)
    w.let("λ = p/D_c", "", msg("Spacing of the links"))
    lines = [
        ("D_tip = p*(K + 1/tan(φ) - 0.31/λ)", "tip_diameter", msg("Tip diameter")),
        ("D_root = D - D_c", "root_diameter", msg("Root diameter")),
        ("D_rim = p/tan(φ) - " + clearance, "rim_diameter", msg("Largest rim diameter")),
        ("r_root = D_c/2", "root_radius", msg("Root radius")),
        ("e_min = 0.01*p", "offset_min", msg("Least offset of the gap's arcs")),
        ("e_max = 0.05*p", "offset_max", msg("Largest offset of the gap's arcs")),
        (f"b_max = 0.9*{width} - 1", "tooth_width_max", msg("Largest tooth width")),
        (f"b_min = 0.87*{width} - 1.7", "tooth_width_min", msg("Least tooth width")),
        (f"b_tip = {tip_share}*b_max", "tip_width", msg("Width of the tip")),
    ]
    if w["λ"] <= 2.2:
        w.given("γ", chains.FLANK_ANGLE_DEG, "°", msg("Flank angle"), msg("for λ up to 2.2"))
        lines.append(("r_tip = (p - D_c/2 - e_min/2)*cos(γ)", "tip_radius", msg("Radius of the tip")))
        lines.append(("h_flank = r_tip*sin(γ)", "flank_height", msg("Height of the straight flank")))
    for equation, name, title in lines:
        w.let(equation, "mm", f"Sprocket: {title.lower()}", result=f"sprocket.{name}_mm")
    name = "sprocket.gap_angle_deg"
    w.given(
        "β_gap",
        w.calculation.design.values[name],
        "°",
        msg("Sprocket: angle of the gap"),
        msg("by the number of teeth"),
        name,
    )


def weigh_chain(w: Block, spec: ConveyorSpec, part: Part) -> None:
    w.weigh("m_sprockets = n_hubs*m_hub", msg("Sprockets"))
    if "mass_kg_m" in part.cells:
        w.listed("q", part, "mass_kg_m", "kg/m", msg("Mass of a metre of chain"))
    else:
        w.listed("s_c", part, "plate_thickness_mm", "mm", msg("Thickness of a plate"))
        w.listed("d_pin", part, "pin_mm", "mm", msg("Diameter of a pin"))
        link = "2*h_c*s_c*(p + h_c) + pi/4*D_c**2*b_c + pi/4*d_pin**2*4*s_c"
        w.let(
            f"q = ρ*({link})/(10**6*p)", "kg/m", msg("Mass of a metre of chain"), OWN_RULE, "chain.mass_kg_m"
        )
    if w.wants("chain.mass"):
        w.check("chain.mass", w.let("q_all = n_hubs*q", "kg/m", msg("Of all strands")), "M")
    if "l_chain" not in w:
        w.key("l_chain", spec, "chain.length_m", "m", msg("Length of a strand"))
    w.weigh("m_chain = n_hubs*l_chain*q", msg("Chain"))
