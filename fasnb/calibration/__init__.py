"""Block models whose outage is fitted to the true channel's."""

from fasnb.calibration.fit import calibrate
from fasnb.calibration.result import CalibratedBlocks

__all__ = ["CalibratedBlocks", "calibrate"]
