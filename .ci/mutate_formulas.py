"""Measures the audit on right sheets, and on copies with one formula changed blindly.

Usage: mutate_formulas.py SPARESHEET SHEETS [SEED [KEEP]]

SHEETS is a folder of workbooks written as text: `## Name` starts a sheet, `#name N=A!$B$2` defines a name, a line is a
row, `|` parts its cells, and `@` gives a cell's number format. LibreOffice calculates every workbook, and so says which
changes move a value. The workbooks stay in the folder KEEP, if there is one.
"""

import json
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

import openpyxl
from openpyxl.formula import Tokenizer
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.workbook.defined_name import DefinedName

from check_workbooks import recalculated, same

CHANGES_A_SHEET = 24
# The share that must be named at their cell with no other error. A fall below it is a regression.
FLOOR = 0.85
CELL = re.compile(r"(\$?)([A-Z]{1,2})(\$?)(\d+)$")


@dataclass
class Mutant:
    source: str
    sheet: str
    cell: str
    kind: str
    content: Any
    path: Path


def built(text: str) -> Any:
    book = openpyxl.Workbook()
    book.remove(book.active)
    for line in text.splitlines():
        if line.startswith("## "):
            sheet, row = book.create_sheet(line[3:].strip()), 0
        elif line.startswith("#name "):
            name, _, formula = line[6:].partition("=")
            book.defined_names[name] = DefinedName(name, attr_text=formula)
        else:
            row += 1
            for col, typed in enumerate(line.split("|"), 1):
                content, _, code = typed.partition("@")
                is_number = re.fullmatch(r"-?\d+\.?\d*([eE][-+]?\d+)?", content)
                stored = re.sub(r"\b([A-Z]+\.(?:DIST|INV|S\.INV|INV\.RT)\()", r"_xlfn.\1", content)
                cell = sheet.cell(row, col, float(content) if is_number else stored or None)
                cell.number_format = code or "General"
    return book


def shifted(reference: str, rows: int, cols: int) -> str | None:
    """With its last corner moved."""
    match = CELL.search(reference)
    if not match:
        return None
    col, row = range_boundaries(match[2] + match[4])[:2]
    if min(row + rows, col + cols) < 1:
        return None
    return f"{reference[: match.start()]}{match[1]}{get_column_letter(col + cols)}{match[3]}{row + rows}"


def changes(formula: str, random: Random) -> Iterator[tuple[str, str]]:
    """Each sort of change that the formula allows, at every place where it does."""
    tokens = Tokenizer(formula).items
    texts = [token.value for token in tokens]

    def replaced(first: int, last: int, new: str) -> str:
        return "=" + "".join([*texts[:first], new, *texts[last + 1 :]])

    for index, token in enumerate(tokens):
        text, new = token.value, None
        if token.type == token.OP_IN and text in "+-*/":
            yield "operator", replaced(index, index, random.choice([other for other in "+-*/" if other != text]))
            if text in "*/" and tokens[index + 1].type == token.OPERAND:
                yield "dropped factor", replaced(index, index + 1, "")
        elif token.subtype == token.NUMBER:
            number = float(text)
            yield "constant", replaced(index, index, f"{random.choice([number * 10, number + 1, number / 2]):g}")
        elif token.subtype == token.RANGE and ":" in text:
            first, last = text.split(":")
            ends = [(first, shifted(last, -1, 0)), (shifted(first, 1, 0), last)]
            start, end = random.choice(ends)
            if start and end:
                yield "range's end", replaced(index, index, f"{start}:{end}")
        elif token.subtype == token.RANGE:
            new = shifted(text, *random.choice([(1, 0), (-1, 0), (0, 1), (0, -1)]))
        if new:
            yield "reference", replaced(index, index, new)


def mutants(source: Path, values: Any, random: Random, folder: Path) -> Iterator[Mutant]:
    text = source.read_text()
    cells = [cell for sheet in built(text) for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]
    for number in range(CHANGES_A_SHEET):
        cell = random.choice(cells)
        options: list[tuple[str, Any]] = list(changes(cell.value, random))
        value = values[cell.parent.title][cell.coordinate].value
        if isinstance(value, int | float) and not isinstance(value, bool):
            options.append(("pasted value", float(f"{value * random.choice([0.8, 0.97]):.6g}")))
        if not options:
            continue
        kind = random.choice(sorted({kind for kind, _ in options}))
        content = random.choice([content for other, content in options if other == kind])
        book, path = built(text), folder / f"{source.stem}-{number}.xlsx"
        book[cell.parent.title][cell.coordinate] = content
        book.save(path)
        yield Mutant(source.stem, cell.parent.title, cell.coordinate, kind, content, path)


def errors(program: str, paths: list[Path]) -> list[set[tuple[str, str]]]:
    run = subprocess.run([program, "audit", "--format", "json", *paths], capture_output=True, check=False)
    files = {Path(file["input"]).name: file for file in json.loads(run.stdout)["files"]}
    findings = (files[path.name]["findings"] for path in paths)
    return [{(one["sheet"], one["cell"]) for one in each if one["severity"] == "error"} for each in findings]


def prepare(sheets: Path, seed: int, folder: Path) -> None:
    sources, random = sorted(sheets.glob("*.txt")), Random(seed)
    load: Callable[[Path], Any] = lambda path: openpyxl.load_workbook(path, data_only=True)  # noqa: E731
    for source in sources:
        built(source.read_text()).save(folder / f"{source.stem}.xlsx")
    right = recalculated([folder / f"{source.stem}.xlsx" for source in sources], folder)
    values = {path.stem: load(path) for path in right}
    made = [mutant for source in sources for mutant in mutants(source, values[source.stem], random, folder)]
    moved = [
        [path.name, mutant.sheet, mutant.cell, mutant.kind, mutant.content]
        for mutant, path in zip(made, recalculated([mutant.path for mutant in made], folder), strict=True)
        if not same(*(book[mutant.sheet][mutant.cell].value for book in (load(path), values[mutant.source])))
    ]
    (folder / "list.json").write_text(json.dumps([[path.name for path in right], moved]))


def measure(program: str, folder: Path) -> bool:
    right, moved = json.loads((folder / "list.json").read_text())
    calculated = folder / "recalculated"
    false = {
        name: found
        for name, found in zip(right, errors(program, [calculated / name for name in right]), strict=True)
        if found
    }
    total, named = Counter[str](), Counter[str]()
    found = errors(program, [calculated / name for name, *_ in moved])
    for (name, sheet, cell, kind, content), cells in zip(moved, found, strict=True):
        total[kind] += 1
        named[kind] += cells == {(sheet, cell)}
        if cells != {(sheet, cell)}:
            print(f"missed: {name} {sheet}!{cell} {content} {sorted(cells)[:3]}", file=sys.stderr)
    for kind in sorted(total):
        print(f"{kind}: {named[kind]} of {total[kind]}")
    share = named.total() / total.total()
    print(f"{named.total()} of {total.total()} changes named at their cell with no other error ({share:.1%})")
    print(f"{len(false)} of {len(right)} right sheets have an error {false or ''}")
    return share >= FLOOR and not false


def main(program: str, sheets: str, seed: str = "0", keep: str = "") -> int:
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(keep or scratch).resolve()
        folder.mkdir(exist_ok=True)
        if not (folder / "list.json").exists():
            prepare(Path(sheets), int(seed), folder)
        return int(not measure(program, folder))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
