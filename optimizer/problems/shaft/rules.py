"""What each check of a shaft is called, and where it comes from."""

from optimizer.problems.evaluation import OWN_RULE, Rule
from optimizer.problems.shaft.methods import METHODS
from optimizer.problems.shaft.methods.crane import CRANE_SHAFTS as CRANE_SHAFTS
from optimizer.problems.shaft.methods.general import TEXTBOOK as TEXTBOOK

FATIGUE = {name: method.fatigue_rule for name, method in METHODS.items()}
YIELD = {name: method.yield_rule for name, method in METHODS.items()}
STRESS = Rule("Equivalent stress", "MPa", "distortion-energy theory")
DEFLECTION = Rule("Largest deflection", "mm", "Euler-Bernoulli beam")
SLOPE = Rule("Slope of the axis", "rad", "Euler-Bernoulli beam")
TWIST = Rule("Twist", "deg/m", "elastic torsion")
KEY = Rule("Crushing stress of the key", "MPa", f"{TEXTBOOK}; key of GOST 23360-78")
LIFE = Rule("Bearing life", "h", "ISO 281")
STATIC = Rule("Static load of the bearing", "N", "ISO 76")
BORE = Rule("The bearing's bore must equal its seat", "", OWN_RULE)
ASSEMBLY = Rule("Diameters must rise to one peak and fall", "", OWN_RULE)
STEP = Rule("The diameter must keep its step or its tie", "", OWN_RULE)
WALL = Rule("The diameter must exceed its own bore and its neighbours'", "", OWN_RULE)
EDGE = Rule("Safety against fatigue at the ends of the fit and the keyway", "", OWN_RULE)
EDGE_YIELD = EDGE._replace(title="Safety against yield at the ends of the keyway, spline or thread")
KEY_PEAK = Rule("Crushing stress of the key at the peak torque", "MPa", OWN_RULE)
KEY_ROOM = Rule("Half the key's length, against the way to a thinner segment", "mm", OWN_RULE, sizes=False)
FLOOR = Rule("Wall left under the keyway", "mm", OWN_RULE, sizes=False)
CRITICAL_SPEED = Rule(
    "Speed against the first critical speed", "rpm", "Euler-Bernoulli beam on rigid bearings"
)
RIM = Rule("Diameter that a hub on this seat needs", "mm", OWN_RULE, sizes=False)
ROOM = Rule("Half the bearing's width, with its spacer ring", "mm", OWN_RULE, sizes=False)
CUP_ROOM = ROOM._replace(title="The bearing's reach from its load centre, with its spacer ring")
NO_CENTRE = "the bearing lacks width_mm or load_centre_mm"
SPEED = Rule("Speed of the bearing", "rpm", "the maker's limit on grease")
NO_WIDTH, NO_SPEED_LIMIT = "the bearing has no width_mm", "the bearing has no grease_speed_rpm"
BLANK = Rule("The steel must come in the largest diameter", "", "table of steels")
