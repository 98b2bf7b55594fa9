"""A shaft study solved by PyNite, an independent finite-element frame solver."""

import numpy as np
from Pynite import FEModel3D


def solve_frame(study, extra_places=(), whole=False):
    """The solved model's nodes, by place. Loads are given as forces and couples at `x_mm`."""
    ends = np.cumsum([segment["length_mm"] for segment in study["segments"]])
    parts = study["bearings"] + study["loads"]
    places = sorted({0.0, *map(float, ends), *(float(part["x_mm"]) for part in parts), *extra_places})
    spreads = study.get("distributed", [])
    places = sorted({*places, *(float(one[end]) for one in spreads for end in ("from_mm", "to_mm"))})
    model = FEModel3D()
    model.add_material("steel", 210_000, 80_000, 0.3, 7850e-9 * 9.81)
    names = {x: model.add_node(f"N{n}", x, 0, 0) for n, x in enumerate(places)}
    for segment in study["segments"]:
        d, c = segment["diameter_mm"], segment.get("bore_mm", 0)
        inertia = np.pi * (d**4 - c**4) / 64
        model.add_section(segment["name"], np.pi * (d**2 - c**2) / 4, inertia, inertia, 2 * inertia)
    for n, x in enumerate(places[:-1]):
        section = study["segments"][np.searchsorted(ends, x, side="right")]["name"]
        model.add_member(f"M{n}", names[x], names[places[n + 1]], "steel", section)
        for one in (one for one in spreads if one["from_mm"] <= x < one["to_mm"]):
            for key, direction in (("fy_n_m", "FY"), ("fz_n_m", "FZ")):
                model.add_member_dist_load(f"M{n}", direction, one.get(key, 0) / 1000, one.get(key, 0) / 1000)
    if study.get("self_weight"):
        model.add_member_self_weight("FZ", -1)
        for load in study["loads"]:
            model.add_node_load(names[load["x_mm"]], "FZ", -9.81 * load.get("mass_kg", 0))
    for first, bearing in zip((True, False), study["bearings"], strict=True):
        model.def_support(names[bearing["x_mm"]], first, True, True, first, False, False)
    directions = {
        "fx_n": ("FX", 1),
        "fy_n": ("FY", 1),
        "fz_n": ("FZ", 1),
        "my_nm": ("MY", 1e3),
        "mz_nm": ("MZ", 1e3),
    }
    for load in study["loads"]:
        for key, (direction, scale) in directions.items():
            if load.get(key):
                model.add_node_load(names[load["x_mm"]], direction, load[key] * scale)
    model.analyze_linear(check_stability=False, sparse=False)
    return model if whole else {x: model.nodes[name] for x, name in names.items()}
