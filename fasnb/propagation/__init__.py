"""How waves arrive, and the spatial correlation that follows, Section II-A."""

import math

from fasnb.propagation.angular import AngularDensity, Sector
from fasnb.propagation.base import Propagation
from fasnb.propagation.directional import VonMisesFisher
from fasnb.propagation.isotropic import Clarke, Jakes

MODELS: dict[str, Propagation] = {
    "jakes": Jakes(),
    "clarke": Clarke(),
    "sector": Sector(math.pi / 2),
    "von-mises-fisher": VonMisesFisher(5, azimuth=math.pi / 3),
}
"""The built-in models, each as a menu first offers it. Scenarios store these names for ever."""

__all__ = ["MODELS", "AngularDensity", "Clarke", "Jakes", "Propagation", "Sector", "VonMisesFisher"]
