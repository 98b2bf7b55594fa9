"""Weight may never help. A shaft that carries it must also pass without it, and with nothing else.

A weight that opposes a load takes moment off the shaft, but not while it idles, nor in proportion at the
peak.
Every state between idling and the peak lies between these three, and the checks are convex in the loads.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from optimizer.arrays import Floats, Ints
from optimizer.problems.core.evaluation import Evaluation
from optimizer.problems.shaft.batch import SizingBatch
from optimizer.problems.shaft.checks import load_free_limits
from optimizer.problems.shaft.input.spec import LoadSpec, ShaftSpec
from optimizer.problems.shaft.search.self_weight import SelfWeightBatch
from optimizer.search.outcome import Outcome

_FORCES = dict.fromkeys(("fx_n", "fy_n", "fz_n", "my_nm", "mz_nm", "any_direction_n"), 0.0)


def other_states(spec: ShaftSpec) -> tuple[ShaftSpec, ShaftSpec]:
    """Without any weight, and under the weights alone."""
    still = {"torque_nm": 0.0, "power_kw": None, "balance": False}
    limits = spec.limits.model_copy(update=load_free_limits() | {"reversing": False})
    idle: dict[str, list] = {
        group: [
            one.model_copy(update=still | (_FORCES if isinstance(one, LoadSpec) else {})) for one in parts
        ]
        for group, parts in (("loads", spec.loads), ("gears", spec.gears))
    }
    idle["pulleys"] = [one.model_copy(update=still | {"force_n": None}) for one in spec.pulleys]
    return (
        spec.model_copy(update={"self_weight": False}),
        spec.model_copy(update={**idle, "distributed": [], "limits": limits}),
    )


class LoadCasesBatch(SelfWeightBatch):
    @cached_property
    def states(self) -> list[SizingBatch]:
        """The loaded state first."""
        others = zip(*(case.other_states for case in self.cases), strict=True)
        return [SelfWeightBatch(self.cases, self.shaft), *(cases[0].batch(cases) for cases in others)]

    def evaluate(self, picks: Ints, case: Ints, details: bool = False) -> Evaluation:
        result = self.states[0].evaluate(picks, case, details)
        for state in self.states[1:]:
            result.take_worse(Evaluation(result.count, checks=state.evaluate(picks, case).checks))
        return result

    def search(
        self, keep: int, also: Sequence[SizingBatch] = (), max_objective: Floats | None = None
    ) -> list[Outcome]:
        """The search without weight is quick. A state joins only those whose best designs fail in it."""
        loaded, bare, idle = self.states
        if also:
            more = [
                state for one in also for state in (one.states if isinstance(one, LoadCasesBatch) else [one])
            ]
            return loaded.search(keep, [bare, idle, *more], max_objective)
        outcomes = bare.search(keep, (), max_objective)
        for count, state in enumerate((loaded, bare, idle)):
            if len(again := _failing(state, outcomes)):
                own, *rest = LoadCasesBatch([self.cases[at] for at in again.tolist()]).states
                found = own.search(
                    keep, rest[:count], None if max_objective is None else max_objective[again]
                )
                for at, outcome in zip(again.tolist(), found, strict=True):
                    outcomes[at] = outcome
        return outcomes


def _failing(state: SizingBatch, outcomes: Sequence[Outcome]) -> Ints:
    """The cases of which some design fails in this state."""
    case = np.arange(len(outcomes)).repeat([len(one.picks) for one in outcomes])
    if not len(case):
        return case
    return np.unique(case[~state.evaluate(np.concatenate([one.picks for one in outcomes]), case).passes()])
