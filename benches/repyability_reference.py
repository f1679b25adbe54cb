"""The reference for the simulator's speed: RePyability's numba engine on the architecture of system.xlsx."""

import time
from functools import partial

from repyability import RepairableRBD
from surpyval.univariate.parametric.distributions.exponential import Exponential

MISSION_HOURS = 20_000.0
WARM_UP_HISTORIES = 2_000
CURVE_POINTS = 100

# Failure and repair rates, per hour. Unit 7 is left out: no function names it, and it only weighs on a stock.
RATES = {
    "E1": (4e-5, 1e-2),
    "E2": (5e-4, 5e-3),
    "E3": (5e-4, 5e-3),
    "E4": (4e-5, 5e-4),
    "E5": (4e-5, 5e-4),
    "E6": (4e-5, 5e-4),
}

# E1 * (E2 + E3) * 2/3(E4 + E5 + E6), with the vote taken at the output.
EDGES = [
    ("input", "E1"),
    *(("E1", pair) for pair in ("E2", "E3")),
    *((pair, voter) for pair in ("E2", "E3") for voter in ("E4", "E5", "E6")),
    *((voter, "output") for voter in ("E4", "E5", "E6")),
]


def measure(histories: int, threads: int) -> tuple[float, float]:
    """Return the histories a second, by the clock, and the mean availability, with unlimited spares."""
    components = {
        name: {
            "reliability": Exponential.from_params([failure]),
            "repairability": Exponential.from_params([repair]),
        }
        for name, (failure, repair) in RATES.items()
    }
    diagram = RepairableRBD(EDGES, components, k={"output": 2})
    # Plain sampling and a curve on a grid, as in sparesheet.
    simulate = partial(
        diagram.availability,
        MISSION_HOURS,
        seed=1,
        engine="numba",
        n_jobs=threads,
        curve_points=CURVE_POINTS,
        control_variate=False,
        conditional=False,
    )
    simulate(mc_samples=WARM_UP_HISTORIES)
    start = time.perf_counter()
    result = simulate(mc_samples=histories)
    seconds = time.perf_counter() - start
    return histories / seconds, float(result.system_uptime) / (histories * MISSION_HOURS)
