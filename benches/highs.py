"""Seeded tables for the optimiser's benchmark, and the time that HiGHS takes to solve them."""

from __future__ import annotations

import math
import random
import time
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array
from scipy.stats import poisson

Kind = Literal["typical", "identical", "equal-prices", "large-pipelines"]
Model = Literal["stockout", "backorder"]
Floats = NDArray[np.float64]

KINDS: tuple[Kind, ...] = ("typical", "identical", "equal-prices", "large-pipelines")
FLEET = 100
MAX_RISK = 0.05
# Down times alone allow 99 % whatever the table's size, so the target is always within reach.
BEST_AVAILABILITY = 0.99
AVAILABILITY = 0.97
# A window ends where one more unit could free less than this share of the room, divided by the number of items.
NEGLIGIBLE_SHARE = 1e-6


class Row(NamedTuple):
    """An item, with its times in hours."""

    name: str
    n: int
    mtbf: float
    mdt: float
    tat: float
    price: float


@dataclass(frozen=True)
class Case:
    """A table with one or both targets."""

    rows: list[Row]
    fleet: int
    max_risk: float | None
    availability: float | None
    model: Model = "stockout"


class Result(NamedTuple):
    """The seconds are those of the solver alone. At a time limit, the cost is the best found, or infinite."""

    cost: float
    seconds: float
    proven: bool


def generate(
    kind: Kind,
    size: int,
    seed: int = 1,
    target: Literal["risk", "availability", "both"] = "risk",
    model: Model = "stockout",
) -> Case:
    """Draws a table. Prices have cents, and an `identical` table repeats ten items."""
    rng = random.Random(seed)

    def log_uniform(low: float, high: float) -> float:
        return low * math.exp(rng.random() * math.log(high / low))

    def draw() -> Row:
        n = 1 + int(8 * rng.random())
        tat = round(log_uniform(200, 5000))
        pipeline = log_uniform(100, 900) if kind == "large-pipelines" else log_uniform(0.02, 20)
        price = 100.0 if kind == "equal-prices" else round(log_uniform(5, 5000), 2)
        return Row("", n, round(FLEET * n * tat / pipeline), log_uniform(2, 100), tat, price)

    rows = [draw() for _ in range(min(size, 10) if kind == "identical" else size)]
    rows = [rows[index % len(rows)] for index in range(size)]
    scale = -math.log(BEST_AVAILABILITY) / sum(row.n * row.mdt / row.mtbf for row in rows)
    rows = [row._replace(name=f"P{index + 1}", mdt=float(f"{row.mdt * scale:.4g}")) for index, row in enumerate(rows)]
    max_risk = None if target == "availability" else MAX_RISK
    return Case(rows, FLEET, max_risk, None if target == "risk" else AVAILABILITY, model)


def _losses(case: Case, row: Row) -> Floats:
    """Minus the logarithm of each target's figure (rows) at each stock from 0 (columns), far into the tail."""
    mean = case.fleet * row.n * row.tat / row.mtbf
    stock = np.arange(int(mean + 12 * math.sqrt(mean) + 30))
    more_than = poisson.sf(stock, mean)
    losses = []
    if case.max_risk is not None:
        losses.append(-np.log1p(-np.minimum(more_than, 1 - 1e-16)))
    if case.availability is not None:
        wait = more_than if case.model == "stockout" else np.cumsum(more_than[::-1])[::-1] / mean
        losses.append(np.log1p((row.mdt + wait * row.tat) * row.n / row.mtbf))
    return np.array(losses)


def solve(case: Case, time_limit: float = math.inf) -> Result:
    """Solves the usual model at zero gap: a binary for each item and stock, and a row for each item and target.

    An item's window starts at the first stock that does not miss a target by itself. Each target's row is scaled to
    a capacity of 1e6, so that the solver neither drops small losses nor hides a miss in its absolute tolerance.

    On 2,000 large pipelines HiGHS takes several gigabytes and overruns its time limit by minutes.
    """
    capacities = [] if case.max_risk is None else [-math.log1p(-case.max_risk)]
    capacities += [] if case.availability is None else [-math.log(case.availability)]
    losses = [_losses(case, row) for row in case.rows]
    room = np.array(capacities) - sum(loss[:, -1] for loss in losses)
    costs, loads = [], []
    for row, loss in zip(case.rows, losses, strict=True):
        shares = (loss - loss[:, -1:]) / room[:, None]
        worst = shares.max(axis=0)
        window = np.arange(np.argmax(worst <= 1), np.argmax(worst <= NEGLIGIBLE_SHARE / len(case.rows)) + 1)
        costs.append(row.price * window)
        loads.append(1e6 * shares[:, window])
    cost = np.concatenate(costs)
    starts = np.cumsum([0] + [len(window) for window in costs])
    one_each = csr_array((np.ones(len(cost)), np.arange(len(cost)), starts))
    constraints = [LinearConstraint(one_each, 1, 1), LinearConstraint(csr_array(np.hstack(loads)), ub=1e6)]
    options = {"mip_rel_gap": 0, "time_limit": time_limit}

    started = time.perf_counter()
    found = milp(cost, constraints=constraints, integrality=1, bounds=Bounds(0, 1), options=options)
    seconds = time.perf_counter() - started
    best = math.inf if found.x is None else round(float(cost @ np.round(found.x)), 2)
    return Result(best, seconds, found.status == 0)
