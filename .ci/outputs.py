"""Compares what two builds of sparesheet gave. Their mathematical libraries may differ in the last digits."""

import math
from pathlib import Path
from typing import Any

import openpyxl

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = sorted(path for path in (ROOT / "workbooks").glob("*.xlsx") if ".annotated" not in path.name)
OTHER_FORMATS = sorted(
    next(path for path in sorted((ROOT / "tests").rglob(f"*.{kind}")) if path.parent.name in ("samples", "cases"))
    for kind in ("xls", "ods", "csv")
)


def assert_same(ours: Any, theirs: Any, where: object) -> None:
    if isinstance(ours, dict) and isinstance(theirs, dict):
        assert ours.keys() == theirs.keys(), (where, ours.keys() ^ theirs.keys())
        for key in ours:
            assert_same(ours[key], theirs[key], f"{where} {key}")
    elif isinstance(ours, list) and isinstance(theirs, list):
        assert_same(dict(enumerate(ours)), dict(enumerate(theirs)), where)
    elif isinstance(ours, float) and isinstance(theirs, int | float):
        assert math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-13), (where, ours, theirs)
    else:
        assert ours == theirs, (where, ours, theirs)


def content(path: Path) -> dict[str, Any]:
    """Every formula and every value of a workbook."""
    cells: dict[str, Any] = {}
    for what, are_values in (("formula", False), ("value", True)):
        for sheet in openpyxl.load_workbook(path, data_only=are_values).worksheets:
            used = (cell for row in sheet.iter_rows() for cell in row if cell.value is not None)
            cells |= {f"{what} of {sheet.title}!{cell.coordinate}": cell.value for cell in used}
    assert cells, path
    return cells


def assert_same_workbook(ours: Path, theirs: Path) -> None:
    assert_same(content(ours), content(theirs), ours.name)
