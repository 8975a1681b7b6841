"""The controls of a scenario, by name. Any view can show any of them."""

from fasnb_widgets.controls.antenna import antenna_controls
from fasnb_widgets.controls.base import Factories
from fasnb_widgets.controls.files import file_controls
from fasnb_widgets.controls.link import link_controls
from fasnb_widgets.controls.model import block_controls, propagation_controls
from fasnb_widgets.scenario import Scenario


def scenario_controls(scenario: Scenario, *, keep_count: bool) -> Factories:
    """Return how to make each control. `keep_count` holds N, not N/W, when the size changes."""
    return {
        **antenna_controls(scenario, keep_count),
        **propagation_controls(scenario),
        **block_controls(scenario),
        **link_controls(scenario),
        **file_controls(scenario),
    }
