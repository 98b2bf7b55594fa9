"""The lines of a calculation sheet: values that are given or computed, and the checks that they lead to.

In a symbol, underscores start subscripts (`F_y__A`), `m1` is the subscript -1, and `lim_S` is the limit [S].
"""

import math
from collections import ChainMap
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from optimizer.messages import joined, msg, term
from optimizer.problems.core.design import CheckResult, Design
from optimizer.problems.core.schema import Section
from optimizer.problems.sheet import formula_evaluator

DESIGN, CONSTANT = msg("design"), msg("constant")


@dataclass(frozen=True, eq=False)
class Step:
    """One line of a calculation sheet. Without a formula it is an input, which comes from `source`."""

    symbol: str
    value: float
    unit: str
    title: str
    source: str = ""
    formula: str = ""
    operands: Mapping[str, "Step"] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Conclusion:
    """The last line of a check, which compares a value with its limit. A yes-or-no rule has no limit."""

    check: str
    value: Step
    limit: Step | None

    def agrees_with(self, check: CheckResult) -> bool:
        value, limit = float(self.value.value), self.limit.value if self.limit else 1.0
        if math.isnan(value) or math.isnan(check.value):
            return math.isnan(value) and math.isnan(check.value)
        if math.isnan(limit) or math.isnan(check.limit):
            return math.isnan(limit) and math.isnan(check.limit)
        # Round-off decides whether the safety of an unloaded section is infinite or merely huge.
        unloaded = check.sense == ">=" and min(value, check.value) > 1e9 * limit
        same = math.isclose(value, check.value, rel_tol=1e-7, abs_tol=1e-9 * limit)
        return (same or unloaded) and math.isclose(limit, check.limit, rel_tol=1e-9)


class Part(NamedTuple):
    """The catalogue row of a part that was chosen."""

    catalogue: str
    cells: dict[str, Any]
    sources: Mapping[str, str] = {}
    """For each column whose value is derived and not read from that row, where the value comes from."""

    @property
    def source(self) -> str:
        return joined([term(self.catalogue), str(self.cells["model"])], ": ")


@dataclass
class Calculation:
    design: Design
    blocks: list["Block"] = field(default_factory=list)
    conclusions: dict[str, Conclusion] = field(default_factory=dict)
    results: dict[str, Step] = field(default_factory=dict)
    """The step that computes each reported value of the design, by the name of that value."""
    masses: list[Step] = field(default_factory=list)
    """The mass of each group of parts, followed by the total mass."""

    def step(self, symbol: str) -> Step | None:
        """Find the first step in any block that defines this symbol."""
        lines = (line for block in self.blocks for line in block.lines)
        return next((line for line in lines if isinstance(line, Step) and line.symbol == symbol), None)

    def start(self, title: str) -> "Block":
        """Start a chapter whose formulas use no symbols of earlier blocks."""
        return Block(self, title, "", True, ChainMap())


