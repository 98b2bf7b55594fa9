"""The yardstick: PyNite building and solving the three-gear shaft of the worked example."""

import math
import time
from itertools import pairwise

from Pynite import FEModel3D

NODES_MM = (0, 200, 600, 880, 1130)
DIAMETERS_MM = (48, 56, 56, 48)
# node: (torque in N·m, pitch diameter in mm, mesh angle in degrees)
GEARS = {1: (-700.3, 400, 0), 2: (1177.7, 500, 90), 4: (-477.5, 300, 160)}
TIP_DEFLECTION_MM = 1.3867


def tip_deflection_mm() -> float:
    model = FEModel3D()
    model.add_material("steel", 210_000, 80_000, 0.3, 0)
    nodes = [model.add_node(f"N{n}", x, 0, 0) for n, x in enumerate(NODES_MM)]
    for n, (diameter, ends) in enumerate(zip(DIAMETERS_MM, pairwise(nodes), strict=True)):
        inertia = math.pi * diameter**4 / 64
        model.add_section(f"S{n}", math.pi * diameter**2 / 4, inertia, inertia, 2 * inertia)
        model.add_member(f"M{n}", *ends, "steel", f"S{n}")
    model.def_support(nodes[0], True, True, True, True, False, False)
    model.def_support(nodes[3], False, True, True, False, False, False)
    for node, (torque, diameter, angle) in GEARS.items():
        force = 2000 * torque / diameter
        model.add_node_load(nodes[node], "FY", -force * math.sin(math.radians(angle)))
        model.add_node_load(nodes[node], "FZ", force * math.cos(math.radians(angle)))
    model.analyze_linear(check_stability=False, sparse=False)
    tip = model.nodes[nodes[-1]]
    return math.hypot(tip.DY["Combo 1"], tip.DZ["Combo 1"])


def analyses_per_s(count: int = 600) -> float:
    if not math.isclose(tip_deflection_mm(), TIP_DEFLECTION_MM, rel_tol=1e-3):
        raise RuntimeError("PyNite does not solve the worked example")
    start = time.perf_counter()
    for _ in range(count):
        tip_deflection_mm()
    return count / (time.perf_counter() - start)
