"""Units as people write them, and their size in ours. A key's unit is the ending of its name."""

import re
import unicodedata
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from optimizer.tables.cells import skeleton

_ATOMS = {
    "um": ("micrometer", "μm мкм"),
    "mm": ("millimeter", "мм millimetres millimeters"),
    "cm": ("centimeter", "см"),
    "m": ("meter", "м metre metres meter meters метры метров метрах"),
    "hm": ("hectometer", "100m 100м"),
    "km": ("kilometer", "км 1000m 1000м"),
    "in": ("inch", "inch inches дюйм дюймы"),
    "ft": ("foot", "foot feet фут футы"),
    "g": ("gram", "г"),
    "kg": ("kilogram", "kgs кг"),
    "t": ("tonne", "т тн tonne tonnes ton tons тонн тонны тоннах"),
    "lb": ("pound", "lbs pounds"),
    "shortton": ("short_ton", ""),
    "n": ("newton", "н"),
    "dan": ("decanewton", "дан"),
    "kn": ("kilonewton", "кн"),
    "mn": ("meganewton", ""),
    "kgf": ("force_kilogram", "kp кгс"),
    "tf": ("force_metric_ton", "тс"),
    "lbf": ("force_pound", ""),
    "kip": ("kip", "kips"),
    "pa": ("pascal", "па"),
    "kpa": ("kilopascal", "кпа"),
    "mpa": ("megapascal", "мпа"),
    "gpa": ("gigapascal", "гпа"),
    "psi": ("psi", ""),
    "ksi": ("ksi", "kpsi"),
    "mpsi": ("megapsi", ""),
    "w": ("watt", "вт"),
    "kw": ("kilowatt", "квт"),
    "mw": ("megawatt", "мвт"),
    "hp": ("horsepower", ""),
    "ps": ("metric_horsepower", "лс"),
    "j": ("joule", "дж"),
    "kj": ("kilojoule", "кдж"),
    "s": ("second", "sec seconds с сек"),
    "min": ("minute", "minutes мин"),
    "h": ("hour", "hr hrs hour hours ч час часов"),
    "deg": ("degree", "degree degrees град"),
    "arcmin": ("arcminute", ""),
    "rad": ("radian", "рад"),
    "mrad": ("milliradian", ""),
}
"""Our spelling: pint's name, and the other spellings."""
_GLUED = {
    "n*m": "nm нм",
    "kn*m": "knm кнм",
    "dan*m": "danm",
    "n*mm": "nmm",
    "kgf*m": "kgfm kgm kpm",
    "lbf*ft": "lbfft lbft ftlb ftlbs ftlbf",
    "lbf*in": "lbfin lbin inlb inlbs inlbf",
    "kg*m2": "kgm2 кгм2",
    "kg*cm2": "kgcm2",
    "ft/min": "fpm",
    "m/min": "mpm",
    "t/h": "tph",
    "shortton/h": "stph",
    "lbf/in": "piw",
    "lbf/ft2": "psf",
    "lb/ft3": "pcf",
    "m2": "sqm квм",
    "ft2": "sqft",
    "in2": "sqin",
    "ps": "лс",
    "shortton": "shortton shorttons uston ustons",
}
_ENDINGS = {
    "kg_m3": "kg/m3",
    "kg_m2": "kg*m2",
    "kg_m": "kg/m",
    "deg_per_m": "deg/m",
    "t_h": "t/h",
    "m_min": "m/min",
    "m_s2": "m/s2",
    "m_s": "m/s",
    "n_mm": "n/mm",
    "n_m": "n/m",
    "nm": "n*m",
    **{unit: unit for unit in ("mm2", "m2", "um", "mm", "mpa", "pa", "kn", "kw", "kj", "kg", "rad", "deg")},
    **{unit: unit for unit in ("per_h", "rpm", "pct", "hz", "hb", "c", "n", "t", "m", "h", "s")},
}
"""Of two endings that a name has, the first holds."""
_PER_CENT = "% pct percent percents проц"
_WHOLE = {
    "": {"": ("- — pcs pc ea units шт ед", 1.0, 0.0), "pct": (_PER_CENT, 0.01, 0.0)},
    "pct": {"pct": (_PER_CENT, 1.0, 0.0)},
    "price": {"": ("eur usd gbp rub chf cny € $ £ ₽ руб р евро", 1.0, 0.0)},
    "rpm": {
        "rpm": ("rpm 1/min /min min-1 r/min rev/min u/min об/мин 1/мин /мин мин-1", 1.0, 0.0),
        "rev_per_s": ("rev/s rps об/с", 60.0, 0.0),
        "rad_per_s": ("rad/s rads рад/с", 9.549296585513721, 0.0),
    },
    "hz": {"hz": ("hz гц", 1.0, 0.0)},
    "per_h": {"per_h": ("1/h /h h-1 1/ч /ч", 1.0, 0.0)},
    "hb": {"hb": ("hb hbw нв", 1.0, 0.0)},
    "c": {"c": ("c degc с degс", 1.0, 0.0), "f": ("f degf", 5 / 9, -160 / 9)},
}
"""Endings whose units pint would confuse, since to it a turn, an angle and a share are all pure numbers."""
_SCALED = re.compile(r"[x×]?\s*10[-_]([1-6])[ _·*]+(\D.*)")
"""As in 10⁻⁴ kg·m²."""
_WEIGHTS = {"kg": "kgf", "t": "tf", "lb": "lbf"}
_ANGLES = ("deg", "arcmin", "rad", "mrad")
_SIGNS = str.maketrans({"°": "deg", '"': "in", "”": "in", "'": "ft", "’": "ft", "′": "ft", "−": "-", "^": ""})
_SPELT = {word: atom for atom, (_, others) in _ATOMS.items() for word in (atom, *others.split())}
_MISTYPED = {skeleton(word): atom for word, atom in _SPELT.items() if not word.isascii()}
_UNGLUED = {word: unit for unit, words in _GLUED.items() for word in words.split()}

