"""Where designs are tried: a study, and the workers that share its cases."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from optimizer.runs.chunks import map_cases
from optimizer.runs.workers import Pool
from optimizer.studies.study import Study


class Executor(NamedTuple):
    study: Study
    paths: tuple[str, ...]
    """The choices of a whole design, other than the customer's."""
    pool: Pool
    progress: Callable[[str, int, int], None]

    def map(
        self, what: str, function: Callable[[Study, Any], Any], items: Sequence[Any]
    ) -> Iterator[tuple[int, Any]]:
        """The place of each item with `function(study, item)`, in the order in which they finish."""
        work, done = partial(_each, function, replace(self.study, files={}), items), 0
        bare = Study(self.study.kind, self.study.name, {})
        for places, results in map_cases(work, bare, self.pool, [range(len(items))]):
            done += len(places)
            self.progress(what, done, len(items))
            yield from zip(places, results, strict=True)

    def in_order(self, what: str, function: Callable[[Study, Any], Any], items: Sequence[Any]) -> list[Any]:
        found = dict(self.map(what, function, items))
        return [found[place] for place in range(len(items))]


def _each(
    function: Callable[[Study, Any], Any], study: Study, items: Sequence[Any], _: Study, places: range
) -> Iterator[Any]:
    return (function(study, items[place]) for place in places)
