"""What each check of a travel drive is called, and where it comes from."""

from optimizer.problems.evaluation import OWN_RULE, Rule
from optimizer.problems.shaft.rules import CRANE_SHAFTS


def clause(number: str) -> str:
    return f"RTM 24.090.28-77, {number}"


RULES = {
    "rail.load": Rule("Wheel load on the rail", "N", clause("appendix 1")),
    "wheel.contact": Rule("Contact stress of the wheel", "MPa", clause("appendix 2")),
    "wheel.seat": Rule("The wheel's seat", "mm", OWN_RULE),
    "roller.contact": Rule("Contact stress of the side roller", "MPa", clause("appendix 2")),
    "bearing.life": Rule("Bearing life", "h", clause("8.2-8.4")),
    "bearing.static": Rule("Static load of the bearing", "N", f"{OWN_RULE}, with ISO 76"),
    "bush.pressure": Rule("Pressure in the bush", "MPa", clause("8.6")),
    "bush.speed": Rule("Sliding speed in the bush", "m/s", clause("8.6")),
    "bush.work": Rule("Pressure times speed in the bush", "MPa·m/s", clause("8.6")),
    "rope.strength": Rule("Safety of the hauling rope", "", clause("13")),
    "rope.stall": Rule("Safety of the rope at the motor's largest torque", "", clause("13")),
    "rope.brake": Rule("Safety of the rope when the brake closes", "", OWN_RULE),
    "rope.bend": Rule("Drum over rope diameter", "", OWN_RULE),
    "hook.weight": Rule("Weight of the empty hook", "N", clause("13")),
    "speed": Rule("Departure from the speed asked", "%", clause("7.3")),
    "motor.power": Rule("Steady power of a motor", "kW", clause("6.1")),
    "motor.start": Rule("Starting torque of a motor", "N·m", OWN_RULE),
    "motor.heating": Rule("Root-mean-square torque of a motor", "N·m", OWN_RULE),
    "start.acceleration": Rule("Acceleration, loaded", "m/s²", clause("9.3")),
    "start.time": Rule("Starting time, loaded", "s", OWN_RULE),
    "gearbox.torque": Rule("Design torque of the gearbox", "N·m", OWN_RULE),
    "gearbox.peak": Rule("Peak torque of the gearbox", "N·m", OWN_RULE),
    "coupling.drum": Rule("The coupling must suit the brake", "", OWN_RULE),
    "coupling.torque": Rule("Torque of the brake-drum coupling", "N·m", OWN_RULE),
    "coupling.speed": Rule("Speed of the brake-drum coupling", "rpm", OWN_RULE),
    "wheel_coupling.torque": Rule("Torque of the wheel coupling", "N·m", OWN_RULE),
    "wheel_coupling.bore": Rule("Shaft in the wheel coupling", "mm", OWN_RULE),
    "brake.rating": Rule("Torque that the brake must give", "N·m", clause("9.6")),
    "brake.lock": Rule("Gentlest brake setting against wheel lock", "N·m", clause("9.8")),
    "brake.slide": Rule("Deceleration against sliding, empty", "m/s²", clause("9.3")),
    "brake.deceleration": Rule("Deceleration at the gentlest setting", "m/s²", clause("9.12")),
    "brake.distance": Rule("Braking distance, loaded", "m", clause("9.11")),
    "adhesion.start": Rule("Safety against slip on starting", "", clause("10")),
    "adhesion.brake": Rule("Safety against slip on braking", "", clause("10")),
    "adhesion.failure": Rule("Safety against slip with a drive out", "", clause("10.5, 10.6")),
    "transmission.twist": Rule("Twist of the transmission shaft", "deg/m", f"{CRANE_SHAFTS}, 5.5"),
}