class Block:
    """Steps under one heading. A formula may use the symbols of the blocks that this one follows."""

    def __init__(
        self, calculation: Calculation, title: str, note: str, chapter: bool, scope: ChainMap[str, Step]
    ) -> None:
        self.calculation, self._scope = calculation, scope
        self.title, self.note, self.chapter = title, note, chapter
        self.lines: list[Step | Conclusion] = []
        self.leaves_out: Collection[str] = ()
        """The checks that this block skips, since another concludes them. Later blocks inherit the list."""
        self.aside = False
        """True if this block and those that follow from it do not give the design's reported values."""
        calculation.blocks.append(self)

    def then(self, title: str, note: str = "", *, chapter: bool = False, local: bool = False) -> "Block":
        """Start the next block. Symbols of a `local` block are known only to blocks that follow from it."""
        scope = self._scope.new_child() if local else self._scope
        block = Block(self.calculation, title, note, chapter, scope)
        block.leaves_out, block.aside = self.leaves_out, self.aside
        return block

    def __getitem__(self, symbol: str) -> float:
        return self._scope[symbol].value

    def __contains__(self, symbol: str) -> bool:
        return symbol in self._scope

    @property
    def local_symbols(self) -> Collection[str]:
        """The symbols that were defined since the last `local` block began."""
        return self._scope.maps[0]

    def share(self, *symbols: str) -> None:
        """Make symbols of a `local` block known to the block that it follows."""
        self._scope.maps[1].update({symbol: self._scope[symbol] for symbol in symbols})

    def get(self, symbol: str, default: float = 0.0) -> float:
        return self._scope[symbol].value if symbol in self._scope else default

    def wants(self, check: str) -> bool:
        return check in self.calculation.design.checks and check not in self.leaves_out

    def given(self, symbol: str, value: Any, unit: str, title: str, source: str, result: str = "") -> str:
        """Add an input value to the sheet and return its symbol, as all methods that add a value do."""
        return self._add(Step(symbol, float(value), unit, title, source), result)

    def chosen(self, symbol: str, path: str, unit: str, title: str) -> str:
        """Add a size that the optimizer chose for the design variable at `path`."""
        return self.given(symbol, self.calculation.design.choices[path], unit, title, DESIGN)

    def key(
        self, symbol: str, spec: Section, path: str, unit: str, title: str, value: Any = None, usual: str = ""
    ) -> str:
        """Add the study's value at `path`, or `value` where a default or another unit is in force.

        `usual` names the source of the default, which is printed if the study leaves the key out.
        """
        *tables, name = path.split(".")
        for table in tables:
            spec = getattr(spec, table)
        default = usual or msg("default of {key}", key=path)
        source = msg("study: {key}", key=path) if name in spec.model_fields_set else default
        return self.given(symbol, getattr(spec, name) if value is None else value, unit, title, source)

    def listed(self, symbol: str, part: Part, column: str, unit: str, title: str) -> str:
        """Add a value from a part's catalogue row. Kilonewtons become newtons."""
        value = part.cells[column] * (1000 if column.endswith("_kn") else 1)
        return self.given(symbol, value, unit, title, part.sources.get(column, part.source))

    def let(self, equation: str, unit: str, title: str, source: str = "", result: str = "") -> str:
        """Evaluate and add `symbol = formula`. `result` names the reported value that it gives, if any."""
        symbol, _, text = equation.partition(" = ")
        operands = {name: self._scope[name] for name in formula_evaluator.symbols_of(text)}
        value = formula_evaluator.evaluate(text, {name: step.value for name, step in operands.items()})
        return self._add(Step(symbol, value, unit, title, source, text, operands), result)

    def check(self, name: str, value: str, limit: str) -> None:
        """Add the line that compares a check's value with its limit, if the design has that check."""
        if self.wants(name):
            self._conclude(Conclusion(name, self._scope[value], self._scope[limit]))

    def rule(self, name: str, condition: str, otherwise: str = "") -> None:
        """Add a yes-or-no check if the design has it. With no condition it passes, as `otherwise` says."""
        if self.wants(name):
            title = self.calculation.design.checks[name].title
            if condition:
                self.let(f" = {condition}", "", title)
            else:
                self._add(Step("", True, "", title, otherwise), "")
            step = self.lines[-1]
            assert isinstance(step, Step)
            self._conclude(Conclusion(name, step, None))

    def weigh(self, equation: str, title: str, source: str = "", result: str = "") -> None:
        """Add the mass of a group of parts."""
        self.calculation.masses.append(self._scope[self.let(equation, "kg", title, source, result)])

    def sum_masses(self) -> None:
        groups = [step.symbol for step in self.calculation.masses]
        self.weigh(f"m_total = {formula_evaluator.total(groups)}", msg("Total"))

    def _add(self, step: Step, result: str) -> str:
        assert step.symbol not in self.local_symbols, f"{step.symbol} is defined twice"
        self.lines.append(step)
        if step.symbol:
            self._scope[step.symbol] = step
        if result and not self.aside:
            self.calculation.results[result] = step
        return step.symbol

    def _conclude(self, conclusion: Conclusion) -> None:
        self.lines.append(conclusion)
        self.calculation.conclusions[conclusion.check] = conclusion
