"""The modules that a maker stocks, and their items."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from optimizer.errors import InputError, suggestion
from optimizer.problems.core.problem import Problem
from optimizer.standardizing.cases import Cases, Layout
from optimizer.standardizing.restricted_search import Allowed
from optimizer.studies.study import Study

CASES_ASKED = 600
"""The options on offer are gathered from so many cases, and from every case's optimum."""
FIGURES = {
    "power_kw": "{} kW",
    "speed_rpm": "{} rpm",
    "output_rpm": "{} rpm out",
    "output_torque_nm": "{} N·m out",
    "brake_torque_nm": "brake {} N·m",
    "frame_mm": "frame {}",
    "ratio": "ratio {}",
    "torque_nm": "{} N·m",
    "bore_mm": "bore {} mm",
    "drum_mm": "drum {} mm",
    "breaking_load_kn": "{} kN",
    "mass_kg": "{} kg",
}
"""What describes a part, of the columns that its catalogue has."""


class Term(NamedTuple):
    """A choice, or a column of its catalogue."""

    path: str
    column: str = ""

    def __str__(self) -> str:
        return f"{self.path}.{self.column}" if self.column else self.path


class Module(NamedTuple):
    """Its items are tuples with a value for each term."""

    name: str
    terms: tuple[Term, ...]
    most: int = 0


