"""Walking a design from brake to load: every part is on the bill, and every joint is answered for."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import optimizer
from optimizer.problems.core.assembly import Assembly
from optimizer.problems.sheet.calculation_sheet import sheet_of
from tests.helpers import problem_of
from tests.reports.designs import SEEDS, STUDIES

CONFIGS = sorted((Path(__file__).parents[3] / "configs").glob("*.toml"))
NEED_SUPPLY = ("brake", "motor", "coupling", "gearbox")
"""The roles of the bought parts that are made to order. A bearing or a rope is ordered by its model alone."""
SEED_STEPS = {"travel": 2, "conveyor": 1, "shaft": 5, "bar": 8}


def one(amount):
    return np.asarray(amount).item()


def is_ordered(item):
    return one(item.count) > 0


def joint_faults(assembly, sheet, defined):
    """`defined` has the names that the kind's definitions give their checks, without a place before them."""
    design, names = sheet.calculation.design, [part.name for part in assembly.parts]
    had = design.checks.keys() | design.not_checked.keys()
    for first, joint, second in assembly.path():
        if joint is None:
            yield f"nothing joins {first.name} to {second.name}"
    for joint in assembly.joints:
        about = "the joint of {} and {}".format(*joint.sides)
        for side in set(joint.sides) - set(names):
            yield f"{about} names {side}, which is no part"
        if not (had & set(joint.checks) or joint.not_checked in sheet.not_checked):
            yield f"{about} is neither checked nor listed as not checked"
        for check in set(joint.checks) - had:
            if not any(f".{check}".endswith(f".{name}") for name in defined):
                yield f"{about} names {check}, which no definition has"
    joined = {side for joint in assembly.joints for side in joint.sides}
    for name in set(names) - joined if names[1:] else ():
        yield f"{name} is joined to nothing"


def bill_faults(assembly, bill, mass_kg):
    lines = {(item.part, item.model.text(0)) for item in filter(is_ordered, bill)}
    for part in assembly.parts:
        items = list(filter(is_ordered, part.items))
        if not (items or part.supplied):
            yield f"{part.name} has no line of the bill"
        for item in items:
            is_bought = item.unit == "piece" and part.role in NEED_SUPPLY
            if is_bought and not (item.supply and item.supply.text(0)):
                yield f"the {item.part} has no supply"
    for item in filter(is_ordered, assembly.bill()):
        if (item.part, item.model.text(0)) not in lines:
            yield f"the bill lacks the {item.part}"
    if sum(one(item.mass_kg) for item in bill) != pytest.approx(mass_kg, rel=1e-9, nan_ok=True):
        yield "the bill does not weigh what the design does"


def faults(kind, problem, pick, assembly=None, bill=None):
    sheet = sheet_of(kind, problem, pick)
    assembly = assembly or problem.assembly(pick[None]).of_one()
    defined = {check.name for checks in problem.check_sets() for check in checks.checks}
    defined |= {check.name for check in sheet.definitions.values()}
    bill = problem.bill(pick[None]) if bill is None else bill
    found = [
        *joint_faults(assembly, sheet, defined),
        *bill_faults(assembly, bill, sheet.calculation.design.mass_kg),
    ]
    return found + ["it has no assembly"] * (kind in ("travel", "conveyor") and not assembly.parts)


@pytest.mark.parametrize("config", CONFIGS, ids=lambda path: path.stem)
def test_the_optima_of_the_shipped_studies_can_be_assembled(config):
    study, walked = optimizer.load_study(config), 0
    for case in sorted({0, len(study) // 2, len(study) - 1}):
        problem = study.problem(case)
        for pick in problem.search().picks:
            assert faults(study.kind, problem, pick) == [], case
            walked += 1
    assert walked


@pytest.mark.parametrize("quarter", range(4))
@pytest.mark.parametrize("kind", STUDIES)
def test_seeded_designs_have_every_part_and_joint(kind, quarter):
    found = {}
    for seed in range(0, SEEDS[kind], SEED_STEPS[kind])[quarter::4]:
        problem, rng = problem_of(STUDIES[kind](seed)), np.random.default_rng(seed)
        choices = problem.choices.values()
        pick = np.array([rng.integers(len(c.options)) if c.settled is None else c.settled for c in choices])
        for fault in faults(kind, problem, pick):
            found.setdefault(fault, []).append(seed)
    assert found == {}


def test_the_walk_finds_each_way_to_break_an_assembly():
    problem = optimizer.load_study(next(path for path in CONFIGS if path.stem == "travel")).problem(0)
    (pick,) = problem.search().picks
    whole, bill = problem.assembly(pick[None]).of_one(), problem.bill(pick[None])
    flange = next(joint for joint in whole.joints if set(joint.sides) == {"motor", "gearbox"})
    others = [joint for joint in whole.joints if joint is not flange]
    motor = next(part for part in whole.parts if part.name == "motor")

    def with_flange(**changes):
        return replace(whole, joints=[*others, flange._replace(**changes)])

    def with_motor(*items):
        return replace(whole, parts=[motor._replace(items=items) if p is motor else p for p in whole.parts])

    broken = [
        ("nothing joins motor to gearbox", Assembly(whole.parts, others), bill),
        ("which is no part", with_flange(sides=("motor", "adapter")), bill),
        ("neither checked nor listed", with_flange(checks=(), not_checked=""), bill),
        ("neither checked nor listed", with_flange(checks=(), not_checked="Not on the sheet."), bill),
        ("which no definition has", with_flange(checks=(*flange.checks, "gearbox.spigot")), bill),
        ("motor has no line of the bill", with_motor(), bill),
        ("motor has no supply", with_motor(motor.items[0]._replace(supply=None)), bill),
        ("the bill lacks the motor", whole, [item for item in bill if item.part != "motor"]),
        ("does not weigh", whole, [*bill, *motor.items]),
    ]
    assert faults("travel", problem, pick) == []
    for fault, assembly, lines in broken:
        assert fault in "; ".join(faults("travel", problem, pick, assembly, lines))
