"""Changes to the printed solutions: those that must fail, and those that change nothing."""

# The exercise, a piece of its printed solution, and what a student might write in its place.
WRONG = [
    ("sir_in_db", "np.sum(np.abs(interferers) ** 2)", "np.sum(np.abs(interferers)) ** 2"),
    ("sir_in_db", "np.abs(h) ** 2", "np.real(h) ** 2"),
    ("outage_share", "sir.max(axis=1)", "sir.mean(axis=1)"),
    ("simulate_array", "exponential", "rayleigh"),
    ("simulate_array", "power[1:].sum", "power.sum"),
    ("clarke_in_metres", "np.sinc(2 * ", "special.j0(2 * np.pi * "),
    ("measure_sphere", "rng.uniform(-1, 1, size=(draws, waves))", "rng.uniform(-1, 1, waves)"),
    ("jakes_line_matrix", "width, count)\n", "width, count, endpoint=False)\n"),
    ("mean_pair_correlation", "sigma.sum()", "np.abs(sigma).sum()"),
    ("simulate_outage", "real + 1j * imaginary", "real"),
    ("simulate_outage", "power[1:].sum(axis=0)", "(users - 1) * power[1]"),
    ("simulate_outage", "sir.max(axis=1)", "sir[np.arange(draws), power[0].argmax(axis=1)]"),
    ("clarke_mode_count", "np.sinc(2 * ", "__import__('scipy').special.j0(2 * np.pi * "),
    ("clarke_mode_count", "0, width, count", "0, width, count + 1"),
    ("clarke_mode_count", "> threshold", "> threshold * count / 100"),
    ("layout_spectrum", "np.sinc(2 * ", "__import__('scipy').special.j0(2 * np.pi * "),
    ("layout_spectrum", "axis=2", "1, axis=2"),
    ("wanted_block_size", "round(", "np.ceil("),
    ("deal_ports", "sizes.sum() < count", "sizes.max() < count"),
    ("block_model_matrix", "len(sigma), mu2", "10**3, mu2"),
    ("simulate_blocks", "real + 1j * imaginary", "real"),
    ("laguerre_outage", "order, users - 2", "order, users - 1"),
    ("laguerre_outage", "order)\n    other", "30)\n    other"),
    ("equivalent_antennas", "return np.log(outage)", "return np.log10(outage)"),
    ("saturation_curve", "np.linspace(0, width, ", "np.linspace(0, 2 * width, "),
    ("grid_pair_correlation", "np.sinc(2 * ", "__import__('scipy').special.j0(2 * np.pi * "),
    ("sheet_user_limit", "fasnb.outage(", "fasnb.outage_step("),
    ("lone_user_block", "one_port**size", "one_port"),
    ("worst_factor", "np.max(np.maximum", "np.mean(np.maximum"),
    ("envelope_port_count", "np.ceil", "np.round"),
    ("cheapest_safe_design", "counts[highs.max(axis=1) <= target]", "counts"),
    ("cheapest_safe_design", "highs.max(axis=1)", "highs.sum(axis=1)"),
    ("cheapest_safe_design", "highs.max(axis=1)", "highs[:, 1]"),
    ("pick_ports", "sinr >= gamma", "sinr >= np.median(sinr)"),
    ("chain_outage", "(count - 1)", "(count // 2)"),
    ("sheet_antennas", "along_x * along_z", "along_x + along_z"),
    ("sheet_antennas", "np.log(pair_z)", "np.log(pair_x)"),
    ("fade_price", "np.log1p(", "np.log10(1 + "),
    ("fade_price", ").fun", ").x"),
    ("line_chain", "special.j0(2 * np.pi * ", "np.sinc(2 * "),
]

_NO_TIE = "A computed real number never equals the limit exactly."
_MIRROR = "The mirror image of this random number has the same distribution."
_WHOLE = "The number is whole already."

# For each exercise, a piece of each mutant's changed line that passes, and why it should.
EQUIVALENT = {
    "simulate_array": {"<= fasnb.from_db": _NO_TIE},
    "measure_sphere": {"real - 1j": _MIRROR, "gains / np.exp": _MIRROR},
    "jakes_line_matrix": {"np.pi * (x[:, None] - x)": "J₀ is even."},
    "simulate_outage": {"<= gamma": _NO_TIE, "real - 1j": _MIRROR},
    "clarke_mode_count": {">= threshold": _NO_TIE},
    "layout_spectrum": {">= threshold": _NO_TIE},
    "deal_ports": {"&= miss + mu2 <": "Where miss + mu2 is negative, both forms are true."},
    "block_model_matrix": {">= threshold": _NO_TIE},
    "simulate_blocks": {"<= gamma": _NO_TIE, "real - 1j": _MIRROR, "shared - np.sqrt": _MIRROR},
    "saturation_curve": {"<= gamma": _NO_TIE, "real - 1j": _MIRROR},
    "sheet_user_limit": {"< target": _NO_TIE},
    "lone_user_block": {"roots_laguerre(200)": "More nodes are as good."},
    "snr_for_outage_db": {"threshold_db - 21": "A wider search.", "threshold_db + 21": "The same."},
    "calibrate_mu2": {
        "(0, 2)": "The first halving leaves 0 to 1.",
        "range(11)": "One more halving.",
        ">= truth": _NO_TIE,
    },
    "envelope_port_count": {"round(np.ceil": _WHOLE},
    "pick_ports": {"round(np.argmax": _WHOLE, "].mean(axis=0)": "Means rank as sums do."},
}
