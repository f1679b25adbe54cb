"""Checks the workbooks that the tests wrote, with programs that share no code with sparesheet.

Usage: check_workbooks.py SPARESHEET KEPT_FOLDER VALIDATOR

1. LibreOffice recalculates each output, and must get every cached value.
2. Outputs are edited as a user would, and LibreOffice must then get what sparesheet computes from the edit.
3. The Open XML validator must find no error that the input did not have.
"""

import json
import math
import os
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any
from zipfile import is_zipfile

import openpyxl

SAMPLES = Path(__file__).resolve().parents[1] / "tests" / "samples"
ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"""


@dataclass
class Edit:
    """Cells typed into an output, on its first sheet unless they name one, and the label of each total to compare."""

    name: str
    command: list[str]
    cells: dict[str, object]
    totals: dict[str, str]
    outgrows_formulas: bool = False
    csv: str = ""
    needs_new_columns: bool = False


def sample(name: str, *options: str) -> list[str]:
    return ["annotate", str(SAMPLES / name), *options]


def example(name: str, *options: str) -> list[str]:
    return ["annotate", str(SAMPLES.parents[1] / name), "--lang=en", *options]


def row(sheet: str, number: int, *values: object) -> dict[str, object]:
    return {f"{sheet}!{col}{number}": value for col, value in zip("ABCDEFG", values, strict=False)}


SPARES = {"stockout_risk": "Risque de rupture", "cost": "Coût total", "target_met": "Objectif atteint"}
ENGLISH = {"availability": "Availability", "cost": "Total cost", "target_met": "Target met"}
NEW_ITEM = row("Spare stock", 19, "Fan", 2, 9000, 5, 800, 4, 120)
NEW_ISSUE = row("Sorties", 36, datetime(2024, 6, 3), "PM-9001", 2)
LATER_ISSUE = {**row("Sorties", 36, datetime(2025, 2, 3), "BT-0771", 4), "Sorties!B2": datetime(2025, 2, 28)}
NEW_FAILURE = row("Log", 27, datetime(2023, 12, 30), "P002", 3)
RISK = {"stockout_risk": "Stock-out risk"}
SIZED = {**RISK, "recommended_spend": "To buy for the recommended stock"}
EDITS = [
    Edit("stock", sample("stock.xlsx"), {"E6": 0, "E11": 14, "C3": 35}, SPARES),
    Edit("availability", sample("availability.xlsx", "--lang", "en"), {"F14": 4, "C3": 130}, ENGLISH),
    Edit("backorder", sample("availability.xlsx", "--lang=en", "--model=backorder"), {"F7": 0, "F14": 0}, ENGLISH),
    Edit("units", sample("english-other-units.xlsx"), {"H12": 3, "B2": 60, "B3": 0.9}, ENGLISH),
    Edit("mended", sample("stock-bad-cells.xlsx"), {"C7": 1500000, "D9": 3000, "E11": 10}, SPARES),
    Edit("fleet-typed", sample("stock-pasted-no-fleet.xlsx", "--relink"), {"C3": 45, "E6": 5}, SPARES),
    Edit("class", sample("time-budget.xlsx"), {"C4": "c", "B5": 20}, {"intrinsic": "Disponibilité intrinsèque"}),
    Edit("state", sample("life-test.xlsx"), {"C7": "Défaillant"}, {"mtbf_high": "MTBF, borne supérieure"}),
    Edit("ageing", sample("rate-history.xlsx"), {"B14": 450}, {"wear_out_after": "Usure après"}),
    Edit("new-row", ["template", "spares"], NEW_ITEM, ENGLISH),
    Edit("month", example("workbooks/history.xlsx"), {"H13": 3, "K9": -1, "C3": 0.99}, SIZED),
    Edit("law", example("workbooks/history.xlsx"), {"AG1": "poisson"}, SIZED),
    Edit("history-row", ["template", "history"], row("Spare stock from history", 18, "Fan", 50, 1, 75, 2, 0, 6), SIZED),
    Edit("new-issue", example("workbooks/issues.xlsx", "--item-confidence=95%"), NEW_ISSUE, SIZED),
    Edit("longer-period", example("workbooks/issues.xlsx"), LATER_ISSUE, RISK),
    Edit("new-failure", example("tests/cases/from-log.xlsx"), NEW_FAILURE, RISK),
    Edit("new-movement", example("tests/cases/ledger.xlsx"), row("Ledger", 12, 45100, "A-1", "Issue", 9), RISK, True),
]
# Each input that alters a demand, a wait or a count is edited on its own.
STOCK = "Item,n,MTBF ({0}),TAT (days),s\nPump,2,9000,40,3\nValve,3,20000,60,2"
BY_CYCLES = (
    "Fleet size,9\nCycles per hour,2\nHours per shift,7\nShifts per day,2\nDays per week,5\nWeeks per year,46\n\n"
)
TREE = (
    "Fleet size,9\n\nItem,Level,Qty,MTBF (h),TAT (h),s\nBogie,1,2\nBrake,2,4\nPad,3,2,90000,700,2\nAxle,2,2,80000,900,1"
)
SIDE_BY_SIDE = "Fleet size,9\n\nItem,MTBF (h),TAT (h),Stock A,Stock B\nPump,9000,900,1,2\nValve,8000,700,2,3"
RAW_LOG = (
    "Machine,Failure date,Restored\nA,2024-03-13 01:00,2024-03-13 03:00\nA,2024-04-18 10:00,2024-04-18 14:00\n"
    "A,2024-04-18 11:00,2024-04-18 16:00\nB,2024-05-16 08:00,\nB,2024-06-16 08:00,2024-06-17 08:00"
)
DOWN = {"down_time": "Total down time"}
LIVES = "Last inspection (h),Found failed (h),Entry age (h)\n100,200,50\n200,300,0\n300,,20\n,150,10"
ALTERED: list[tuple[list[str], str, dict[str, str], dict[str, Any]]] = [
    (["template", "repairables"], "", RISK, {"B5": 4000, "D13": None, "E13": 0.4, "G13": 0.3, "H13": 500, "I13": 40}),
    (["template", "availability"], "", {"availability": "System availability"}, {"B9": 4, "C9": 3, "F9": 200}),
    (["template", "parts-count"], "", {"mtbf": "System MTBF"}, {"B8": 900}),
    (["annotate"], BY_CYCLES + STOCK.format("cycles"), RISK, {"B2": 3, "B3": 8, "B4": 3, "B5": 6, "B6": 40}),
    (["annotate"], "Fleet size,9\nkm per year,9000\n\n" + STOCK.format("km"), RISK, {"B2": 20000}),
    (["annotate"], "Fleet size,9\nTotal fleet hours per year,30000\n\n" + STOCK.format("h"), RISK, {"B2": 60000}),
    (["annotate"], "Fleet size,9\nSupport period (years),1\n\nItem,MTBF (h),s\nPump,9000,12", RISK, {"B2": 1.5}),
    (["annotate"], TREE, RISK, {"C4": 3, "C5": 2}),
    (["annotate"], SIDE_BY_SIDE, RISK, {"D4": 3}),
    (["annotate"], RAW_LOG, DOWN, {"C5": datetime(2024, 5, 16, 20), "Totals!B5": 1}),
    (["annotate"], "Machine,Operating hours,Failures\nA,500,2\nB,400,3", {"failures": "Failures"}, {"C2": 4}),
    (["annotate"], LIVES, {"mtbf": "MTBF"}, {"B4": 400, "C2": 90, "A5": 100}),
]
LIVE = {
    "backorders_vari_metric": r"Backorders \(VARI-METRIC\)",
    "availability_vari_metric": r"Availability \(VARI-METRIC\)",
}
NETWORK = example("workbooks/network.xlsx")
OF_NETWORK: dict[str, object] = {
    "I6": 5,
    "L8": 0,
    "E7": 0.1,
    "G9": 90,
    "Sites!C5": 40,
    "Sites!D7": 12,
    "Sites!E6": 2000,
}
EDITS += [
    Edit(f"network-{cell.rpartition('!')[2]}", NETWORK, {cell: value}, LIVE) for cell, value in OF_NETWORK.items()
]
EDITS += [
    Edit("network-exact", NETWORK, {"J6": 1}, {"backorders": r"Backorders \(exact\)"}, True),
    Edit("network-supplier", NETWORK, {"Sites!B7": None}, LIVE, True, needs_new_columns=True),
    Edit("network-depots-fleet", NETWORK, {"Sites!C4": 6, "Sites!E4": 5000}, LIVE, True, needs_new_columns=True),
    Edit("system-cost", example("workbooks/system-stocks.xlsx", "--runs=2"), {"F7": 1}, {"cost": "Total cost"}),
]
EDITS += [
    Edit(f"altered-{number}-{cell.rpartition('!')[2]}", command, {cell: value}, totals, csv=csv)
    for number, (command, csv, totals, cells) in enumerate(ALTERED)
    for cell, value in cells.items()
]


def recalculated(files: list[Path], scratch: Path) -> list[Path]:
    profile = scratch / "profile"
    (profile / "user").mkdir(parents=True, exist_ok=True)
    (profile / "user" / "registrymodifications.xcu").write_text(ALWAYS_RECALCULATE)
    command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless", "--convert-to", "xlsx"]
    for start in range(0, len(files), 100):
        batch = map(str, files[start : start + 100])
        subprocess.run([*command, "--outdir", str(scratch / "recalculated"), *batch], check=True, capture_output=True)
    return [scratch / "recalculated" / f"{file.stem}.xlsx" for file in files]


def same(one: Any, other: Any) -> bool:
    """Probabilities near 0 come out of a formula as one minus a number near one, so they get an absolute margin."""
    if isinstance(one, datetime) and isinstance(other, datetime):
        return abs(one - other) < timedelta(seconds=1)
    if isinstance(one, time | timedelta) or isinstance(other, time | timedelta):
        return str(one) == str(other)
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-13)
    return bool((one or "") == (other or ""))


def formulas(path: Path) -> dict[tuple[str, str], str]:
    sheets = openpyxl.load_workbook(path).worksheets
    cells = ((sheet.title, cell) for sheet in sheets for row in sheet.iter_rows() for cell in row)
    return {(title, cell.coordinate): str(cell.value) for title, cell in cells if cell.data_type == "f"}


def input_of(output: Path) -> Path | None:
    """None unless it was an xlsx or xlsm package."""
    path = output.with_name(output.name.replace(".out.", ".in."))
    return path if is_zipfile(path) and b"xl/workbook.xml" in path.read_bytes() else None


def cached_values(outputs: list[Path], scratch: Path) -> Iterator[str]:
    compared = 0
    for output, fresh in zip(outputs, recalculated(outputs, scratch), strict=True):
        saved, computed = (openpyxl.load_workbook(path, data_only=True) for path in (output, fresh))
        source = input_of(output)
        users = formulas(source) if source else {}
        before = openpyxl.load_workbook(source or output, data_only=True)
        for (sheet, cell), formula in formulas(output).items():
            one, other = saved[sheet][cell].value, computed[sheet][cell].value
            compared += 1
            is_untouched = users.get((sheet, cell)) == formula and before[sheet][cell].value == one
            if not same(one, other) and not is_untouched:
                yield f"{output.name} {sheet}!{cell} {formula}: cached {one!r}, LibreOffice {other!r}"
    print(f"{compared} formulas of {len(outputs)} workbooks recalculated")
    if compared < 1000:
        yield "too few formulas were kept to mean anything"


def beside(path: Path, label: str) -> Any:
    """The value right of a label, on the summary if there is one."""
    book = openpyxl.load_workbook(path, data_only=True)
    sheet = next((book[name] for name in ("Synthèse", "Summary") if name in book), book.worksheets[0])
    pattern = re.compile(rf"{label}( \(.*\))? ?:?")
    value = next(row[1].value for row in sheet.iter_rows() if pattern.fullmatch(str(row[0].value)))
    return {"Oui": True, "Yes": True, "Non": False, "No": False}.get(value, value)


def count_on_first_sheet(path: Path) -> int:
    cells = [sheet for sheet, _ in formulas(path)]
    return cells.count(cells[0])


def edited_values(program: str, scratch: Path) -> Iterator[str]:
    def totals(path: Path) -> Any:
        run = subprocess.run([program, "audit", path, "--format", "json"], capture_output=True, check=False)
        return json.loads(run.stdout)["files"][0]["tables"][0]["totals"]

    paths, before = [scratch / f"{edit.name}.xlsx" for edit in EDITS], []
    for edit, path in zip(EDITS, paths, strict=True):
        typed = [path.with_suffix(".csv")] if edit.csv else []
        for source in typed:
            source.write_text(edit.csv)
        subprocess.run([program, *edit.command, *typed, "-o", path], capture_output=True, check=False)
        before.append(totals(path))
        book = openpyxl.load_workbook(path)
        for address, value in edit.cells.items():
            sheet, _, cell = address.rpartition("!")
            (book[sheet] if sheet else book.worksheets[0])[cell] = value
        book.save(path)
    for edit, path, old, fresh in zip(EDITS, paths, before, recalculated(paths, scratch), strict=True):
        new = totals(path)
        if all(new[key] == old[key] for key in edit.totals):
            yield f"{edit.name}: the edit changed no total"
        for key, label in edit.totals.items():
            expected = "#N/A" if edit.outgrows_formulas else new[key]
            if new[key] is None or not same(beside(fresh, label), expected):
                yield f"{edit.name}: {key} should be {expected}, and LibreOffice gets {beside(fresh, label)}"
        # What LibreOffice saved must still be known as ours.
        again = scratch / f"{edit.name}-again.xlsx"
        run = subprocess.run([program, "annotate", fresh, "-o", again], capture_output=True, text=True, check=False)
        grown = count_on_first_sheet(again) - count_on_first_sheet(fresh) if run.returncode == 0 else None
        if grown is None or (grown > 0) != edit.needs_new_columns:
            yield f"{edit.name}: annotating it again added {grown} formulas: {run.stdout}{run.stderr}"
    print(f"{len(EDITS)} edited workbooks recalculated")


def new_errors(outputs: list[Path], validator: str) -> Iterator[str]:
    def errors(path: Path | None) -> Counter[str]:
        if path is None:
            return Counter()
        run = subprocess.run([validator, path], capture_output=True, text=True, check=False)
        return Counter(error["description"] for error in json.loads(run.stdout)["errors"])

    def added(output: Path) -> list[str]:
        found = errors(output)
        return [f"{output.name}: {error}" for error in (found - errors(input_of(output)) if found else found)]

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for problems in pool.map(added, outputs):
            yield from problems
    print(f"{len(outputs)} workbooks validated")


def main(program: str, kept: str, validator: str) -> int:
    warnings.simplefilter("ignore")
    by_content = {path.read_bytes(): path for path in sorted(Path(kept).glob("*.out.*"))}
    outputs = sorted(by_content.values())
    with tempfile.TemporaryDirectory() as scratch:
        checks: list[Callable[[], Iterator[str]]] = [
            lambda: cached_values(outputs, Path(scratch)),
            lambda: edited_values(program, Path(scratch)),
            lambda: new_errors(outputs, validator),
        ]
        problems = [problem for check in checks for problem in check()]
    print("\n".join(problems) or "no problem found")
    return int(bool(problems))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
