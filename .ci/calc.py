"""LibreOffice Calc, driven as a user would drive it."""

import os
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import uno

ERROR = None


def properties(**values: object) -> tuple[Any, ...]:
    return tuple(
        uno.createUnoStruct("com.sun.star.beans.PropertyValue", key, 0, value, 0) for key, value in values.items()
    )


@contextmanager
def desktop(scratch: Path) -> Iterator[Any]:
    pipe = f"pipe,name=sparesheet{os.getpid()};urp;"
    profile = f"-env:UserInstallation={(scratch / 'profile').as_uri()}"
    with subprocess.Popen(["soffice", profile, "--headless", "--norestore", f"--accept={pipe}"]) as office:
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        context, deadline = None, time.monotonic() + 120
        while context is None and time.monotonic() < deadline:
            time.sleep(0.5)
            with suppress(uno.getClass("com.sun.star.connection.NoConnectException")):
                context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
        if context is None:
            office.kill()
            raise TimeoutError("LibreOffice did not start")
        root = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        try:
            yield root
        finally:
            with suppress(uno.getClass("com.sun.star.lang.DisposedException")):
                root.terminate()


def opened(root: Any, path: Path | None) -> Any:
    url = path.as_uri() if path else "private:factory/scalc"
    book = root.loadComponentFromURL(url, "_blank", 0, properties(Hidden=True))
    book.calculateAll()
    return book


def save(book: Any, path: Path) -> None:
    book.storeToURL(path.as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))


def values(sheet: Any) -> list[list[Any]]:
    """From A1 on. An empty cell is an empty text, and an error is ERROR."""
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.RangeAddress
    return [list(row) for row in sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow).DataArray]


def type_row(sheet: Any, row: int, cells: list[Any], first: int = 0) -> None:
    for col, value in enumerate(cells, first):
        cell = sheet.getCellByPosition(col, row)
        if not isinstance(value, str):
            cell.Value = value
        elif value.startswith("="):
            cell.Formula = value
        elif value:
            cell.String = value


def block(book: Any, sheet: Any, header: int) -> Any:
    """What the sort and filter buttons take: the autofilter's columns if there is one, and the rows down to a gap."""
    cursor = sheet.createCursorByRange(sheet.getCellByPosition(0, header))
    cursor.collapseToCurrentRegion()
    region, index = cursor.RangeAddress, sheet.RangeAddress.Sheet
    ranges = book.getPropertyValue("UnnamedDatabaseRanges")
    last = region.EndColumn
    if ranges.hasByTable(index) and (filtered := ranges.getByTable(index)).AutoFilter:
        last = filtered.DataArea.EndColumn if filtered.DataArea.StartRow == header else last
    return sheet.getCellRangeByPosition(0, region.StartRow, last, region.EndRow)


def sort(cells: Any, col: int, ascending: bool) -> None:
    field = uno.createUnoStruct("com.sun.star.table.TableSortField")
    field.Field, field.IsAscending = col, ascending
    cells.sort(properties(SortFields=uno.Any("[]com.sun.star.table.TableSortField", (field,)), ContainsHeader=True))


def keep_above(cells: Any, col: int, least: float | None) -> None:
    """Filters the rows, or shows them all again."""
    field = uno.createUnoStruct("com.sun.star.sheet.TableFilterField")
    field.Field, field.IsNumeric, field.NumericValue = col, True, least or 0
    field.Operator = uno.Enum("com.sun.star.sheet.FilterOperator", "GREATER")
    descriptor = cells.createFilterDescriptor(True)
    descriptor.ContainsHeader, descriptor.FilterFields = True, () if least is None else (field,)
    cells.filter(descriptor)


def add_autofilter(book: Any, cells: Any) -> None:
    book.getPropertyValue("UnnamedDatabaseRanges").setByTable(cells.RangeAddress)
    book.getPropertyValue("UnnamedDatabaseRanges").getByTable(cells.RangeAddress.Sheet).AutoFilter = True
