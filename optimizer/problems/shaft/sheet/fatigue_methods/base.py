"""What the working of a method of fatigue and yield must provide."""

from abc import ABC, abstractmethod

from optimizer.problems.shaft.analysis import section_strength
from optimizer.problems.shaft.sheet.forces import Cut, Frame
from optimizer.problems.sheet.calculation import Block


class Proof(ABC):
    """A method's lines for one section."""

    def __init__(
        self, w: Block, frame: Frame, cut: section_strength.CrossSection, segments: tuple[int, int], side: str
    ) -> None:
        """`segments` are its own, and the one across the point. `side` is empty for a lone section."""
        self.w, self.frame, self.cut, self.side = w, frame, cut, side
        self.segment, self.other = segments
        self.rise_mm = (frame.diameters_mm[self.other] - frame.diameters_mm[self.segment]) / 2
        self.d, self.mark = f"d_{self.segment + 1}", side and f"_{side[0].upper()}"

    @classmethod
    @abstractmethod
    def write_steel(cls, w: Block, frame: Frame) -> None:
        """What the method needs of the steel and its surface, once for a shaft."""

    @abstractmethod
    def can_be_made(self) -> bool:
        """If not, nothing more is written of the section."""

    @abstractmethod
    def write_moduli(self, bent: bool, twisted: bool, pulled: bool) -> None:
        """Gives `W`, `W_p` and `A`, each if its load acts."""

    @abstractmethod
    def write_factors(self, wanted: list[str], bent: bool, twisted: bool, pulled: bool) -> None:
        """What does not depend on the size of the loads. `wanted` has "fatigue", "yield" or both."""

    @abstractmethod
    def write_fatigue(self, stresses: Cut, mark: str, where: str) -> list[str]:
        """The symbol of the safety factor, if there is any stress. `mark` ends symbols, `where` titles."""

    @abstractmethod
    def write_yield(self, stresses: Cut, mark: str, where: str) -> list[str]:
        """As `write_fatigue`."""

    def let(self, symbol: str, text: str, unit: str, title: str, source: str = "") -> str:
        return self.w.let(f"{symbol}{self.mark} = {text}", unit, self._title(title), source)

    def given(self, symbol: str, value: float, unit: str, title: str, source: str) -> str:
        return self.w.given(symbol + self.mark, value, unit, self._title(title), source)

    def _title(self, title: str) -> str:
        return f"{title}, {self.side}" if self.side else title
