"""The design answers under an outage plot."""

from collections.abc import Iterator

import fasnb
from fasnb import Setting
from fasnb._progress import Report, part
from fasnb.charts.axes import number


def answers(setting: Setting, report: Report) -> Iterator[str]:
    """Yield a sentence for each answer, the quick ones first."""
    blocks, link = setting.blocks, setting.link
    reached = fasnb.to_db(fasnb.outage_threshold(blocks, link, setting.target))
    yield (
        f"By the block model, the target of {number(setting.target)} is met up to "
        f"γ = {number(float(reached))} dB, the ergodic rate is "
        f"{number(fasnb.ergodic_rate(blocks, link))} bit/s/Hz, and the multiplexing gain is "
        f"{number(float(fasnb.multiplexing_gain(blocks, link, setting.gamma)))}."
    )
    questions = (fasnb.most_users, fasnb.smallest_aperture, fasnb.saturation_density)
    for index, question in enumerate(questions):
        share = part(report, index / len(questions), (index + 1) / len(questions))
        try:
            yield question(setting, rng=0, progress=share).message
        except ValueError as error:  # a free layout or a matrix has no size or density
            yield str(error)
