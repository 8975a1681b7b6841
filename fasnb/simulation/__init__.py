"""The true channel, or a block model, by simulation: its outage, its rates and its draws."""

from fasnb.simulation.draw import ChannelDraw, draw_channel
from fasnb.simulation.estimate import Estimate
from fasnb.simulation.monte_carlo import simulate
from fasnb.simulation.rates import Average, simulate_error_rate, simulate_rate
from fasnb.simulation.reception import Reception, draw_reception
from fasnb.simulation.sampling import sample_channels, sample_sinr
from fasnb.simulation.selection import Observation
from fasnb.simulation.tail import simulate_tail

__all__ = [
    "Average",
    "ChannelDraw",
    "Estimate",
    "Observation",
    "Reception",
    "draw_channel",
    "draw_reception",
    "sample_channels",
    "sample_sinr",
    "simulate",
    "simulate_error_rate",
    "simulate_rate",
    "simulate_tail",
]
