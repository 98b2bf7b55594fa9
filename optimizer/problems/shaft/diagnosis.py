"""Why no shaft passes: the cause behind the checks that its nearest miss fails, and what would help."""

import math
from collections.abc import Sequence

from optimizer.catalogues.coefficient_tables import rows_of
from optimizer.catalogues.library import Library
from optimizer.messages import msg
from optimizer.problems.core.problem import Problem
from optimizer.problems.core.remedies import design_with, failing, listed
from optimizer.problems.core.solution import Design

_BY_SIZE = (
    "fatigue",
    "edge",
    "edge_yield",
    "yield",
    "stress",
    "torsion",
    "key",
    "key_peak",
    "deflection",
    "slope",
    "twist",
)
"""The checks that a thicker shaft would mend."""


def of_shaft(
    problem: Problem, library: Library, miss: Design, size_paths: list[str], bearings: Sequence[str]
) -> list[str]:
    fails = failing(miss)
    endings = {name.rpartition(".")[2] for name in fails}
    found = []
    if endings & {*_BY_SIZE, "critical_speed", "blank"}:
        found += tables_end(problem, miss, size_paths, "material")
    found += [
        f"no standard key fits the seat of {name.removesuffix('.key')}"
        for name in fails
        if name.endswith(".key") and miss.checks[name].value == math.inf
    ]
    found += [
        f"the part {name.removesuffix('.rim')} is too small for the hub that this shaft needs"
        for name in fails
        if name.endswith(".rim")
    ]
    if endings & {"room", "life", "static", "speed"}:
        found += _bearings(problem, library, endings, bearings)
    if endings & {"fatigue", "edge", "yield", "edge_yield", "blank"}:
        found += _stronger(problem, library)
    return found


def tables_end(problem: Problem, miss: Design, size_paths: Sequence[str], steel_path: str) -> list[str]:
    """The lists that end at the largest diameter of the nearest miss, if any do."""
    open_paths = [path for path in size_paths if problem.choices[path].settled is None]
    if not open_paths:
        return []
    path = max(open_paths, key=lambda path: miss.choices[path])
    diameter, steels = float(miss.choices[path]), problem.choices[steel_path]
    steel = steels.rows.row(steels.options.index(miss.choices[steel_path]))
    larger = min((size for size in problem.choices[path].sizes if size > diameter), default=math.inf)
    keyed = any(name.endswith(".key") for name in miss.checks)
    ends = {
        msg("the sizes on offer"): larger == math.inf,
        f"the blanks of the steel {steel['model']}": _ends_here(
            steel.get("max_diameter_mm"), diameter, larger
        ),
        msg("the standard keys"): keyed and _ends_here(rows_of("keys")["up_to_mm"][-1], diameter, larger),
    }
    names = [name for name, ended in ends.items() if ended]
    return [f"the shaft would need more than {diameter:g} mm, where {listed(names)} end"] if names else []


def _ends_here(most_mm: float | None, diameter_mm: float, next_mm: float) -> bool:
    if most_mm is None:
        return False
    return diameter_mm == most_mm or diameter_mm <= most_mm < next_mm < math.inf


def _bearings(problem: Problem, library: Library, endings: set[str], bearings: Sequence[str]) -> list[str]:
    if roomy := design_with(problem, library, {"limits.bearing_room": False}):
        paths = {name: f"bearings.{name}.model" for name in bearings}
        models = {name: roomy.choices.get(path, roomy.choices.get("bearing")) for name, path in paths.items()}
        widths = [
            f"{model} at {name} is {_width_mm(problem, paths[name], str(model)):g} mm wide"
            for name, model in models.items()
            if model
        ]
        hint = f" ({listed(widths)}, and a high shoulder takes 5 mm more on its side)" if widths else ""
        return [f"no bearing that would serve has room on its seat; a longer seat gives a design{hint}"]
    if "speed" in endings or design_with(problem, library, {"limits.bearing_speed": False}):
        return [msg("no bearing on offer that is strong enough may run this fast")]
    return [msg("no bearing on offer for this seat is strong enough")] if endings & {"life", "static"} else []


def _width_mm(problem: Problem, path: str, model: str) -> float:
    choice = problem.choices.get(path) or problem.choices["bearing"]
    return float(choice.rows["width_mm"][choice.options.index(model)])


def _stronger(problem: Problem, library: Library) -> list[str]:
    helps = []
    if len(problem.choices["material"].options) == 1 and (
        design := design_with(problem, library, {"material": ("*",)})
    ):
        helps.append(f'material = "{design.choices["material"]}"')
    if problem.spec.blank_mm and design_with(problem, library, {"blank_mm": None}):
        helps.append(msg("leaving out blank_mm"))
    if problem.spec.finish != "ground" and design_with(problem, library, {"finish": "ground"}):
        helps.append('finish = "ground"')
    if problem.spec.hardening == "none" and design_with(problem, library, {"hardening": "induction"}):
        helps.append('hardening = "induction"')
    return [f"{listed(helps, 'or')} gives a design"] if helps else []
