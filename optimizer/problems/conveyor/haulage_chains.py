"""The chains on offer for a conveyor: their checks, sprockets and masses."""

import numpy as np

from optimizer.arrays import Array, Floats, Ints
from optimizer.catalogues.library import Library
from optimizer.catalogues.table import Table
from optimizer.errors import InputError
from optimizer.mechanics import chains, sections, steel
from optimizer.messages import msg
from optimizer.problems.conveyor.spec import ChainSpec
from optimizer.problems.core.costs import Item
from optimizer.problems.core.evaluation import OWN_RULE, Evaluation, Figures, Rule

STRENGTH = Rule(msg("Breaking load that the chain needs"), "N", msg("textbook method; chain of GOST 588-81"))
PITCH = Rule(msg("The chain must come in this pitch"), "", "GOST 588-81")
MASS = Rule(msg("The chains are part of duty.moving_kg_m"), "kg/m", OWN_RULE, sizes=False)
PEAK = Rule(msg("What the motor's largest torque adds to a strand's slack tension"), "N", OWN_RULE)
STALL_SAFETY = 1.5
HOLLOW_PINS = "MC"


def chains_on_offer(spec: ChainSpec, library: Library) -> Table:
    table = library.select("chains", spec.model, "chain.model")
    table = table.take(np.char.startswith(table["model"], HOLLOW_PINS) == (spec.build == 3))
    if not len(table):
        cause = (
            f"build 3 (hollow pins) goes with the models {HOLLOW_PINS}, and builds 1 and 2 with the others"
        )
        raise InputError("chain.build", f"no such chain is on offer: {cause}")
    known = table if isinstance(spec.model, dict) else library["chains"]
    if not ((known["min_pitch_mm"] <= spec.pitch_mm) & (spec.pitch_mm <= known["max_pitch_mm"])).any():
        reach = f"{known['min_pitch_mm'].min():g} to {known['max_pitch_mm'].max():g} mm"
        raise InputError(
            "chain.pitch_mm", f"no chain has a pitch of {spec.pitch_mm:g} mm; they run from {reach}"
        )
    return table


def sprockets_of(spec: ChainSpec, table: Table) -> tuple[Floats, Floats]:
    """For each chain, the mass of one sprocket as a full disc, and the largest diameter of its hub."""
    link = chains.Link(*(table[column] for column in chains.Link._fields))
    sprocket = chains.sprocket(link, spec.type, spec.pitch_mm, spec.teeth, 0.0)
    disc_kg = steel.mass_kg(sections.area_mm2(sprocket.pitch_diameter_mm) * sprocket.tooth_width_max_mm)
    return disc_kg, np.maximum(sprocket.rim_diameter_mm, 1.0)


def chain_kg_m(spec: ChainSpec, table: Table) -> Floats:
    link = chains.Link(*(table[column] for column in chains.Link._fields))
    listed = table["mass_kg_m"]
    usual: Floats = chains.mass_kg_m(link, spec.type, spec.pitch_mm)
    return np.where(np.isnan(listed), usual, listed)


def chain_items(spec: ChainSpec, table: Table, rows: Ints, length_m: Array) -> list[Item]:
    models, metres = table["model"][rows], spec.strands * length_m
    build = f"{{}}-{spec.type}-{spec.pitch_mm:g}-{spec.build}"
    sprockets_kg, chains_kg = (
        spec.strands * sprockets_of(spec, table)[0][rows],
        metres * chain_kg_m(spec, table)[rows],
    )
    chain = Figures(f"{build}, {{:g}} m", (models, length_m))
    return [
        Item.made(
            "sprocket",
            "sprockets",
            Figures(f"{spec.teeth} teeth, {build}", (models,)),
            spec.strands,
            sprockets_kg,
        ),
        Item("chain", chain, spec.strands, chains_kg, "chains", metres, table["price"][rows], "m"),
    ]


def check_stall(
    result: Evaluation, spec: ChainSpec, breaking_kn: Array, stall_n: Array, slack_n: Array
) -> None:
    """A jammed chain takes all that the motor gives. The value is in proportion to `stall_n`."""
    share = spec.share if spec.strands == 2 else 1
    result.at_most(
        "chain.peak",
        PEAK,
        share * stall_n,
        np.maximum(1000 * breaking_kn / STALL_SAFETY - share * slack_n, 1),
    )


def evaluate_chains(
    spec: ChainSpec, table: Table, rows: Ints, tight_n: Array, length_m: Array, moving_kg_m: Array
) -> Evaluation:
    """The mass is that of the chain and its sprockets. `moving_kg_m` is None without a duty."""
    link, pitch = chains.Link(*(table[column][rows] for column in chains.Link._fields)), spec.pitch_mm
    engaging = link.engaging_mm(spec.type)
    usual_height, legible = chains.tooth_height_factor(spec.teeth, engaging)
    sprocket = chains.sprocket(link, spec.type, pitch, spec.teeth, spec.tooth_height_factor or usual_height)
    per_metre, disc = chain_kg_m(spec, table)[rows], sprockets_of(spec, table)[0][rows]

    result = Evaluation(len(rows), spec.strands * (disc + length_m * per_metre))
    result.at_most("chain.mass", MASS, spec.strands * per_metre, moving_kg_m)
    needed = spec.safety_factor * tight_n * (spec.share if spec.strands == 2 else 1)
    result.at_most("chain.strength", STRENGTH, needed, 1000 * table["breaking_load_kn"][rows])
    least, largest = table["min_pitch_mm"][rows], table["max_pitch_mm"][rows]
    figures = "pitch {:g} mm, made from {:g} to {:g} mm, roller {:g} mm", pitch, least, largest, engaging
    result.holds("chain.pitch", PITCH, (least <= pitch) & (pitch <= largest) & (pitch > engaging), *figures)
    result.values = {f"sprocket.{name}": value for name, value in sprocket._asdict().items()}
    result.values["chain.mass_kg_m"] = per_metre
    if spec.tooth_height_factor is None:
        text = msg(
            "the tip diameter takes K = 0.56 from a damaged table: check it, or set chain.tooth_height_factor"
        )
        result.warnings[text] = ~legible
    return result
