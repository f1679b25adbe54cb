"""Reads a CSV file of lives, and fits a Weibull law to each kind of part, with lifelines or with surpyval."""

import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import lifelines
import pandas
import surpyval

Law = tuple[float, float]


def by_lifelines(units: Any) -> Law:
    fitted = lifelines.WeibullFitter().fit(units["Age (h)"], units["Failed"], entry=units["Entry age (h)"])
    return fitted.rho_, fitted.lambda_


def by_surpyval(units: Any) -> Law:
    ages, failed, entries = (units[name].to_numpy() for name in ("Age (h)", "Failed", "Entry age (h)"))
    scale, shape = surpyval.Weibull.fit(x=ages, c=1 - failed, tl=entries).params
    return shape, scale


PACKAGES: dict[str, Callable[[Any], Law]] = {"lifelines": by_lifelines, "surpyval": by_surpyval}


def measure(package: str, source: Path) -> tuple[float, dict[str, Law]]:
    """The seconds that it takes once the package is loaded, and each kind's shape and scale."""
    warnings.simplefilter("ignore")
    start = time.perf_counter()
    laws = {name: PACKAGES[package](units) for name, units in pandas.read_csv(source).groupby("Part type")}
    return time.perf_counter() - start, laws
