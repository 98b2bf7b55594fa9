"""The terms of the equation of motion, which the working of motor, brake and adhesion share."""

import math

from optimizer.messages import msg
from optimizer.problems.sheet.calculation import Block


def pull(w: Block, resistance: str) -> str:
    """What the drives pull with against a resistance."""
    return f"{resistance}/η_h" if "η_h" in w else resistance


def write_inertia(w: Block, symbol: str, loaded: bool, driving: bool) -> None:
    title = (
        f"Motors' torque for 1 m/s², {'driving' if driving else 'braking'} {'loaded' if loaded else 'empty'}"
    )
    text = f"{'(M + Q)' if loaded else 'M'}*r{'/(u*η)' if driving else '*η/u'} + z*J*u/r"
    w.let(f"{symbol} = {text}", "N·s²", title)
    if "J_min" in w:
        w.let(f"{symbol}_min = {text.replace('*J*', '*J_min*')}", "N·s²", f"{title}, lightest rotor")


def least(w: Block, symbol: str) -> str:
    """The low end of a figure, if it is a range. The plain symbol is the high end."""
    return f"{symbol}_min" if f"{symbol}_min" in w else symbol


def acceleration(w: Block, torque: str, resistance: str, inertia: str) -> str:
    return f"({torque} - {pull(w, resistance)}*r/(u*η))/{inertia}"


def write_time(w: Block, symbol: str, rate: str, title: str, result: str) -> None:
    if w[rate] > 0:
        w.let(f"{symbol} = v/{rate}", "s", title, result=result)
    else:
        w.given(
            symbol, math.inf, "s", title, msg("the torque does not overcome the forces against it"), result
        )
