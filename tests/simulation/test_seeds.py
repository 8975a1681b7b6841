import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from tests.simulation import seeded

KERNELS = ("Haswell", "Sandybridge", "Nehalem")
CAN_RUN_THEM = {"Haswell", "Zen", "SkylakeX", "Cooperlake", "SapphireRapids"}


def run_on(kernel):
    environment = os.environ | {"OPENBLAS_CORETYPE": kernel}
    command = [sys.executable, "-m", seeded.__name__]
    root = Path(__file__).parents[2]
    output = json.loads(subprocess.check_output(command, env=environment, cwd=root))
    if kernel not in output["kernels"]:
        pytest.skip("this OpenBLAS has one kernel only")
    return output["results"]


def test_a_seed_gives_the_same_channels_on_every_blas_kernel():
    if not CAN_RUN_THEM & {library.get("architecture") for library in threadpool_info()}:
        pytest.skip("needs OpenBLAS on a processor with AVX2")
    runs = [run_on(kernel) for kernel in KERNELS]
    for name in runs[0]:
        outages, signal, cuts = (
            np.array([run[name][key] for run in runs]) for key in ("outages", "signal", "cuts")
        )
        assert 10_000 < outages[0] < 90_000, name  # where other draws would differ by hundreds
        assert np.ptp(outages) <= 10, name
        assert np.ptp(signal, axis=0).max() < 1e-3, name
        assert np.ptp(cuts, axis=0).max() < 1e-4, name


def test_the_canonical_factor_still_holds_the_eigenvectors():
    for name, corr, _ in seeded.correlations():
        factor, values = corr.factor(), corr.eigenvalues[: corr.rank]
        assert np.allclose(factor @ factor.conj().T, corr.matrix(), rtol=0, atol=1e-6), name
        gram = factor.conj().T @ factor
        assert np.allclose(gram, np.diag(values), rtol=0, atol=1e-8), name
