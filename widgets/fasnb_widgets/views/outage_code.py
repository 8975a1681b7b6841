"""The lines of Python that reproduce an outage plot."""

import re
from collections.abc import Sequence

import numpy as np

from fasnb_widgets.views.outage_axis import FEW_OUTAGES, TAIL_ERROR, TAIL_FLOOR, Span

_CONSTANT = "fasnb.BlockModel.constant(*s.ports.width, len(s.ports))"
_CALLS = {
    "block": "fasnb.outage(s.blocks, s.link, gamma)",
    "laguerre": "fasnb.outage_laguerre(s.blocks, s.link, gamma, order=30)",
    "step": "fasnb.outage_step(s.blocks, s.link, gamma)",
    "step_laguerre": "fasnb.outage_step(s.blocks, s.link, gamma, order=30)",
    "independent": "fasnb.outage_independent(len(s.blocks.sizes), s.link, gamma)",
    "gain": "fasnb.block_gain(s.blocks.sizes[0], np.ravel(s.mu2)[0], s.link, gamma)",
    "constant": f"fasnb.outage({_CONSTANT}, s.link, gamma)",
    "truth": "fasnb.simulate(s.correlation, s.link, gamma, {samples:_}, rng=0)",
}
_TAIL = (
    f"fasnb.simulate_tail(s.correlation, s.link, {{}}, {TAIL_ERROR}, floor={TAIL_FLOOR:g}, rng=0)"
)


def outage_code(span: Span, curves: Sequence[str], samples: int) -> list[str]:
    """Return a line that defines `x`, and one for each curve under its own name."""
    wanted = {*curves, *["truth"] * ("tail" in curves)}
    calls = {name: call.format(samples=samples) for name, call in _CALLS.items() if name in wanted}
    few = f"outages < {FEW_OUTAGES}"
    if span.over == "gamma":
        lines = [f"x = {_grid(span)}  # dB", "gamma = fasnb.from_db(x)"]
        lines += [f"{name} = {call}" for name, call in calls.items()]
        lines += [f"tail = {_TAIL.format(f'gamma[truth.{few}]')}"] * ("tail" in wanted)
        return [re.sub(r"\bs\.", "setting.", line) for line in lines]
    lines = [
        f"x = {_grid(span)}",
        f'settings, gamma = fasnb.sweep(setting, "{span.over}", x), setting.gamma',
        *(f"{name} = [{call} for s in settings]" for name, call in calls.items()),
    ]
    tail = f"tail = [{_TAIL.format('gamma')} for s, t in zip(settings, truth) if t.{few}]"
    return lines + [tail] * ("tail" in wanted)


def _grid(span: Span) -> str:
    first, last, count = span.x[0], span.x[-1], len(span.x)
    if np.array_equal(span.x, np.linspace(first, last, count)):
        return f"np.linspace({first:.12g}, {last:.12g}, {count})"
    return f"np.array([{', '.join(f'{value:.12g}' for value in span.x)}])"