class Assortment:
    """All that the cases of a run may choose from."""

    def __init__(self, study: Study, paths: tuple[str, ...], cases: Cases) -> None:
        self.paths, self._study = paths, study
        values: dict[str, dict[Any, None]] = {
            path: dict.fromkeys(own) for path, own in zip(paths, zip(*cases.own, strict=True), strict=True)
        }
        self.rows: dict[str, dict[str, dict[str, Any]]] = {}
        """For each part, by model."""
        self._columns: dict[str, list[str]] = {}
        self.continuous = False
        seen = set()
        for number in np.unique(np.linspace(0, len(cases.number) - 1, CASES_ASKED).astype(int)):
            problem = study.problem(int(cases.number[number]))
            for path, choice in problem.choices.items():
                self.continuous |= choice.continuous
                if path in values and (path, choice.options) not in seen:
                    seen.add((path, choice.options))
                    values[path].update(dict.fromkeys(choice.options))
                    if choice.table is not None:
                        tables = (
                            [choice.table]
                            if path in self.rows
                            else [study.library[choice.table.name], choice.table]
                        )
                        rows = self.rows.setdefault(path, {})
                        rows.update({one.models[n]: one.row(n) for one in tables for n in range(len(one))})
                        self._columns[path] = list(choice.table.columns)
        self._offered = {
            path: sorted(some, key=lambda one: self._size(path, one)) for path, some in values.items()
        }
        self._values: dict[Term, dict[Any, list[Any]]] = {}

    def _size(self, path: str, value: Any) -> tuple[float, ...]:
        if not isinstance(value, str):
            return (value or 0.0,)
        row = self.rows.get(path, {}).get(value, {})
        return tuple(
            row.get(column, 0.0) for column in ("bore_mm", "mass_kg", "breaking_load_kn", "ultimate_mpa")
        )

    def values(self, term: Term) -> dict[Any, list[Any]]:
        """From the slightest to the sturdiest, each with the options that have it."""
        if term not in self._values:
            found = self._values[term] = {self.value(term, option): [] for option in self._offered[term.path]}
            for option in dict.fromkeys([*self._offered[term.path], *self.rows.get(term.path, ())]):
                found.get(self.value(term, option), []).append(option)
        return self._values[term]

    def value(self, term: Term, option: Any) -> Any:
        """A part that has no entry in the column is a kind of its own."""
        return self.rows[term.path].get(option, {}).get(term.column, option) if term.column else option

    def item_of(self, module: Module, design: Layout) -> Layout | None:
        """None if the design has nothing of the module."""
        item = tuple(self.value(term, design[self.paths.index(term.path)]) for term in module.terms)
        return item if any(value is not None for value in item) else None

    def every_item(self, module: Module) -> Iterable[Layout]:
        items = product(*map(self.values, module.terms))
        return (item for item in items if any(value is not None for value in item))

    def allowed(self, module: Module, items: Sequence[Layout]) -> Allowed:
        """With several terms, several items would allow their mixtures too."""
        return {
            term.path: [
                option for item in items for option in self.values(term).get(item[place], [item[place]])
            ]
            for place, term in enumerate(module.terms)
        }

    def description(self, module: Module, item: Layout) -> str:
        """The main figures of its parts, as a range where they differ."""
        words = []
        for term, value in zip(module.terms, item, strict=True):
            rows = [
                self.rows.get(term.path, {}).get(option, {})
                for option in self.values(term).get(value, [value])
            ]
            figures = []
            for column, template in FIGURES.items():
                if cells := [row[column] for row in rows if row.get(column)]:
                    figures.append(
                        template.format(
                            " to ".join(dict.fromkeys(f"{cell:g}" for cell in (min(cells), max(cells))))
                        )
                    )
            if figures:
                words.append(f"{term.path.replace('_', ' ')}: " * (len(item) > 1) + ", ".join(figures))
        return "; ".join(words)

    def modules(self, stock: Mapping[str, Any], kind: type[Problem]) -> list[Module]:
        """As `--stock` names them."""
        modules, owner = [], dict[str, str]()
        for name, count in stock.items():
            if isinstance(count, bool) or not isinstance(count, Integral) or count < 1:
                raise InputError(f"stock {name}", f"must be a whole number from 1, not {count!r}")
            terms = [term for word in str(name).split("+") for term in self._terms(word.strip(), kind)]
            for term in terms:
                if owner.get(term.path) == name:
                    raise InputError(
                        f"stock {name}", f"names {term.path} twice; give it, or one of its columns"
                    )
                if term.path in owner:
                    raise InputError(
                        f"stock {name}", f"{term.path} is stocked already, in {owner[term.path]}"
                    )
                if self.is_varied(term.path):
                    raise InputError(f"stock {name}", f"the figures of {term.path} differ from case to case")
                owner[term.path] = name
            modules.append(Module(str(name).strip(), tuple(terms), min(int(count), 10**9)))
        return modules

    def is_varied(self, path: str) -> bool:
        """Whether an inline part, under one name, has other figures from case to case."""
        return any(key.path.startswith(f"{path}.") for key in self._study.inputs)

    def usual_modules(self, paths: Sequence[str], kind: type[Problem]) -> list[Module]:
        """Those that the kind names, where `paths` hold all of one, and each other choice alone."""
        named = {name: [path for path in self.paths if path in some] for name, some in kind.MODULES.items()}
        whole = {name: some for name, some in named.items() if some and set(some) <= set(paths)}
        rest = {path: [path] for path in paths if not any(path in some for some in whole.values())}
        return [Module(name, tuple(map(Term, some))) for name, some in (whole | rest).items()]

    def _terms(self, word: str, kind: type[Problem]) -> list[Term]:
        known = {
            name: [Term(path) for path in self.paths if path in some] for name, some in kind.MODULES.items()
        }
        known |= {path: [Term(path)] for path in self.paths}
        listed = ", ".join(known)
        for path, columns in self._columns.items():
            filled = (column for column in columns if any(column in row for row in self.rows[path].values()))
            known |= {f"{path}.{column}": [Term(path, column)] for column in filled}
        for name, terms in known.items():
            if name.casefold() == word.casefold():
                return terms
        path, _, column = word.casefold().rpartition(".")
        if {word.casefold(), path} & set(kind.CUSTOMERS):
            raise InputError(f"stock {word}", "is the customer's, and is never stock")
        if column in self._columns.get(path, ()):
            raise InputError(f"stock {word}", f"no {path} has an entry in the column {column}")
        near = suggestion(word, known, 1) or f"; they are {listed}"
        raise InputError(f"stock {word}", f"is no module, choice or catalogue column of this study{near}")
