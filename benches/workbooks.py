"""The benchmark's workbooks, written with shared strings as Excel writes them."""

import random
from collections.abc import Iterable, Sequence
from pathlib import Path

import xlsxwriter

from highs import Case, generate

Rows = Iterable[Sequence[object]]
HEADER = ["Item", "n", "MTBF (h)", "MDT (h)", "TAT (h)", "s", "Unit cost"]


def write(path: Path, rows: Rows, dates: Sequence[int] = ()) -> Path:
    with xlsxwriter.Workbook(path) as book:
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
        held = [formula.replace("#", str(number)) for formula in results]
        rows.append([item.name, item.n, item.mtbf, item.mdt, item.tat, stock, item.price, *held])
    return write(path, rows)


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


def system(path: Path, rates: Sequence[tuple[float, float]], conditions: Sequence[str], mission: float) -> Path:
    rows: list[Sequence[object]] = [["Mission time (h)", mission], [], ["No.", "λ (/h)", "μ (/h)", "Repair law"]]
    rows += [[number, failure, repair, "EXP"] for number, (failure, repair) in enumerate(rates, 1)]
    rows += [[], ["No.", "Condition"], *([number, condition] for number, condition in enumerate(conditions, 1))]
    return write(path, rows)
