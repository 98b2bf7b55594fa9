"""The working of a design's cost, from its bill of materials."""

import math

import numpy as np

from optimizer.arrays import Array, Ints
from optimizer.problems.base import Problem
from optimizer.problems.working import formula
from optimizer.problems.working.lines import Working


def write(working: Working, problem: Problem, pick: Ints) -> None:
    if problem.tariff is None:
        return
    w, costs = working.start("Cost"), list[str]()
    for item in problem.bill(pick[None]):
        if not _one(item.mass_kg):
            continue
        n, (model,) = len(costs) + 1, item.model.texts(1)
        title = f"{item.part.capitalize()} {model}"
        if math.isnan(price := _one(item.price)):
            w.given(f"q_{n}", _one(item.mass_kg), "kg", title, f"{_one(item.count):g} of them, as weighed")
            key = item.group if getattr(problem.spec.prices, item.group) else "other"
            w.key(f"p_{n}", problem.spec, f"prices.{key}", "", "Price of a kg")
        else:
            unit = "" if item.unit == "piece" else item.unit
            w.given(f"q_{n}", _one(item.units), unit, title, "bill of materials")
            w.given(f"p_{n}", price, "", f"Price of a {unit or 'piece'}", "catalogue: price")
        costs.append(w.let(f"C_{n} = q_{n}*p_{n}", "", "Their cost"))
    w.let(f"C_total = {formula.total(costs)}", "", "Total cost", result="cost")


def _one(value: Array) -> float:
    return float(np.ravel(value)[0])
