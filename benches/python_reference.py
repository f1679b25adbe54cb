"""The script that an engineer would write instead: openpyxl load, scipy, save.

Usage: python_reference.py OUTPUT_FOLDER WORKBOOK...
It knows where the benchmark's columns are, so it has nothing to recognise, audit or summarise.
"""

import sys
from pathlib import Path

import numpy as np
import openpyxl
from scipy.stats import poisson

FIRST_ROW = 5


def annotate(source: Path, target: Path) -> None:
    book = openpyxl.load_workbook(source)
    sheet = book.worksheets[0]
    fleet = sheet["B1"].value
    table = np.array(list(sheet.iter_rows(min_row=FIRST_ROW, min_col=2, max_col=7, values_only=True)), dtype=float)
    n, mtbf, mdt, tat, stock, price = table.T
    sure = poisson.cdf(stock, fleet * n * tat / mtbf)
    availability = (mtbf / n) / (mtbf / n + mdt + (1 - sure) * tat)
    for col, heading in enumerate(["1-p", "Availability", "Cost"], 8):
        sheet.cell(FIRST_ROW - 1, col, heading)
    for row in range(FIRST_ROW, FIRST_ROW + len(table)):
        sheet.cell(row, 8, f"=POISSON(F{row},$B$1*B{row}*E{row}/C{row},TRUE)")
        sheet.cell(row, 9, f"=(C{row}/B{row})/(C{row}/B{row}+D{row}+(1-H{row})*E{row})")
        sheet.cell(row, 10, f"=F{row}*G{row}")
    for col, total in enumerate([1 - sure.prod(), availability.prod(), (stock * price).sum()], 8):
        sheet.cell(FIRST_ROW + len(table), col, total)
    book.save(target)


if __name__ == "__main__":
    for name in sys.argv[2:]:
        annotate(Path(name), Path(sys.argv[1], Path(name).name))
