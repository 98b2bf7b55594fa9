"""What each check of a shaft is called, and where it comes from."""

from optimizer.messages import msg
from optimizer.problems.core.evaluation import OWN_RULE, Rule
from optimizer.problems.shaft.fatigue_methods import METHODS
from optimizer.problems.shaft.fatigue_methods.crane import CRANE_SHAFTS as CRANE_SHAFTS
from optimizer.problems.shaft.fatigue_methods.general import TEXTBOOK as TEXTBOOK

FATIGUE = {name: method.fatigue_rule for name, method in METHODS.items()}
YIELD = {name: method.yield_rule for name, method in METHODS.items()}
STRESS = Rule(msg("Equivalent stress"), "MPa", msg("distortion-energy theory"))
DEFLECTION = Rule(msg("Largest deflection"), "mm", msg("Euler-Bernoulli beam"))
SLOPE = Rule(msg("Slope of the axis"), "rad", msg("Euler-Bernoulli beam"))
TWIST = Rule(msg("Twist"), "deg/m", msg("elastic torsion"))
KEY = Rule(msg("Crushing stress of the key"), "MPa", f"{TEXTBOOK}; key of GOST 23360-78")
LIFE = Rule(msg("Bearing life"), "h", "ISO 281")
STATIC = Rule(msg("Static load of the bearing"), "N", "ISO 76")
BORE = Rule(msg("The bearing's bore must equal its seat"), "", OWN_RULE)
ASSEMBLY = Rule(msg("Diameters must rise to one peak and fall"), "", OWN_RULE)
STEP = Rule(msg("The diameter must keep its step or its tie"), "", OWN_RULE)
WALL = Rule(msg("The diameter must exceed its own bore and its neighbours'"), "", OWN_RULE)
EDGE = Rule(msg("Safety against fatigue at the ends of the fit and the keyway"), "", OWN_RULE)
EDGE_YIELD = EDGE._replace(title=msg("Safety against yield at the ends of the keyway, spline or thread"))
KEY_PEAK = Rule(msg("Crushing stress of the key at the peak torque"), "MPa", OWN_RULE)
KEY_ROOM = Rule(
    msg("Half the key's length, against the way to a thinner segment"), "mm", OWN_RULE, sizes=False
)
FLOOR = Rule(msg("Wall left under the keyway"), "mm", OWN_RULE, sizes=False)
CRITICAL_SPEED = Rule(
    msg("Speed against the first critical speed"), "rpm", msg("Euler-Bernoulli beam on rigid bearings")
)
RIM = Rule(msg("Diameter that a hub on this seat needs"), "mm", OWN_RULE, sizes=False)
ROOM = Rule(msg("Half the bearing's width, with its spacer ring"), "mm", OWN_RULE, sizes=False)
CUP_ROOM = ROOM._replace(title=msg("The bearing's reach from its load centre, with its spacer ring"))
NO_CENTRE = msg("the bearing lacks width_mm or load_centre_mm")
SPEED = Rule(msg("Speed of the bearing"), "rpm", msg("the maker's limit on grease"))
NO_WIDTH, NO_SPEED_LIMIT = msg("the bearing has no width_mm"), msg("the bearing has no grease_speed_rpm")
BLANK = Rule(msg("The steel must come in the largest diameter"), "", msg("table of steels"))
