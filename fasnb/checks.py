"""The package's argument checks, for your own propagation models and widgets.

Each returns the value in its plain form, or raises an error that names the argument, what is
allowed and what came.

Examples
--------
>>> from fasnb import checks
>>> checks.whole("paths", 1e3, low=1)
1000
>>> checks.number("spread", -1, 0, 90)
Traceback (most recent call last):
ValueError: spread must be from 0 to 90, got -1.
"""

from fasnb._checks import choice, instance, number, whole

__all__ = ["choice", "instance", "number", "whole"]
