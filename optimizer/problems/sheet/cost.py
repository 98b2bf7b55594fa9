"""The working of a design's cost, from its bill of materials."""

import math

import numpy as np

from optimizer.arrays import Array, Ints
from optimizer.messages import msg
from optimizer.problems.core.problem import Problem
from optimizer.problems.sheet import formula
from optimizer.problems.sheet.calculation import Calculation


def write(calculation: Calculation, problem: Problem, pick: Ints) -> None:
    if problem.price_list is None:
        return
    w, costs = calculation.start(msg("Cost")), list[str]()
    for item in problem.bill(pick[None]):
        if not _one(item.mass_kg):
            continue
        n, (model,) = len(costs) + 1, item.model.texts(1)
        title = f"{item.part.capitalize()} {model}"
        if math.isnan(price := _one(item.price)):
            w.given(f"q_{n}", _one(item.mass_kg), "kg", title, f"{_one(item.count):g} of them, as weighed")
            key = item.group if getattr(problem.spec.prices, item.group) else "other"
            w.key(f"p_{n}", problem.spec, f"prices.{key}", "", msg("Price of a kg"))
        else:
            unit = "" if item.unit == "piece" else item.unit
            w.given(f"q_{n}", _one(item.units), unit, title, msg("bill of materials"))
            w.given(f"p_{n}", price, "", f"Price of a {unit or 'piece'}", msg("catalogue: price"))
        costs.append(w.let(f"C_{n} = q_{n}*p_{n}", "", msg("Their cost")))
    w.let(f"C_total = {formula.total(costs)}", "", msg("Total cost"), result="cost")


def _one(value: Array) -> float:
    return float(np.ravel(value)[0])
