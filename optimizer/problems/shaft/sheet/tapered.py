"""The working of a tapered roller bearing's loads, life and static load."""

from optimizer.mechanics import tapered
from optimizer.messages import msg
from optimizer.problems.shaft.analysis.rolling_bearings import Pairing
from optimizer.problems.shaft.sheet.forces import Loading
from optimizer.problems.sheet.calculation import Block, Part

NOT_CHECKED = msg(
    "Preload of the tapered bearings, and the stress that their induced forces put into the shaft."
)


def write_tapered(w: Block, loading: Loading, bearing: int, parts: dict[int, Part], pairing: Pairing) -> None:
    """Where a life is checked, `n_b`, `k_b` and `lim_L` must be known."""
    frame, part = loading.frame, parts[bearing]
    name, other = frame.names[bearing], frame.names[1 - bearing]
    w.given("k_S", pairing.induced_factor, "", msg("Factor of the induced force"), "induced_factor")
    w.listed("e", part, "e", "", msg("Limit of Fa/Fr"))
    w.listed("e_o", parts[1 - bearing], "e", "", f"The same of {other}")
    w.let(f"Y = {tapered.YE}/e", "", msg("Axial load factor"))
    w.let(f"Y_o = {tapered.YE}/e_o", "", f"The same of {other}")
    w.let(f"F_r = {loading.radial[bearing]}", "N", msg("Radial load"))
    w.let("F_i = k_S*F_r/Y", "N", msg("Axial force that it induces"))
    w.let(f"F_io = k_S*{loading.radial[1 - bearing]}/Y_o", "N", f"Axial force that {other} induces")
    outer = ""
    if loading.thrust:
        mounted = msg("back to back") if pairing.back_to_back else msg("face to face")
        source = f"{mounted}, it goes into {frame.names[frame.model.locating]}"
        w.let(f"K_a = abs({loading.thrust})", "N", msg("Outer axial force"), source)
        outer = " + K_a" if bearing == frame.model.locating else " - K_a"
    w.let(f"F_a = max(F_i, F_io{outer})", "N", f"Axial load on {name}", result=f"{name}.axial_n")
    if w.wants(f"{name}.life"):
        w.listed("C", part, "dynamic_kn", "N", msg("Dynamic load rating"))
        load = f"P = k_b*max(F_r, {tapered.X}*F_r + Y*F_a)"
        w.let(load, "N", msg("Equivalent load"), msg("the second is the larger where Fa/Fr is above e"))
        w.let("L = (C/P)**(10/3)*10**6/(60*n_b)", "h", msg("Rating life"))
        w.check(f"{name}.life", "L", "lim_L")
    if w.wants(f"{name}.static"):
        w.listed("C_0", part, "static_kn", "N", msg("Static load rating"))
        static = f"max(F_r, {tapered.STATIC_X}*F_r + {tapered.STATIC_YE}/e*F_a)"
        w.let(f"P_0 = {'k_peak*' * ('k_peak' in w)}{static}", "N", msg("Equivalent static load"))
        w.let(
            f"lim_P = C_0/{tapered.STATIC_SAFETY}",
            "N",
            msg("Allowed static load"),
            msg("NSK, for normal service"),
        )
        w.check(f"{name}.static", "P_0", "lim_P")
