"""The outage of the true channel, or of a block model, by simulation."""

from fasnb.simulation.draw import ChannelDraw, draw_channel
from fasnb.simulation.estimate import Estimate
from fasnb.simulation.monte_carlo import simulate
from fasnb.simulation.tail import simulate_tail

__all__ = ["ChannelDraw", "Estimate", "draw_channel", "simulate", "simulate_tail"]
