"""The tables for edit_workbooks.py: how to make one up, and its results, worked out here."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

Row = dict[str, Any]
Tables = list[list[Row]]


@dataclass
class Results:
    """Totals by their defined name, and figures by a row's name and a column's heading."""

    totals: dict[str, float]
    rows: dict[str, dict[str, float]]


@dataclass
class Kind:
    parameters: list[list[Any]]
    headings: list[list[str]]
    rows: Callable[[Random], list[list[list[Any]]]]
    new_row: Callable[[Random, int], list[Any]]
    # The heading that names a row, the one whose numbers are typed over, and the sheet with fixed values.
    key: str
    typed: str
    page: str
    results: Callable[[Tables], Results]
    commands: list[str]


def at_most(count: float, mean: float) -> float:
    return sum(math.exp(-mean) * mean**k / math.factorial(k) for k in range(int(count) + 1))


def item(random: Random, number: int) -> list[Any]:
    name = random.choice(["Pump {}", "M{}*20", "0{}-02", "Seal ~{}"]).format(number)
    bounds = [(1, 4), (9000, 90000), (1, 9), (200, 900), (0, 6), (20, 900)]
    return [name, *(random.randint(*each) for each in bounds)]


def spares(tables: Tables) -> Results:
    rows = {}
    for row in tables[0]:
        sure, up = at_most(row["s"], 20 * row["n"] * row["TAT (h)"] / row["MTBF (h)"]), row["MTBF (h)"] / row["n"]
        rows[row["Item"]] = {
            "No stock-out (1-p)": sure,
            "Availability": up / (up + row["MDT (h)"] + (1 - sure) * row["TAT (h)"]),
            "Cost": row["s"] * row["Unit cost"],
            "Current s": row["s"],
            "Unit cost": row["Unit cost"],
        }
        rows[row["Item"]]["Unavailability"] = 1 - rows[row["Item"]]["Availability"]
    availability = math.prod(row["Availability"] for row in rows.values())
    return Results({"Availability": availability, "Total_cost": sum(row["Cost"] for row in rows.values())}, rows)


def unit(random: Random, number: int) -> list[Any]:
    stocks: dict[int, list[Any]] = {1: [1, 1, 1500], 2: [1, "", ""], 4: [2, 2, 900], 6: ["", "", ""]}
    stock = stocks.get(number, [2, "", ""])
    return [number, f"Unit {number}", random.randint(3000, 20000), random.randint(4, 60), *stock]


CONDITIONS: dict[str, Callable[[dict[int, bool], dict[int, bool]], bool]] = {
    "2/3(E1+E2+E3)": lambda units, _: units[1] + units[2] + units[3] >= 2,
    "E1*E2+E3": lambda units, _: (units[1] and units[2]) or units[3],
    "E4+E5": lambda units, _: units[4] or units[5],
    "F1*F2*E6": lambda units, functions: functions[1] and functions[2] and units[6],
}


def system(tables: Tables) -> Results:
    units, functions = tables[0], sorted(tables[1], key=lambda row: row["No."])
    rows = {}
    for row in units:
        users = [other for other in units if other["Stock no."] == row["Stock no."] != ""]
        wait = 0.0
        for first in (user for user in users if user["S"] != ""):
            mean = sum(first["TAT (h)"] / user["MTBF (h)"] for user in users)
            wait = (1 - at_most(first["S"], mean)) * first["TAT (h)"]
        rows[row["Unit"]] = {"Availability": row["MTBF (h)"] / (row["MTBF (h)"] + row["MDT (h)"] + wait)}
    chances = dict.fromkeys((row["Function"] for row in functions), 0.0)
    for states in itertools.product([False, True], repeat=6):
        ups: dict[int, bool] = dict(enumerate(states, 1))
        own = ((rows[f"Unit {number}"]["Availability"], up) for number, up in ups.items())
        chance, holds = math.prod(share if up else 1 - share for share, up in own), dict[int, bool]()
        for row in functions:
            holds[int(row["No."])] = CONDITIONS[row["Condition"]](ups, holds)
            chances[row["Function"]] += chance * holds[int(row["No."])]
    rows |= {name: {"Analytic": chance} for name, chance in chances.items()}
    return Results({"System_availability_by_formula": chances["Station"]}, rows)


def stop(random: Random, number: int) -> list[Any]:
    machines = ["Press", "1-2", "01-02", "Oven?", "Ovens"] + [f"Lathe {number}"] * (number > 9)
    return [machines[number % 5] if number < 6 else random.choice(machines), random.randint(1, 30), f"WO {number}"]


def log(tables: Tables) -> Results:
    rows = {}
    for name in {row["Machine"] for row in tables[0]}:
        hours = [row["Down time (h)"] for row in tables[0] if row["Machine"] == name]
        rows[name] = {"Failures": len(hours), "MTTR (h)": sum(hours) / len(hours)}
        rows[name]["MTBF (h)"] = (8760 - sum(hours)) / len(hours)
    return Results(
        {"Failures": len(tables[0]), "Total_down_time": sum(row["Down time (h)"] for row in tables[0])}, rows
    )


def dated_stop(random: Random, number: int) -> list[Any]:
    """Stops come two by two, and the second of a pair may start before the first has ended."""
    start = 45000.25 + number // 2 * 9 + number % 2 * random.choice([0.125, 3])
    return [f"M{number // 2 % 3}", start, random.randint(4, 30)]


def dated_log(tables: Tables) -> Results:
    stops: list[Row] = []
    until: dict[str, float] = {}
    for row in sorted(tables[0], key=lambda row: row["Failure date"]):
        name, start = row["Machine"], 24 * row["Failure date"]
        end, earlier = start + row["Down time (h)"], until.get(name, 0)
        if start < earlier:
            next(stop for stop in reversed(stops) if stop["Machine"] == name)["Down time (h)"] += max(end - earlier, 0)
        else:
            stops.append(dict(row))
        until[name] = max(end, earlier)
    return log([stops])


FUNCTIONS = [[1, "Pumping", "2/3(E1+E2+E3)"], [2, "Control", "E4+E5"], [3, "Station", "F1*F2*E6"]]
KINDS = {
    "spares": Kind(
        [["Fleet size", 20], ["Availability target", 0.97]],
        [["Item", "n", "MTBF (h)", "MDT (h)", "TAT (h)", "s", "Unit cost"]],
        lambda random: [[item(random, number) for number in range(1, 8)]],
        item,
        "Item",
        "MTBF (h)",
        "Optimum",
        spares,
        ["optimize", "annotate", "annotate"],
    ),
    "system": Kind(
        [["Mission time (h)", 2000]],
        [["No.", "Unit", "MTBF (h)", "MDT (h)", "Stock no.", "S", "TAT (h)"], ["No.", "Function", "Condition"]],
        lambda random: [[unit(random, number) for number in range(1, 7)], FUNCTIONS],
        unit,
        "Unit",
        "MTBF (h)",
        "System",
        system,
        ["annotate"],
    ),
    "log": Kind(
        [["Observation period (h)", 8760]],
        [["Machine", "Down time (h)", "Work order"]],
        lambda random: [[stop(random, number) for number in range(1, 10)]],
        stop,
        "Machine",
        "Down time (h)",
        "By machine",
        log,
        ["annotate"],
    ),
    "dated-log": Kind(
        [["Observation period (h)", 8760]],
        [["Machine", "Failure date", "Down time (h)"]],
        lambda random: [[dated_stop(random, number) for number in range(10)]],
        lambda random, number: dated_stop(random, 2 * number),
        "Machine",
        "Down time (h)",
        "By machine",
        dated_log,
        ["annotate"],
    ),
}