Term: TypeAlias = tuple[tuple[str, int], ...]
"""A product of atoms with their powers."""


class Unit(NamedTuple):
    """A unit that a key's value may be given in."""

    ending: str
    """As it would end the key's name."""
    scale: float = 1.0
    offset: float = 0.0

    @property
    def is_ours(self) -> bool:
        return (self.scale, self.offset) == (1, 0)

    def to_ours(self, value: float) -> float:
        """Rounded to 12 digits, so that 0.8 m/s is 48 m/min to the last bit."""
        return value if self.is_ours else float(f"{value * self.scale + self.offset:.12g}")

    def spelling(self, key: str) -> str:
        """The name of `key` in this unit."""
        return key if self.is_ours else f"{split_key(key)[0]}_{self.ending}"


@lru_cache(maxsize=4096)
def split_key(key: str) -> tuple[str, str]:
    """
    >>> split_key("speed_m_min"), split_key("slope")
    (('speed', 'm_min'), ('slope', ''))
    """
    ending = next((ending for ending in _ENDINGS if key.endswith(f"_{ending}")), "")
    return key.removesuffix(f"_{ending}" if ending else ""), ending


def our_unit(key: str) -> Unit:
    return Unit(split_key(key)[1])


@lru_cache(maxsize=4096)
def unit_for(key: str, text: str) -> Unit | None:
    """The unit that `text` names, if it is one of the key's kind. A mass may stand for its weight.

    >>> unit_for("torque_nm", "кгс·м"), unit_for("span_m", "kg")
    (Unit(ending='kgf_m', scale=9.80665, offset=0.0), None)
    """
    ending = "price" if key.rpartition(".")[2] == "price" else split_key(key)[1]
    if ending in _WHOLE:
        word = _whole(text)
        found = (
            Unit(name, *size) for name, (words, *size) in _WHOLE[ending].items() if word in words.split()
        )
        return next(found, None)
    if (scaled := _SCALED.fullmatch(_tidy(text))) and (unit := unit_for(key, scaled[2])):
        return Unit(f"10_{scaled[1]}_{unit.ending}", unit.scale / 10 ** int(scaled[1]))
    (ours,), terms = _terms(_ENDINGS[ending]), _terms(text)
    if ours in terms:
        return Unit(ending)
    weights = [tuple((_WEIGHTS.get(atom, atom), power) for atom, power in term) for term in terms]
    tries = [(term, 1) for term in (*terms, *weights)]
    tries += [(term, 0) for term in terms if ending in ("kg", "t", "kg_m")]
    for term, as_it_is in tries:
        if _angles(term) == _angles(ours) and (scale := _size(term, ours, bool(as_it_is))):
            return Unit(_ending(term), scale)
    return None


