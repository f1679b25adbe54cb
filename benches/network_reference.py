"""Seeded networks for the benchmark, and their optimum by scipy and HiGHS."""

import math
import random
import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array
from scipy.stats import binom, poisson

Floats = NDArray[np.float64]
# Backorders under this change no choice, so a curve stops there.
NEGLIGIBLE = 1e-8


class Site(NamedTuple):
    name: str
    fleet: int
    shipping: float


class Item(NamedTuple):
    name: str
    n: int
    mtbf: float
    mdt: float
    on_site: float
    site_time: float
    depot_time: float
    price: float


class Network(NamedTuple):
    sites: list[Site]
    items: list[Item]
    max_backorders: float


def generate(items: int, sites: int, seed: int = 1) -> Network:
    """Each item has from 0.1 to 20 units in repair, and may leave a fiftieth of a backorder on average."""
    rng = random.Random(seed)

    def log_uniform(low: float, high: float) -> float:
        return low * math.exp(rng.random() * math.log(high / low))

    places = [Site(f"Base {number + 1}", rng.randint(4, 40), rng.randint(24, 240)) for number in range(sites)]
    fleet = sum(site.fleet for site in places)

    def draw(number: int) -> Item:
        n, depot_time, on_site = rng.randint(1, 4), round(log_uniform(500, 3000)), rng.choice([0, 0, 0.2, 0.5])
        mtbf, price = round(fleet * n * depot_time / log_uniform(0.1, 20)), round(log_uniform(50, 50_000), 2)
        return Item(f"P{number + 1}", n, mtbf, 100 / items, on_site, rng.randint(24, 200), depot_time, price)

    return Network(places, [draw(number) for number in range(items)], items / 50)


def far(mean: float) -> int:
    return int(mean + 8 * math.sqrt(mean) + 12)


def backorders(sites: list[Site], item: Item, depot_stock: int) -> list[Floats]:
    """For each site, its backorders at each stock from 0."""
    rates = np.array([site.fleet * item.n / item.mtbf for site in sites])
    in_repair = rates.sum() * (1 - item.on_site) * item.depot_time
    counts = np.arange(far(in_repair))
    waiting = poisson.pmf(counts + depot_stock, in_repair)
    waiting[0] = poisson.cdf(depot_stock, in_repair)
    curves = []
    for site, rate in zip(sites, rates, strict=True):
        mean = rate * (item.on_site * item.site_time + (1 - item.on_site) * site.shipping)
        owed = binom.pmf(counts[:, None], counts, rate / rates.sum()) @ waiting
        on_order = np.convolve(poisson.pmf(np.arange(far(mean)), mean), owed)
        more_than = np.cumsum(on_order[::-1])[::-1][1:]
        curves.append(np.cumsum(more_than[::-1])[::-1])
    return curves


def ladder(sites: list[Site], item: Item) -> Floats:
    """The fewest backorders for each number of units: every depot stock, then the largest gains first."""
    in_repair = sum(site.fleet for site in sites) * item.n / item.mtbf * (1 - item.on_site) * item.depot_time
    splits = []
    for depot_stock in range(far(in_repair)):
        curves = backorders(sites, item, depot_stock)
        gains = np.sort(np.concatenate([-np.diff(curve, append=0) for curve in curves]))
        splits.append(np.concatenate([np.full(depot_stock, np.inf), np.cumsum(gains)[::-1]]))
    shortest = min(map(len, splits))
    best: Floats = np.min([split[:shortest] for split in splits], axis=0)
    return best[: np.count_nonzero(best > NEGLIGIBLE) + 1]


def solve(network: Network) -> tuple[float, float]:
    """The least cost, and the seconds that the curves and the solver took together."""
    started = time.perf_counter()
    ladders = [ladder(network.sites, item) for item in network.items]
    cost = np.concatenate([item.price * np.arange(len(own)) for item, own in zip(network.items, ladders, strict=True)])
    one_each = csr_array((np.ones(len(cost)), np.arange(len(cost)), np.cumsum([0, *map(len, ladders)])))
    # Scaled so that the solver neither drops small losses nor hides a miss in its absolute tolerance.
    load = LinearConstraint(1e6 / network.max_backorders * np.concatenate(ladders)[None, :], ub=1e6)
    constraints = [LinearConstraint(one_each, 1, 1), load]
    found = milp(cost, constraints=constraints, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0})
    return round(float(cost @ np.round(found.x)), 2), time.perf_counter() - started
