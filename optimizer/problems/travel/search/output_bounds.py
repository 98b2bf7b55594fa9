"""Lower bounds on the checks from the gearbox's output to the wheel, and the bounds of each choice.

What a hollow gearbox has in its bore often decides its size. These bounds find that from tables of strength,
so that few shafts need to be analysed. As in `lower_bounds`, no passing design fails any of them.
"""

from collections.abc import Callable

import numpy as np

from optimizer.arrays import Array
from optimizer.catalogues.coefficient_tables import rows_of
from optimizer.mechanics import keys
from optimizer.problems.drivetrain import mounting
from optimizer.problems.drivetrain.couplings import COUPLING
from optimizer.problems.drivetrain.stub_shafts import STUB
from optimizer.problems.shaft.analysis import section_strength
from optimizer.problems.shaft.analysis.keyways import PEAK_ALLOWANCE
from optimizer.problems.shaft.model import Notch
from optimizer.problems.travel import gearbox_output, shafts
from optimizer.problems.travel.checks import transmission, wheels
from optimizer.problems.travel.checks.bearings import WHEEL_BEARING
from optimizer.problems.travel.couplings import WheelCoupling, limits_keys
from optimizer.problems.travel.drive import END, SEAT, TRANSMISSION, Drive
from optimizer.problems.travel.search import lower_bounds
from optimizer.problems.travel.search.lower_bounds import SLACK, min_output_nm, min_working_nm, real_checks
from optimizer.search.outcome import BROKEN_RULE

_BENT_SECTIONS = tuple(
    section_strength.CrossSection(notch, 0.0)
    for notch in (shafts.IN_BORE, Notch("fillet", shafts.IN_BORE.fit), Notch(fit="press"))
)
"""The keyway, the shoulder and the bearing's seat of a wheel shaft that carries a gearbox."""


def _broken_unless(met: Array) -> Array:
    return np.where(met, 0.0, BROKEN_RULE)


def _key_torque_nm(drive: Drive) -> Array:
    """The torque that a key at one wheel must bear at `key_stress_mpa`, to pass at the peak too."""
    torque_nm = min_working_nm(drive)
    if "brake" in drive.option and drive.spec.limits.key_peak:
        torque_nm = np.maximum(torque_nm, drive.peak_nm / PEAK_ALLOWANCE)
    return torque_nm * drive.machine.torque_share


def _key(drive: Drive, diameter_mm: Array, key_mm: Array, hub_mm: Array = np.inf) -> list[Array]:
    """Bound the checks of an open-ended key of at most this length, in a hub of at most that length."""
    if not (limit := drive.spec.limits.key_stress_mpa):
        return []
    bearing_mm = np.fmin(key_mm - keys.key_size(diameter_mm).width_mm / 2, hub_mm)
    return [keys.bearing_stress_mpa(_key_torque_nm(drive), diameter_mm, bearing_mm) / limit]


def in_bore(drive: Drive) -> list[Array]:
    """Bound the checks of the shaft in the gearbox's bore, under the loads of the parts chosen so far."""
    bounds = []
    if np.any(drive.shaft_mounted):
        hung = [] if "gearbox_bore" in drive.switched_off else _hung_end(drive)
        if "brake" in drive.option:
            hung += real_checks(drive, WHEEL_BEARING, "bearing.life", "bearing.static")
        bounds += [np.where(drive.shaft_mounted, utilisation * SLACK, 0.0) for utilisation in hung]
    if np.any(drive.takes_stub):
        working_nm = drive.at_gearbox_nm(min_working_nm(drive))
        peak_nm = drive.gearbox_peak_nm if "brake" in drive.option else working_nm
        design_nm = drive.at_gearbox_nm(drive.machine.duty.load_factor * min_output_nm(drive))
        stub = gearbox_output.stub_under(drive, working_nm, peak_nm, design_nm)
        names = ["stub.fatigue", "stub.yield", "stub.key", "stub.key_peak", "stub.blank"]
        names += ["stub.hub_key", "stub.hub_key_peak"] if drive.has_radial_load else []
        bounds += [utilisation * SLACK for utilisation in real_checks(stub, STUB, *names)]
    return bounds


def fits_journal(drive: Drive) -> Array:
    """This is False where a gearbox cannot sit on the end of the wheel shaft, whatever the loads."""
    fits = drive.has_bore
    if "gearbox_bore" not in drive.switched_off and END in drive.choices:
        bore_mm = drive.of("gearbox", "hollow_bore_mm")
        fits = np.isin(bore_mm, drive.choices[END].sizes)
        fits = fits & shafts.takes_end(bore_mm, drive.journal_mm, drive.spec.limits.shoulder_face)
    return fits | ~drive.uncoupled


