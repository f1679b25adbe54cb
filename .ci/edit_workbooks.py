"""Has LibreOffice work in annotated workbooks, annotates them again between edits, and checks the four promises.

Usage: edit_workbooks.py SPARESHEET [SEQUENCES [FIRST_SEED]], with a Python that has LibreOffice's module `uno`.
"""

import json
import math
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from random import Random
from typing import Any

import calc
from kinds import KINDS, Kind, Results, Tables

STEPS = 14
EDITS = ["sort", "filter", "insert", "delete", "append", "copy", "rename", "type", "write"]


class BrokenPromiseError(Exception):
    pass


def expect(holds: bool, promise: int, what: str) -> None:
    if not holds:
        raise BrokenPromiseError(f"promise {promise}: {what}")


def is_near(value: Any, right: float) -> bool:
    return isinstance(value, float) and math.isclose(value, right, rel_tol=1e-9, abs_tol=1e-12)


class Sequence:
    """One workbook, and what is known of what its user did."""

    def __init__(self, root: Any, program: str, path: Path, kind: Kind, seed: int) -> None:
        self.root, self.program, self.path, self.kind, self.random = root, program, path, kind, Random(seed)
        self.book, self.counts, self.last_number = calc.opened(root, None), Counter[str](), 10
        self.sheets = ["Data"]
        # The table of each defined name, and the inputs that each sheet with fixed values was made from.
        self.names: dict[str, int] = {}
        self.pages: dict[str, tuple[int, list[list[str]]]] = {}
        self.notes: list[str] = []
        self.given: set[str] = set()
        self.reshaped: set[str] = set()
        self.is_filtered = False
        self.fill(seed)

    def fill(self, seed: int) -> None:
        sheet, row = self.book.Sheets[0], 0
        sheet.Name = "Data"
        for parameter in self.kind.parameters:
            calc.type_row(sheet, row, parameter)
            row += 1
        # Some leave room for the totals above the table, and some do not.
        row += [1, 5, 2][seed % 3]
        for headings, rows in zip(self.kind.headings, self.kind.rows(self.random), strict=True):
            for cells in [headings, *rows]:
                calc.type_row(sheet, row, cells)
                row += 1
            row += STEPS + 3
        if seed % 2:
            calc.add_autofilter(self.book, calc.block(self.book, sheet, self.header(0, 0)))
        self.book.Sheets.insertNewByName("Bid", 1)
        ranges = ["B:B", "G:G", "O1:P300"] + ["H:H", "D1:D2"] * (seed % 4 == 0)
        formulas = [f"=SUM($Data.{cells})" for cells in ranges]
        calc.type_row(self.book.Sheets["Bid"], 0, formulas if len(self.kind.headings[0]) > 3 else formulas[::2])

    def sheet(self, copy: int) -> Any:
        return self.book.Sheets[self.sheets[copy]]

    def header(self, copy: int, table: int) -> int:
        headings = self.kind.headings[table]
        return next(n for n, row in enumerate(calc.values(self.sheet(copy))) if row[: len(headings)] == headings)

    def tables(self, copy: int) -> Tables:
        values, tables = calc.values(self.sheet(copy)), []
        for top in (self.header(copy, table) for table in range(len(self.kind.headings))):
            end = next((n for n in range(top, len(values)) if values[n][0] == ""), len(values))
            tables.append([dict(zip(values[top], row, strict=True)) for row in values[top + 1 : end]])
        return tables

    def inputs(self, copy: int) -> list[list[str]]:
        pairs = zip(self.kind.headings, self.tables(copy), strict=True)
        return [sorted(str([row[heading] for heading in headings]) for row in rows) for headings, rows in pairs]

    def edit(self, edit: str) -> None:
        random, kind, copy = self.random, self.kind, self.random.randrange(len(self.sheets))
        sheet, top, rows = self.sheet(copy), self.header(copy, 0), self.tables(copy)[0]
        line, col = random.randrange(len(rows)), kind.headings[0].index(kind.typed)
        if self.is_filtered:
            calc.keep_above(calc.block(self.book, self.sheet(0), self.header(0, 0)), col, None)
            self.is_filtered = False
        self.last_number += 1
        match edit:
            case "sort":
                table = random.randrange(len(kind.headings))
                cells = calc.block(self.book, sheet, self.header(copy, table))
                calc.sort(cells, random.randrange(3), random.random() < 0.5)
            case "filter":
                least = sorted(row[kind.typed] for row in self.tables(0)[0])[1]
                calc.keep_above(calc.block(self.book, self.sheet(0), self.header(0, 0)), col, least)
                self.is_filtered = True
            case "insert" | "append":
                row = top + 1 + (random.choice([0, line, len(rows)]) if edit == "insert" else len(rows))
                if edit == "insert":
                    sheet.Rows.insertByIndex(row, 1)
                calc.type_row(sheet, row, kind.new_row(random, self.last_number))
            case "delete":
                # A condition names the first six units.
                free = [n for n, row in enumerate(rows) if row.get("No.", 99) > 6 and len(rows) > 3]
                if free:
                    sheet.Rows.removeByIndex(top + 1 + random.choice(free), 1)
            case "copy" if len(self.sheets) == 1:
                self.book.Sheets.copyByName(self.sheets[0], "Site B", 1)
                self.sheets.append("Site B")
            case "rename":
                self.rename(random.choice([self.sheets[copy], *self.pages]), f"L'option {self.last_number}")
            case "type" if len(kind.headings) > 1 and random.random() < 0.4:
                first = next(n for n, row in enumerate(self.tables(copy)[1]) if row["No."] == 1)
                condition = random.choice(["2/3(E1+E2+E3)", "E1*E2+E3"])
                calc.type_row(sheet, self.header(copy, 1) + 1 + first, [condition], 2)
            case "type":
                calc.type_row(sheet, top + 1 + line, [rows[line][kind.typed] + random.randint(1, 9)], col)
            case "write":
                self.write(f"Seen {self.last_number}.")
        self.reshaped |= set(self.pages) if edit in ("insert", "append", "delete") else set()
        self.book.calculateAll()

    def rename(self, old: str, new: str) -> None:
        self.book.Sheets[old].Name = new
        self.sheets = [new if name == old else name for name in self.sheets]
        if old in self.pages:
            self.pages[new] = self.pages.pop(old)
            self.given = self.given - {old} | {new}
            self.reshaped |= {new} if old in self.reshaped else set()

    def write(self, note: str) -> None:
        """In an empty cell of a sheet of ours, or after what one of its cells says."""
        name = self.random.choice([*self.pages, *self.summaries()])
        cell = self.book.Sheets[name].getCellByPosition(*self.random.choice([(0, 0), (3, 200 + self.last_number)]))
        cell.String += " " + note
        self.notes.append(note)
        self.given.add(name)

    def summaries(self) -> list[str]:
        return [name for name in self.book.Sheets.ElementNames if name.startswith("Summary")]

    def users_values(self) -> list[Any]:
        return [calc.values(self.book.Sheets["Bid"])[0], *(self.inputs(copy) for copy in range(len(self.sheets)))]

    def addresses(self) -> dict[str, str]:
        return {name: self.book.NamedRanges[name].ReferredCells.AbsoluteName for name in self.names}

    def annotate(self, command: str) -> None:
        values, addresses = self.users_values(), self.addresses()
        outdated = [name for name, (copy, inputs) in self.pages.items() if inputs != self.inputs(copy)]
        calc.save(self.book, self.path)
        self.book.close(True)
        output = self.path.with_suffix(".out.xlsx")
        arguments = [command, self.path, "-o", output, "--force", "--format=json", "--runs=50"]
        run = subprocess.run([self.program, *map(str, arguments)], capture_output=True, text=True, check=False)
        findings = json.loads(run.stdout)["files"][0]["findings"]
        self.book = calc.opened(self.root, output)
        expect(run.returncode == 0, 3, str([one for one in findings if one["severity"] == "error"]) + run.stderr)
        expect(self.users_values() == values, 1, f"{values} became {self.users_values()}")
        expect(self.addresses() == addresses, 2, f"{addresses} became {self.addresses()}")
        reported = str([one["message"] for one in findings if one["rule"] == "inputs-changed"])
        expect(all(name in reported for name in outdated), 3, f"{outdated} are out of date, unreported")
        self.learn(command)

    def learn(self, command: str) -> None:
        """Finds the pages that the run made, and links to the totals that it named, by name and by address."""
        current = [name for name in self.book.Sheets.ElementNames if name not in self.given]
        expect(len(set(current) & set(self.summaries())) == 1, 4, f"an untouched summary was not reused: {current}")
        pages = [name for name in current if name.startswith(self.kind.page)]
        if command == "optimize" or self.kind.page != "Optimum":
            expect(len(pages) == len(self.sheets), 4, f"an untouched page was not reused: {pages}")
            for page in pages:
                formulas = str(self.book.Sheets[page].getCellRangeByPosition(0, 0, 40, 60).FormulaArray)
                copy = int(any(name.split("'")[-1] in formulas for name in self.sheets[1:]))
                self.pages[page] = (copy, self.inputs(copy))
                self.reshaped.discard(page)
        totals = tuple(self.results(0).totals)
        for name in self.book.NamedRanges.ElementNames:
            if name.startswith(totals) and name not in self.names:
                self.names[name] = int(name not in totals)
                address = self.book.NamedRanges[name].ReferredCells.AbsoluteName
                calc.type_row(self.book.Sheets["Bid"], len(self.names), [f"={name}", f"={address}"])
        expect(len(self.names) == len(totals) * len(self.sheets), 2, f"the totals are named {list(self.names)}")
        self.book.calculateAll()

    def results(self, copy: int) -> Results:
        return self.kind.results(self.tables(copy))

    def check(self, is_fresh: bool) -> None:
        results, links = [self.results(copy) for copy in range(len(self.sheets))], calc.values(self.book.Sheets["Bid"])
        for (name, copy), link in zip(self.names.items(), links[1:], strict=True):
            right = next(value for total, value in results[copy].totals.items() if name.startswith(total))
            for value in link[:2]:
                self.compare(value, right, is_fresh, f"a link to {name}")
        for copy in range(len(self.sheets)):
            for row in (row for rows in self.tables(copy) for row in rows if self.kind.key != "Machine"):
                self.compare_row(row, results[copy].rows[row.get(self.kind.key) or row["Function"]], is_fresh)
        for name, (copy, inputs) in self.pages.items():
            values = calc.values(self.book.Sheets[name])
            is_current = inputs == self.inputs(copy)
            # A row that came and went may leave the flag up.
            is_up = values[1][0].startswith("⚠")
            expect(is_up != is_current or is_up and name in self.reshaped, 3, f"{name} says: {values[1][0]}")
            self.counts["flags raised"] += not is_current
            self.check_page(values, results[copy], not is_up and is_fresh and name not in self.given)
        everything = str([calc.values(sheet) for sheet in self.book.Sheets])
        expect(all(note in everything for note in self.notes), 4, f"one of {self.notes} is lost")

    def check_page(self, values: list[list[Any]], results: Results, is_fresh: bool) -> None:
        headings: list[Any] = []
        for cells in values:
            if cells[0] in (self.kind.key, "Function", "Equipment"):
                headings = cells[: (cells + [""]).index("")]
            elif cells[0] in results.rows and headings:
                row, right = dict(zip(headings, cells, strict=False)), dict(results.rows[cells[0]])
                if "Unit cost" in right:
                    right = {"Current s": right["Current s"], "Cost": cells[2] * right["Unit cost"]}
                self.compare_row(row, right, is_fresh)

    def compare_row(self, row: dict[str, Any], right: dict[str, float], is_fresh: bool) -> None:
        for heading in right.keys() & row.keys():
            self.compare(
                calc.ERROR if row[heading] == "" else row[heading], right[heading], is_fresh, f"{heading} of {row}"
            )

    def compare(self, value: Any, right: float, is_fresh: bool, what: str) -> None:
        is_stale = value is calc.ERROR and not is_fresh
        expect(is_stale or is_near(value, right), 3, f"{what} is {value}, and should be {right}")
        self.counts["cells visibly stale" if is_stale else "cells right"] += 1

    def play(self, story: list[str]) -> None:
        edits = EDITS + self.random.choices(EDITS, k=STEPS - len(EDITS))
        self.random.shuffle(edits)
        for step, edit in enumerate([*edits, None]):
            if step == 0 or edit is None or self.random.random() < 0.5:
                story.append(self.kind.commands[0] if step == 0 else self.random.choice(self.kind.commands))
                self.annotate(story[-1])
                self.check(is_fresh=True)
                self.counts["runs"] += 1
            if edit:
                story.append(edit)
                self.edit(edit)
                self.check(is_fresh=False)
                self.counts["edits"] += 1


def main(program: str, sequences: str = "4", first_seed: str = "0") -> int:
    counts, problems = Counter[str](), []
    with tempfile.TemporaryDirectory() as scratch, calc.desktop(Path(scratch)) as root:
        for name, kind in KINDS.items():
            for seed in range(int(first_seed), int(first_seed) + int(sequences)):
                story: list[str] = []
                sequence = Sequence(root, program, Path(scratch) / f"{name}-{seed}.xlsx", kind, seed)
                try:
                    sequence.play(story)
                except BrokenPromiseError as error:
                    problems.append(f"{name}, seed {seed}, after {', '.join(story)}: {error}")
                    calc.save(sequence.book, Path(tempfile.gettempdir()) / f"broken-{name}-{seed}.xlsx")
                sequence.book.close(True)
                counts += sequence.counts
    print(", ".join(f"{count} {what}" for what, count in sorted(counts.items())))
    print("\n".join(problems) or "every promise held")
    return int(bool(problems))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
