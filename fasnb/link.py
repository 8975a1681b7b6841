"""The radio link: who transmits, through what fading, against how much noise."""

import math
from dataclasses import dataclass, field, fields

from fasnb import _checks
from fasnb._about import about
from fasnb._value import Value
from fasnb.limits import MAX_USERS

SWITCHINGS = ("slow", "fast")
MAX_M = 64
MAX_RICE = 1e6
_PAPER_SNR = 2.0  # Eq. (43) has E|h|² = 2 against unit noise


def _usual_users(link: "Link") -> range:
    # Without a stated SNR, one user has noise and the others have none: not one curve.
    return range(2 if link.snr is None else 1, max(10, link.users) + 1, 1 + link.users // 17)


@dataclass(frozen=True)
class Link(Value):
    """The users that share a channel, and what the port selection maximises, Eq. (24).

    At each port SINR = |h|² / (Σ|h̃|² + 1/snr), with E|h|² = E|h̃|² = 1. The defaults are the
    paper's: slow FAMA under Rayleigh fading.

    Parameters
    ----------
    users : int
        U: the wanted user and U − 1 interferers.
    snr : float, optional
        Mean SNR at a port, linear. None is the paper's setting: no noise for two users or
        more, and a mean SNR of 2 for one user, as in Eq. (43).
    m : int
        Nakagami parameter. Every power is the mean of `m` independent branches' powers.
    rice : float
        The wanted signal's K factor, linear, up to 10⁶. The line of sight arrives broadside, so
        with one phase at every port: each branch is √(K/(K+1)) + √(1/(K+1)) times a Rayleigh one.
    switching : {"slow", "fast"}
        Under "fast" the interferers add as amplitudes, |Σh̃|², before the port is chosen.

    Examples
    --------
    >>> fasnb.Link(users=3, snr=10)
    Link(users=3, snr=10)
    """

    users: int = field(
        default=1,
        metadata=about(
            "Users",
            "U",
            help="The wanted user and U − 1 interferers.",
            span=(1, 16, 1),
            usual=_usual_users,
        ),
    )
    snr: float | None = field(
        default=None,
        metadata=about(
            "Mean SNR",
            "SNR",
            "dB",
            help="Of the wanted signal at one port.",
            span=(-10, 40, 1),
            usual=(-10, -7.5, -5, -2.5, 0, 2.5, 5, 7.5, 10, 15, 20, 25, 30, 40),
        ),
    )
    m: int = field(
        default=1,
        metadata=about(
            "Nakagami m", "m", help="1 is Rayleigh; more is milder fading.", span=(1, 4, 1)
        ),
    )
    rice: float = field(
        default=0.0,
        metadata=about(
            "Rician factor",
            "K",
            help="Line-of-sight ÷ scattered power of the signal.",
            span=(0, 10, 0.5),
        ),
    )
    switching: str = field(
        default="slow",
        metadata=about(
            "Switching",
            help="Choose the port once a fade, or once a symbol.",
            choices={"Slow FAMA": "slow", "Fast FAMA": "fast"},
        ),
    )

    def __post_init__(self) -> None:
        self._set(
            users=_checks.whole("users", self.users, 1, MAX_USERS),
            snr=None if self.snr is None else _checked_snr(self.snr),
            m=_checks.whole("m", self.m, 1, MAX_M),
            rice=_checks.number("rice", self.rice, 0, MAX_RICE),
            switching=_checks.choice("switching", self.switching, SWITCHINGS),
        )

    @property
    def noise(self) -> float:
        """Noise power at a port, relative to the mean power of one user."""
        if self.snr is not None:
            return 1 / self.snr
        return 1 / _PAPER_SNR if self.users == 1 else 0.0

    def __repr__(self) -> str:
        parts = [f"users={self.users}"]
        for each in fields(self)[1:]:
            if (value := getattr(self, each.name)) != each.default:
                parts.append(f"{each.name}={f'{value:g}' if type(value) is float else repr(value)}")
        return f"Link({', '.join(parts)})"

    def _summary(self) -> dict[str, object]:
        return {
            "Users U": self.users,
            "Mean SNR": f"{10 * math.log10(1 / self.noise):.3g} dB" if self.noise else "no noise",
            "Nakagami m": self.m,
            "Rician K": f"{self.rice:g}",
            "Switching": self.switching,
        }


def _checked_snr(snr: object) -> float:
    try:
        return _checks.number("snr", snr, 0, above=True)
    except ValueError as error:
        raise ValueError(
            f"{error} It is linear: convert dB with fasnb.from_db, and give None for no noise."
        ) from None
