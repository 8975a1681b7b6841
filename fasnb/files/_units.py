"""Units of length."""

METRES = {"um": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "mil": 25.4e-6, "inch": 25.4e-3}

UNITS = ("wavelength", *METRES)
"""The units that `read_ports` takes; "um" is µm, and a mil is a thousandth of an inch."""
