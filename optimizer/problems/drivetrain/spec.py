"""The study keys of the joints and mountings that travel drives and conveyor drives have in common."""

from typing import Annotated

from pydantic import Field

from optimizer.problems.core.schema import Flag, Section


class JointLimits(Section):
    gearbox_flange: Flag = True
    """The gearbox must have a flange for the motor, or an input shaft for its coupling."""
    gearbox_bore: Flag = True
    """The shaft's end must equal the bore of a gearbox that sits on it."""
    coupling_peak: Flag = True
    """Checks each coupling at the peak torque."""
    coupling_min_bore: Flag = True
    """No shaft may be thinner than its coupling's least bore."""
    coupling_key: Flag = True
    """Checks the keys of the motor's and the gearbox's shafts in their couplings."""
    hub_length: Flag = True
    """A key bears over at most the length of its coupling's hub, and no hub overhangs the shaft's end."""
    stub: Flag = True
    """Checks the strength and the keys of a stub shaft in a hollow gearbox."""


class Mounting(Section):
    base_share: Annotated[float, Field(strict=True, ge=0, le=2)] = 0.25
    """The mass of a drive's base, over that of the gearbox, motor and brake on it."""
    gap_mm: Annotated[float, Field(strict=True, ge=0, le=1000)] = 30.0
    """From a hollow gearbox to the shoulder of its shaft, or to the hub on its stub shaft."""