def _hung_end(drive: Drive) -> list[Array]:
    """Bound the key and the fatigue of an end that has the diameter of the gearbox's bore."""
    bore_mm, key_mm = drive.of("gearbox", "hollow_bore_mm"), mounting.bore_key_mm(drive)
    bounds, limits = _key(drive, bore_mm, key_mm), gearbox_output.shaft_limits(drive)
    if not limits.fatigue_safety:
        return bounds
    treatment, sizes = gearbox_output.shaft_treatment(drive), shafts.wheel_shaft_sizes(drive)
    table = section_strength.strength_table(_BENT_SECTIONS, treatment, sizes)
    end, journal = (
        np.minimum(np.searchsorted(sizes, size), len(sizes) - 1) for size in (bore_mm, drive.journal_mm)
    )
    torque_nm, overhang = min_working_nm(drive), gearbox_output.overhang_of(drive)
    force_n, shoulder_mm = overhang.force_n(torque_nm), gearbox_output.lever_mm(drive)
    for entry, lever_mm in (
        (table.entry[0, end, end], key_mm / 2 * drive.spec.limits.edge),
        (table.entry[1, end, journal], shoulder_mm),
        (table.entry[2, journal, journal], shoulder_mm + shafts.lengths(drive).journal_mm / 2),
    ):
        coefficients = table.coefficients[:, 0, drive.option["shaft.material"], entry]
        loads = force_n * lever_mm + 1000 * overhang.couple_nm, 0.0, 1000 * torque_nm
        bounds.append(limits.fatigue_safety * section_strength.utilisation(coefficients, loads, treatment))
    return bounds


def _seat(drive: Drive) -> list[Array]:
    seat_mm = drive.size(SEAT)
    return [
        seat_mm / (wheels.SEAT_SHARE * drive.wheel_mm),
        _broken_unless(shafts.takes_seat(drive.journal_mm, seat_mm, drive.spec.limits.shoulder_face)),
    ]


def _largest_bore_mm(drive: Drive) -> Array:
    return np.fmax.reduce(drive.choices["wheel_coupling"].rows["max_bore_mm"])


def _end(drive: Drive) -> list[Array]:
    end_mm, limits = drive.size(END), drive.spec.limits
    bounds = [_broken_unless(shafts.takes_end(end_mm, drive.journal_mm, limits.shoulder_face))]
    if limits.gearbox_bore and np.any(drive.shaft_mounted):
        bounds.append(
            _broken_unless(~drive.shaft_mounted | (end_mm == drive.of("gearbox", "hollow_bore_mm")))
        )
    length_mm, hub_mm = shafts.coupled_end_mm(drive), np.inf
    if "wheel_coupling" in drive.option:
        coupling = WheelCoupling(drive)
        coupled = real_checks(coupling, COUPLING, "bore")
        hub_mm = coupling.hubs_mm[1] if limits_keys(drive) else hub_mm
    else:
        # The coupling's hub may yet lengthen the end, and its key with it.
        coupled, length_mm = [end_mm / _largest_bore_mm(drive)], np.inf if limits.hub_length else length_mm
    coupled += _key(drive, end_mm, keys.longest_key_mm(length_mm), hub_mm)
    return bounds + [np.where(drive.uncoupled, 0.0, utilisation) for utilisation in coupled]


def _transmission_key(drive: Drive, hub_mm: Array = np.inf) -> list[Array]:
    diameter_mm = drive.size(TRANSMISSION)
    return _key(drive, diameter_mm, keys.longest_key_mm(keys.SEAT_RATIO * diameter_mm), hub_mm)


def _transmission(drive: Drive) -> list[Array]:
    limit = drive.machine.twist_deg_per_m
    twist = [transmission.twist_deg_per_m(drive, min_output_nm(drive)) / limit] if limit else []
    return [drive.size(TRANSMISSION) / _largest_bore_mm(drive), *twist, *_transmission_key(drive)]


def _wheel_coupling(drive: Drive) -> list[Array]:
    coupling, machine = WheelCoupling(drive), drive.machine
    short_mm, end_hub_mm = coupling.short_and_long_hub_mm
    if "brake" in drive.option or not machine.powered:
        bounds = real_checks(coupling, COUPLING, "torque", "peak", "bore", "key", "key_peak")
        end_hub_mm = coupling.hubs_mm[1]
        if not drive.has_radial_load and np.any(drive.takes_stub):
            bounds += real_checks(gearbox_output.stub_of(drive), STUB, "stub.hub_key", "stub.hub_key_peak")
    else:
        bounds = [coupling.design_nm_under(min_output_nm(drive)) / coupling.of("coupling", "torque_nm")]
    if limits_keys(drive):
        bounds += _key(drive, _thickest_end_mm(drive), np.inf, end_hub_mm)
        bounds += _transmission_key(drive, short_mm) if TRANSMISSION in drive.option else []
    return [np.where(drive.uncoupled, 0.0, utilisation) for utilisation in bounds]


def _thickest_end_mm(drive: Drive) -> Array:
    """Bound the keyed ends that the journal and the coupling take. The thickest one's key bears most."""
    ends_mm = drive.choices[END].sizes
    taken = shafts.takes_end(ends_mm, drive.journal_mm[..., None], drive.spec.limits.shoulder_face)
    thickest_mm = np.minimum(
        np.where(taken, ends_mm, ends_mm[0]).max(axis=-1), rows_of("keys")["up_to_mm"][-1]
    )
    return np.fmin(thickest_mm, drive.of("wheel_coupling", "max_bore_mm"))


def _with_journal(bounds_of: Callable[[Drive], list[Array]]) -> Callable[[Drive], list[Array]]:
    def bounds(drive: Drive) -> list[Array]:
        return bounds_of(drive) + ([_broken_unless(fits_journal(drive))] if np.any(drive.uncoupled) else [])

    return bounds


BY_CHOICE = {
    "motor": lower_bounds.of_motor,
    "gearbox": _with_journal(lower_bounds.of_gearbox),
    "gearmotor": _with_journal(lower_bounds.of_gearmotor),
    SEAT: _seat,
    TRANSMISSION: _transmission,
    END: _end,
    "wheel_coupling": _wheel_coupling,
}
"""For each choice, the function that gives lower bounds on the utilisations of its options."""
