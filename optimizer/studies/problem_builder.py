"""Building the problems of many cases, with the tables that they share validated once."""

from typing import Any

from optimizer.problems import problem_class
from optimizer.problems.core.problem import Problem
from optimizer.problems.core.schema import Section
from optimizer.studies.study import Study


class Builder:
    """For cases from `Study.case`, which hold the study's own tables wherever they do not differ from it."""

    def __init__(self, study: Study) -> None:
        self._study, self._kind = study, problem_class(study.kind)
        self._sound: dict[int, Section] | None = None
        """By the id of one of the study's tables: what it was validated to."""
        self._known_plausible: set[int] = set()

    def problem_of(self, case: dict[str, Any]) -> Problem:
        if self._sound is None:
            problem = self._study.problem_of(case)
            self._remember(case, problem.spec)
            return problem
        sound = self._sound
        keys = {
            key: [sound.get(id(one), one) for one in value]
            if type(value) is list
            else sound.get(id(value), value)
            for key, value in case.items()
        }
        return self._kind.of_keys(keys, self._study.library, self._known_plausible)

    def _remember(self, case: dict[str, Any], spec: Section) -> None:
        pairs: list[tuple[Any, Any, Any]] = []
        for key, own in self._study.base.items():
            given, valid = case[key], getattr(spec, key)
            lists = isinstance(own, list) and isinstance(valid, list)
            pairs += zip(own, given, valid, strict=False) if lists else [(own, given, valid)]
        ids = [id(own) for own, _, _ in pairs]
        self._sound = {
            id(own): valid
            for own, given, valid in pairs
            if own is given and isinstance(valid, Section) and ids.count(id(own)) == 1
        }
        self._known_plausible = set(map(id, self._sound.values()))