def is_unit(text: str) -> bool:
    """Whether `text` is a unit of any kind."""
    text = scaled[2] if (scaled := _SCALED.fullmatch(_tidy(text))) else text
    word = _whole(text)
    return bool(_terms(text)) or any(
        word in words.split() for units in _WHOLE.values() for words, _, _ in units.values()
    )


def doubt_about(text: str) -> str:
    """What to tell of a unit whose name has two meanings."""
    if re.search(r"(?<!short)(?<!short.)(?<!us.)(?<![a-z])tons?(?![a-z])", text.casefold()):
        return "a ton is taken as 1000 kg; write short_ton for 2000 lb"
    return ""


def renamed(name: str, keys: list[str]) -> tuple[str, Unit] | None:
    """The one of `keys` that `name` spells with another unit at its end.

    >>> renamed("power_hp", ["power_kw", "speed_rpm"])[0]
    'power_kw'
    """
    found = [
        (key, unit)
        for key in keys
        if name.startswith(start := f"{split_key(key)[0]}_") and (unit := unit_for(key, name[len(start) :]))
    ]
    return found[0] if len(found) == 1 else None


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("″", '"')).casefold().translate(_SIGNS)
    return re.sub(r"(^|[ _])per[ _]", "/", text.strip(" ()[]"))


def _whole(text: str) -> str:
    return re.sub(r"[\s._]", "", _tidy(text))


@lru_cache(maxsize=4096)
def _terms(text: str) -> tuple[Term, ...]:
    """All that `text` can mean. In a key's name, an underscore may multiply or divide."""
    text = _UNGLUED.get(_whole(text)) or re.sub("short[ _]tons?", "shortton", _tidy(text)).rstrip(".")
    text = re.sub(r"(?<=/)\s*(1000?) (?=[mм]$)", r"\1", text)
    parts = re.split(r"\s*([/_*·⋅∙•×.-])\s*|\s+", text)
    factors: list[list[tuple[str, int]]] = []
    signs: tuple[int, ...] = (1,)
    for mark, part in zip(["", *parts[1::2]], parts[::2], strict=True):
        word, power = (part[:-1], int(part[-1])) if part[-1:] in ("2", "3") else (part, 1)
        atom = _SPELT.get(word) or (None if text.isascii() else _MISTYPED.get(skeleton(word)))
        if atom is None or len(factors) == 3:
            return ()
        signs = (-1,) if mark == "/" or signs == (-1,) else (1, -1) if mark == "_" else (1,)
        factors.append([(atom, sign * power) for sign in signs])
    return tuple(product(*factors))


def _angles(term: Term) -> int:
    return sum(power for atom, power in term if atom in _ANGLES)


def _ending(term: Term) -> str:
    return "_".join("per_" * (power < 0) + atom + str(abs(power)).replace("1", "") for atom, power in term)


def _size(term: Term, ours: Term, as_it_is: bool) -> float | None:
    """Unless `as_it_is`, `term` is the weight of what `ours` measures."""
    given, wanted = (
        _registry().Quantity(1.0, "*".join(f"{_ATOMS[atom][0]}**{power}" for atom, power in one))
        for one in (term, ours)
    )
    ratio = given / wanted if as_it_is else given / wanted / _registry().Quantity(1.0, "standard_gravity")
    return float(f"{ratio.m_as(''):.15g}") if ratio.dimensionless else None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
