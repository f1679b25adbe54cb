"""Reads a CSV file of lives, and fits a Weibull law to each kind of part, with lifelines or with surpyval.

Usage: weibull_reference.py PACKAGE FILE. Only that package is loaded.
"""

import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas

Law = tuple[float, float]


def by_lifelines(units: Any) -> Law:
    import lifelines

    fitted = lifelines.WeibullFitter().fit(units["Age (h)"], units["Failed"], entry=units["Entry age (h)"])
    return fitted.rho_, fitted.lambda_


def by_surpyval(units: Any) -> Law:
    import surpyval

    ages, failed, entries = (units[name].to_numpy() for name in ("Age (h)", "Failed", "Entry age (h)"))
    scale, shape = surpyval.Weibull.fit(x=ages, c=1 - failed, tl=entries).params
    return shape, scale


PACKAGES: dict[str, Callable[[Any], Law]] = {"lifelines": by_lifelines, "surpyval": by_surpyval}


def measure(package: str, source: Path) -> tuple[float, dict[str, Law]]:
    """The seconds that it takes, and each kind's shape and scale."""
    warnings.simplefilter("ignore")
    start = time.perf_counter()
    laws = {name: PACKAGES[package](units) for name, units in pandas.read_csv(source).groupby("Part type")}
    return time.perf_counter() - start, laws


if __name__ == "__main__":
    measure(sys.argv[1], Path(sys.argv[2]))
