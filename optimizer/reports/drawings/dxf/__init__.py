"""The shafts or the bar of one case as a drawing for CAD."""
