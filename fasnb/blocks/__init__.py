"""The block-diagonal approximation of a correlation matrix, Section III-B."""

from fasnb.blocks.errors import matrix_error, spectral_error, truncation_error
from fasnb.blocks.fit import SIZINGS, fit_blocks, grow_blocks
from fasnb.blocks.model import BlockModel

__all__ = [
    "SIZINGS",
    "BlockModel",
    "fit_blocks",
    "grow_blocks",
    "matrix_error",
    "spectral_error",
    "truncation_error",
]
