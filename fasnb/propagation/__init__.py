"""How waves arrive, and the spatial correlation that follows, Section II-A."""

from fasnb.propagation.angular import AngularDensity, Sector
from fasnb.propagation.base import Propagation
from fasnb.propagation.directional import VonMisesFisher
from fasnb.propagation.isotropic import Clarke, Jakes

__all__ = ["AngularDensity", "Clarke", "Jakes", "Propagation", "Sector", "VonMisesFisher"]
