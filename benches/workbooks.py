"""The benchmark's workbooks, written with shared strings as Excel writes them."""

import random
from collections.abc import Iterable, Sequence
from pathlib import Path

import xlsxwriter

from highs import Case, generate
from network_reference import Network

Rows = Iterable[Sequence[object]]
HEADER = ["Item", "n", "MTBF (h)", "MDT (h)", "TAT (h)", "s", "Unit cost"]


def write(path: Path, rows: Rows, dates: Sequence[int] = (), first_sheet: Rows = ()) -> Path:
    with xlsxwriter.Workbook(path) as book:
        if first_sheet:
            first = book.add_worksheet()
            for index, row in enumerate(first_sheet):
                first.write_row(index, 0, row)
        sheet = book.add_worksheet()
        for col in dates:
            sheet.set_column(col, col, 18, book.add_format({"num_format": "yyyy-mm-dd hh:mm"}))
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
    return path


def spares(path: Path, case: Case, results: Sequence[str] = ()) -> Path:
    """`results` are the formulas of the 1-p, availability and cost columns, with `#` for the row."""
    target = ["Highest risk", case.max_risk] if case.max_risk else ["Availability target", case.availability]
    rows: list[Sequence[object]] = [["Fleet size", case.fleet], target, []]
    rows.append(HEADER + (["1-p", "Availability", "Cost"] if results else []))
    for number, item in enumerate(case.rows, 5):
        stock = round(2 * case.fleet * item.n * item.tat / item.mtbf) + 2
        shown = [formula.replace("#", str(number)) for formula in results]
        rows.append([item.name, item.n, item.mtbf, item.mdt, item.tat, stock, item.price, *shown])
    return write(path, rows)


def export(path: Path, word: str) -> Path:
    """A small spares table, and an unrelated sheet where `word`, perhaps with a number, fills three columns."""
    draw = random.Random(1)
    rows: list[Sequence[object]] = [["Code", "Label", "Flag", "Size", "Mark", "Tag", "Reading"]]
    for row in range(20_000):
        flags = [word.format(row) if draw.random() < 0.7 else "Y" for _ in range(3)]
        rows.append([100_000 + row, f"Asset {row}", flags[0], draw.randrange(50), *flags[1:], draw.random()])
    return write(path, rows, first_sheet=[["Fleet size", 20], [], HEADER, ["Pump", 2, 48_000, 12, 1200, 2, 10]])


def plain(path: Path, size: int) -> Path:
    return spares(path, generate("typical", size))


def with_formulas(path: Path, size: int, cumulative: str = "TRUE") -> Path:
    sure = f"=POISSON(F#,$B$1*B#*E#/C#,{cumulative})"
    return spares(path, generate("typical", size), [sure, "=(C#/B#)/(C#/B#+D#+(1-H#)*E#)", "=F#*G#"])


def all_wrong(path: Path, size: int) -> Path:
    return with_formulas(path, size, "FALSE")


def failure_log(path: Path, size: int) -> Path:
    """A hundred stops a machine, so that the results grow with the log."""
    chance, machines = random.Random(1), size // 100
    rows: list[Sequence[object]] = [["Observation period (h): 8760"], [], ["Asset", "Failure date", "Restored"]]
    for index in range(size):
        start = 45658 + 3.6 * (index // machines) + 2 * chance.random()
        rows.append([f"M{index % machines}", start, start + chance.random()])
    return write(path, rows, dates=[1, 2])


def raw_log(path: Path, size: int) -> Path:
    """A hundred rows a machine, with preventive work, causes, overlaps on 3 % of them and a few open tickets."""
    chance, machines = random.Random(1), size // 100
    rows: list[Sequence[object]] = [["Order", "Asset", "Failure date", "Restored", "Work type", "Cause"]]
    for index in range(size):
        start = 45658 + 365 * chance.random()
        end = None if chance.random() < 0.001 else start + chance.expovariate(1 / 0.14)
        work = "Preventive" if chance.random() < 0.2 else "Corrective"
        rows.append([f"WO{index}", f"M{index % machines}", start, end, work, f"Cause {chance.randrange(20)}"])
    return write(path, rows, dates=[2, 3])


def lives(path: Path, size: int, kinds: int) -> Path:
    """A CSV file of units that enter at an age, about half of which fail."""
    chance, lines = random.Random(1), ["Part type,Age (h),Failed,Entry age (h)"]
    while len(lines) <= size:
        kind, entry = len(lines) % kinds, round(chance.uniform(0, 600), 1)
        age, end = round(chance.weibullvariate(1000 + kind, 2.5), 1), entry + 650
        if age > entry:
            lines.append(f"P{kind},{min(age, end):.1f},{int(age <= end)},{entry}")
    path.write_text("\n".join(lines))
    return path


def parts(size: int, chance: random.Random) -> list[list[object]]:
    """Prices spread over four decades, as in real stocks."""
    prices = (round(10 ** chance.uniform(0, 4), 2) for _ in range(size))
    rows: list[list[object]] = [["Part number", "Lead time (weeks)", "Stock", "Unit cost"]]
    return rows + [[f"P{number}", chance.randint(1, 26), 9, price] for number, price in enumerate(prices)]


def history(path: Path, items: int, periods: int) -> Path:
    """Lumpy demand: most weeks have none, and the others a geometric quantity."""
    chance = random.Random(1)
    header, *rows = parts(items, chance)
    for row in rows:
        share, lump = chance.uniform(0.02, 0.5), 10 ** chance.uniform(-0.5, 1.5)
        row += [1 + int(chance.expovariate(1 / lump)) if chance.random() < share else 0 for _ in range(periods)]
    return write(path, [header + [f"Week {number + 1}" for number in range(periods)], *rows])


def issues(path: Path, size: int) -> Path:
    """Five years of issues, twenty a part, so that the results grow with the list."""
    chance, items = random.Random(1), size // 20
    rows = [[44197 + chance.randrange(1826), f"P{chance.randrange(items)}", chance.randint(1, 5)] for _ in range(size)]
    return write(path, [["Issue date", "Part number", "Quantity"], *rows], [0], parts(items, chance))


def network(path: Path, case: Network) -> Path:
    """With no stock yet."""
    sites: list[Sequence[object]] = [["Site", "Supplied by", "Fleet size", "Shipping time (h)"], ["Depot"]]
    sites += [[site.name, "Depot", site.fleet, site.shipping] for site in case.sites]
    header = [*HEADER[:4], "Share repaired on site", "Site repair time (h)", "Depot TAT (h)", "Unit cost"]
    return write(path, [header, *case.items], first_sheet=sites)


def system(path: Path, rates: Sequence[tuple[float, float]], conditions: Sequence[str], mission: float) -> Path:
    rows: list[Sequence[object]] = [["Mission time (h)", mission], [], ["No.", "λ (/h)", "μ (/h)", "Repair law"]]
    rows += [[number, failure, repair, "EXP"] for number, (failure, repair) in enumerate(rates, 1)]
    rows += [[], ["No.", "Condition"], *([number, condition] for number, condition in enumerate(conditions, 1))]
    return write(path, rows)
