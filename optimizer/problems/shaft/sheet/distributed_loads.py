"""The working of distributed loads and weights, and of the plain sections between the points."""

import math

import numpy as np

from optimizer.mechanics.wheels import GRAVITY
from optimizer.messages import msg
from optimizer.problems.shaft.analysis import span_strength
from optimizer.problems.shaft.analysis.distributed_statics import DistributedStatics
from optimizer.problems.shaft.input.distributed_loads import given_masses
from optimizer.problems.shaft.input.spec import ShaftSpec
from optimizer.problems.shaft.model import Candidates
from optimizer.problems.shaft.sheet.forces import Loading, Place, Uniform
from optimizer.problems.shaft.sheet.strength import Section, Side
from optimizer.problems.sheet.calculation import Block


def write_distributed_loads(w: Block, spec: ShaftSpec, loading: Loading) -> None:
    """The distributed loads, and with `self_weight` the segments' weights."""
    frame, statics = loading.frame, loading.frame.statics
    if not isinstance(statics, DistributedStatics):
        return
    starts, ends = statics.from_mm[frame.setup].tolist(), statics.to_mm[frame.setup].tolist()
    for at, one in enumerate(spec.distributed):
        source = f"study: distributed.{one.name}"
        start = Place(
            w.given(f"x_from_{at + 1}", starts[at], "mm", f"Start of {one.name}", source), starts[at]
        )
        end = Place(w.given(f"x_to_{at + 1}", ends[at], "mm", f"End of {one.name}", source), ends[at])
        for axis, load, title in (("y", one.fy_n_m, msg("Horizontal")), ("z", one.fz_n_m, msg("Vertical"))):
            if load:
                symbol = w.given(
                    f"q_{axis}_{at + 1}", load / 1000, "N/mm", f"{title} load of {one.name}", source
                )
                loading.distributed_loads[axis].append(Uniform(symbol, start, end))
    if not spec.self_weight:
        return
    density = frame.shaft.body.density_kg_m3[frame.steel_row]
    w.given("ρ_w", density, "kg/m³", msg("Density of the shaft"), msg("its material"))
    steps = [frame.x(point) for point in range(len(frame.model.points), len(frame.names))]
    left = w.given("x_0", 0, "mm", msg("The shaft's left end"), msg("by definition"))
    right = w.let(f"x_end = {' + '.join([*steps[-1:], f'l_{len(steps) + 1}'])}", "mm", msg("Its right end"))
    symbols, first = [left, *steps, right], len(spec.distributed)
    for at, segment in enumerate(frame.model.segments):
        if frame.diameters_mm[at] > segment.bore_mm:
            weight = f"q_w_{at + 1} = -{GRAVITY}*ρ_w*pi/4*{frame.bored(at, 2)}/10**9"
            places = Place(symbols[at], starts[first + at]), Place(symbols[at + 1], ends[first + at])
            loading.distributed_loads["z"].append(
                Uniform(w.let(weight, "N/mm", f"Weight of {segment.name}"), *places)
            )


def write_weights(w: Block, spec: ShaftSpec, loading: Loading) -> None:
    """Add each part's weight to its vertical force."""
    for name, kg in given_masses(spec).items() if spec.self_weight else ():
        point = loading.frame.names.index(name)
        tag, forces = loading.frame.tags[point], loading.loads["fz_n"]
        mass = w.given(f"m_w__{tag}", kg, "kg", f"Mass of {name}", msg("study: mass_kg"))
        text = f"F_zw__{tag} = {forces.get(point, '')} - {GRAVITY}*{mass}".replace("=  - ", "= -")
        forces[point] = w.let(text, "N", f"Vertical force at {name}, with its weight")


def write_spans(w: Block, loading: Loading) -> None:
    frame, statics = loading.frame, loading.frame.statics
    if not isinstance(statics, DistributedStatics):
        return
    for segment in statics.covered:
        name, stretches = frame.model.segments[segment].name, span_strength.stretches_of(statics, segment)
        here = w.then(f"Segment {name}: the largest moment from each point to the next")
        cuts = loading.between[segment] = []
        for at in stretches.tolist():
            share, start, end = (
                float(one[frame.setup, at]) for one in (statics.peaks.share, statics.start_mm, statics.end_mm)
            )
            x_mm, title = (
                end if share == 1 else start + share * (end - start),
                f"Where it peaks from {start:g} to {end:g} mm",
            )
            symbol = here.given(f"x_p{at + 1}", x_mm, "mm", title, msg("the moment diagram"))
            cuts.append(loading.at(here, Place(symbol, x_mm, int(share < 1)), f"p{at + 1}", "there"))
        size = frame.shaft.sizes.searchsorted([frame.diameters_mm[segment]])
        one = Candidates(
            frame.shaft.sizes.searchsorted(frame.diameters_mm)[:, None],
            np.array([frame.steel_row]),
            np.array([frame.setup]),
        )
        worst = span_strength.utilisation(frame.shaft, segment, size, one)[..., 0].argmax(axis=1)
        for mode, at in zip(("fatigue", "yield"), worst.tolist(), strict=True):
            if w.wants(check := f"{name}.{mode}"):
                block, found = (
                    w.then(f"Segment {name}: {mode} of its plain section", local=True),
                    {mode: list[str]()},
                )
                sides = [Side(0, cuts[at], cuts[at])]
                section = Section(
                    block,
                    frame,
                    span_strength.plain_section(frame.shaft, segment),
                    (segment, segment),
                    sides,
                    False,
                )
                section.write([mode], found, two=False, several=False)
                symbol = f"S_{mode[0]}"
                if symbol not in block:
                    block.given(
                        symbol, math.inf, "", f"Safety against {mode}", msg("nothing loads this section")
                    )
                block.check(check, symbol, f"lim_{symbol}")
