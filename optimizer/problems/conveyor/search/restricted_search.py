"""Searches of one conveyor among only some of its options, as standardizing asks for them."""

from collections.abc import Callable, Sequence

import numpy as np

from optimizer.arrays import Bools, Ints
from optimizer.problems.conveyor.design_space import ConveyorCase
from optimizer.problems.conveyor.drive import DRUM
from optimizer.problems.conveyor.fitted_shafts import FittedShafts
from optimizer.problems.conveyor.search.drive_trains import ANY_STEEL, DriveLister, Drives
from optimizer.problems.conveyor.search.master_problem import Designs, argmin_by_owner
from optimizer.problems.conveyor.shaft_end import LOADS, distinct_rows
from optimizer.problems.core.batch import Restrictions
from optimizer.search.outcome import PASS


def allowed_drives(case: ConveyorCase, lister: DriveLister, searches: Restrictions) -> tuple[Drives, Bools]:
    """List the drives that any search allows, and tell which each one does, as (searches, drives)."""

    def allowed(option: dict[str, Ints]) -> Bools:
        table = np.ones((len(searches.case), len(option[DRUM])), bool)
        for path in option.keys() & searches.options.keys():
            count = len(case.choices[path].options)
            offered = np.zeros((len(searches.case), count + 1), bool)
            np.put_along_axis(offered, searches.options[path] % (count + 1), True, axis=1)
            table &= offered[:, option[path]]
        return table

    trains = lister.trains()
    of_trains = {
        DRUM: trains.drum,
        "motor": trains.motor,
        "gearmotor": trains.motor,
        "gearbox": trains.gearbox,
    }
    drives = lister.drives(trains.take(allowed(of_trains).any(axis=0)))
    table = allowed({path: drives.option(path) for path in (*of_trains, "motor_coupling", "coupling")})
    return drives.take(used := table.any(axis=0)), table[:, used]


def _listed_shafts(case: ConveyorCase, searches: Restrictions) -> tuple[Ints, Ints]:
    """The picks of every shaft that a search allows, and each search's among them, padded with -1."""
    count, lists = len(searches.case), []
    for path, choice in case.lead.choices.items():
        every = np.broadcast_to(np.arange(len(choice.options)), (count, len(choice.options)))
        lists.append(searches.options.get(path, every))
    places = np.indices([options.shape[1] for options in lists]).reshape(len(lists), -1)
    listed = np.stack([options[:, place] for options, place in zip(lists, places, strict=True)], axis=-1)
    picks, distinct = np.unique(listed.reshape(-1, len(lists)), axis=0, return_inverse=True)
    return np.maximum(picks, 0), np.where(picks.min(axis=1)[distinct] >= 0, distinct, -1).reshape(count, -1)


def among_shafts(
    cases: Sequence[ConveyorCase],
    searches: Restrictions,
    drives: Drives,
    allowed: Bools,
    passes: Callable[[Ints, Ints], Bools],
) -> tuple[Ints, Designs]:
    """Try every allowed shaft of one case. Return the searches that have a design, and their best.

    Each shaft is evaluated once for each family, under the family's least loads. That gives its objective and
    rules out most pairs of a drive and a shaft. The others are evaluated from the lightest up.
    """
    number = searches.case[:1]
    case = cases[number.item()]
    picks, listed = _listed_shafts(case, searches)
    steel, own_steel = picks[:, list(case.lead.choices).index("material")], drives.option("material")[:, None]
    fits = drives.allowed_ends[:, case.lead.size_positions(picks)[0]]
    fits &= (own_steel == steel) | (own_steel == ANY_STEEL)
    owner, drive = np.nonzero(allowed & fits.any(axis=1))
    pair, place = np.nonzero((listed[owner] >= 0) & fits[drive[:, None], listed[owner]])
    owner, drive, shaft = owner[pair], drive[pair], listed[owner[pair], place]
    if not len(owner):
        return owner, Designs(np.zeros(0), drive, picks[shaft])

    firsts, family = distinct_rows(drives.shapes)
    ends = drives.ends[firsts]
    np.minimum.at(ends[:, LOADS], family, drives.ends[:, LOADS])
    ends[:, -1] = np.inf
    tried, trial = np.unique(family[drive] * len(picks) + shaft, return_inverse=True)
    of_family, of_shaft = np.divmod(tried, len(picks))
    drum = drives.option(DRUM)[firsts[of_family]]
    result = FittedShafts(cases, number, drum, picks[of_shaft], ends[of_family]).evaluate(1.0)
    at_peak = result.worst(lambda check: check.at_peak)[trial] * drives.peak[drive]
    total = drives.objective[drive] + result.objective(case.objective)[trial]
    kept = np.flatnonzero(result.passes()[trial] & (at_peak <= PASS * (1 + 1e-9)))
    kept = kept[np.lexsort((total[kept].round(9), owner[kept]))]
    owner, drive, shaft, total = owner[kept], drive[kept], shaft[kept], total[kept]

    rank, passed = np.arange(len(owner)) - owner.searchsorted(owner), np.zeros(len(owner), bool)
    start, stop = 0, 2
    while len(rows := np.flatnonzero((start <= rank) & (rank < stop) & ~np.isin(owner, owner[passed]))):
        _, first, same = np.unique(drive[rows] * len(picks) + shaft[rows], True, True)
        designs = drives.take(drive[rows[first]]).picks(list(case.choices), picks[shaft[rows[first]]])
        passed[rows], start, stop = passes(designs, number)[same], stop, 8 * stop
    best = argmin_by_owner(owner, np.where(passed, total, np.inf))
    return owner[best], Designs(total[best], drive[best], picks[shaft[best]])
