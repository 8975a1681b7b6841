"""The outage of the true channel, or of a block model, by simulation."""

from fasnb.simulation.draw import ChannelDraw, draw_channel
from fasnb.simulation.estimate import Estimate
from fasnb.simulation.monte_carlo import simulate
from fasnb.simulation.reception import Reception, draw_reception
from fasnb.simulation.selection import Observation
from fasnb.simulation.tail import simulate_tail

__all__ = [
    "ChannelDraw",
    "Estimate",
    "Observation",
    "Reception",
    "draw_channel",
    "draw_reception",
    "simulate",
    "simulate_tail",
]
