"""The keys of a conveyor study."""

from typing import Annotated, Literal

from pydantic import Field

from optimizer.problems.schema import Cell, Factor, Flag, Limit, Number, Part, Positive, Section, Sizes
from optimizer.problems.shaft.spec import BearingChoice, ConeAngle, Service, ShaftLimits, ShaftPrices


class DrumSpec(Section):
    diameter_mm: Annotated[float, Field(strict=True, gt=24, le=1e5)]
    """Outer diameter."""
    length_mm: Positive | None = None
    """Length. Give this or `belt_width_mm`."""
    belt_width_mm: Positive | None = None
    """The drum is 150 mm longer."""
    mass_kg: Positive | None = None
    """Without its hubs. Left out: that of a 12 mm shell and two discs of 7 mm."""


class ChainSpec(Section):
    model: Annotated[Part, Cell("part", "chains")] = None
    """A choice from `chains`."""
    teeth: Annotated[int, Field(strict=True, ge=6, le=200)]
    """Teeth of the sprocket."""
    pitch_mm: Positive
    """Pitch of the chain."""
    strands: Annotated[int, Field(strict=True, ge=1, le=2)] = 1
    """One sprocket or two."""
    type: Annotated[int, Field(strict=True, ge=1, le=4)] = 2
    """1 bush, 2 roller, 3 wheel, 4 flanged wheel."""
    build: Annotated[int, Field(strict=True, ge=1, le=3)] = 1
    """1 riveted, 2 detachable, 3 hollow pins (models MC, in your own catalogue only)."""
    safety_factor: Factor = 6.0
    """On the breaking load: 6 to 8 on the level, 8 to 10 on an incline."""
    share: Annotated[float, Field(strict=True, ge=0.5, le=1)] = 0.6
    """What the more loaded of two strands carries."""
    length_m: Positive = 10.0
    """Length of one strand, for its mass."""
    tooth_height_factor: Positive | None = None
    """K in the tip diameter. Left out: 0.46 or 0.56."""


class DriveSpec(Section):
    type: Literal["coupling", "spur", "bevel", "chain"] = "coupling"
    """What sits on the shaft's end."""
    diameter_mm: Positive | None = None
    """Of the gear, sprocket or coupling. A coupling's is 14.2·∛Tc if left out."""
    coupling_torque_nm: Positive | None = None
    """Tc, the coupling's rating. Left out: 1.25 T."""
    force_ratio: Positive = 0.35
    """A coupling's radial force over its tangential one: 0.2 to 0.5."""
    mesh_angle_deg: Number = -90.0
    """Where a gear meshes, from +y toward +z. At -90 its radial force opposes the belt's."""
    cone_angle_deg: ConeAngle | None = None
    """Pitch cone angle; required for a bevel gear."""
    force_n: Positive | None = None
    """Pull of a drive chain. Left out: 1.15·2T/D."""
    angle_deg: Number | None = None
    """Direction of that pull, from +y toward +z. Left out: unknown, so its effects add."""


class LayoutSpec(Section):
    overhang_mm: Positive | None = None
    """From the drive to bearing A. Left out: the end's length + 60."""
    span_mm: Positive | None = None
    """Between the bearings. Left out: the drum's length + 200. Required with a chain."""
    hub_offset_mm: Positive | None = None
    """From a bearing to its hub: 100 + half the hub's length. A single sprocket: from A, mid-span."""
    end_length_mm: Positive | None = None
    """Left out: 1.5 d₀."""
    hub_length_mm: Positive | None = None
    """Left out: 2 d₀."""


class ConveyorShaft(Section):
    end_mm: Sizes = None
    """A choice: the diameter under the drive."""
    journal_mm: Sizes = None
    """A choice: the bearings' bore."""
    collar_mm: Sizes = None
    """A choice: between journal and hub."""
    hub_mm: Sizes = None
    """A choice: under the hubs and between them."""
    end_key_mm: Positive | None = None
    """Length of the drive's key. Left out: the longest that fits."""
    hub_key_mm: Positive | None = None
    """Length of a hub's key. Left out: the longest that fits."""


class ConveyorLimits(ShaftLimits):
    torsion_stress_mpa: Limit = None
    """Shear stress of the plain end; off."""
    hub_slope_rad: Limit = 0.0023
    """Slope at a drum's hubs."""


class ConveyorPrices(ShaftPrices):
    hubs: Positive | None = None
    """The hubs of the drum or sprockets."""
    drum: Positive | None = None
    """The drum."""
    sprockets: Positive | None = None
    """The sprockets."""
    chains: Positive | None = None
    """The chains."""


class ConveyorSpec(Service):
    torque_nm: Positive | None = None
    """Torque at the drive shaft. Give this or `pull_n`."""
    pull_n: Positive | None = None
    """Tight less slack tension."""
    speed_rpm: Positive | None = None
    """Speed of the drive shaft. Give this or `speed_m_s`."""
    speed_m_s: Positive | None = None
    """Speed of the belt or chain."""
    tension_ratio: Annotated[float, Field(strict=True, gt=1, le=1e6)] | None = None
    """Tight over slack side. Belt: 1.44 very damp, 2.08 damp (default), 3 dry. Chain: 5 (default) to 8."""
    peak_factor: Factor = 2.2
    """Peak load at run-up over working load, for yield, keys and static bearing load."""
    parts_weight: Flag = True
    """The weight of the drum or the sprockets acts in line with the pull."""
    bearing: BearingChoice = None
    """A choice among the self-aligning and spherical roller bearings, for both supports."""
    drum: DrumSpec | None = None
    """A belt drum. Give this or `chain`."""
    chain: ChainSpec | None = None
    """A chain and its sprockets."""
    drive: DriveSpec = Field(default_factory=DriveSpec)
    """How the shaft is driven."""
    layout: LayoutSpec = Field(default_factory=LayoutSpec)
    """Lengths. Defaults are rounded up to 10 mm, with d₀ = ∛(16T/(π·20 MPa))."""
    shaft: ConveyorShaft = Field(default_factory=ConveyorShaft)
    """Diameters and keys."""
    prices: ConveyorPrices | None = None
    """In any one currency. With them, results have a `cost`."""
    limits: ConveyorLimits = Field(default_factory=ConveyorLimits)
    """A number overrides a default; `false` switches a check off."""
