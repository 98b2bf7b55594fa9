"""The working of a travel drive's mass."""

from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE
from optimizer.problems.shaft.sheet.checks import write_density
from optimizer.problems.sheet.calculation import Block, Part
from optimizer.problems.travel import transmission_supports
from optimizer.problems.travel.machine import Machine


def write(w: Block, machine: Machine, parts: dict[str, Part]) -> None:
    def weigh(group: str, text: str, source: str = "") -> None:
        w.weigh(f"m_{group} = {text}", group.replace("_", " ").capitalize(), source, f"mass.{group}_kg")

    write_density(w)
    density = "ρ"
    if "density_kg_m3" in parts["shaft.material"].cells:
        density = w.listed(
            "ρ_shaft", parts["shaft.material"], "density_kg_m3", "kg/m³", msg("Density of the shafts")
        )
    for path, group, count in (
        ("motor", "motors", "z"),
        ("gearbox", "gearboxes", "z"),
        ("gearmotor", "gearmotors", "z"),
        ("brake", "brakes", "z"),
        ("coupling", "couplings", "z"),
        ("wheel_coupling", "wheel_couplings", "n_d*(2 + n_cuts)" if machine.wheels_per_drive == 2 else "n_d"),
        ("bearing", "bearings", "2*n"),
    ):
        if path in parts and parts[path].cells["mass_kg"]:
            title = f"One {path.replace('_', ' ')}"
            weigh(group, f"{count}*{w.listed(f'm_{path}', parts[path], 'mass_kg', 'kg', title)}")
    weigh("wheels", "n*0.75*ρ*pi/4*D**2*(B + 70)/10**9", OWN_RULE)
    ends = " + n_d*d_end**2*l_end" * ("d_end" in w)
    weigh(
        "shafts",
        f"{density}*pi/4*(n*(2*d**2*l_j + d_seat**2*l_seat){ends})/10**9",
        msg("an idle wheel's has no end"),
    )
    if "d_tr" in w:
        source = msg("the lightest built-in self-aligning bearing of that bore or more")
        w.given(
            "m_pb", transmission_supports.bearing_kg(w["d_tr"]), "kg", msg("The bearing of a support"), source
        )
        weigh(
            "transmission",
            f"z*{density}*pi/4*d_tr**2*L_s/10**6 + n_supports*{transmission_supports.HOUSED:g}*m_pb",
        )
    if machine.spec.rope:
        weigh("rope", "q_r*l_r")
    w.sum_masses()
