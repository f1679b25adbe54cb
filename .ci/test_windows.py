"""Runs target/dist/sparesheet.exe under Wine, and holds it to the program that $SPARESHEET names."""

import json
import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

from outputs import EXAMPLES, OTHER_FORMATS, ROOT, assert_same, assert_same_workbook, content

EXE = ROOT / "target" / "dist" / "sparesheet.exe"
STOCK = ROOT / "workbooks" / "stock.xlsx"
# Windows 10 has this DLL, and Wine 8 does not.
RANDOM_BYTES = """int SystemFunction036(void *, unsigned long);
__declspec(dllexport) int ProcessPrng(void *bytes, unsigned long long count) {
    return SystemFunction036(bytes, count) & 1;
}"""
# Opens a file as Excel does, so that others may only read it, until its standard input ends.
HOLDER = """#include <stdio.h>
#include <windows.h>
int main(int count, char **arguments) {
    HANDLE file = CreateFileA(arguments[1], GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ, 0, OPEN_EXISTING, 0, 0);
    puts(file == INVALID_HANDLE_VALUE ? "failed" : "held");
    fflush(stdout);
    return getchar() != EOF;
}"""

Run = Callable[..., subprocess.CompletedProcess[str]]


@pytest.fixture(scope="module")
def home(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    """A folder with the program alone, but for what Wine lacks and the holder of files."""
    home = tmp_path_factory.mktemp("wine")
    shutil.copy(EXE, home)
    for source, output in ((RANDOM_BYTES, ["-shared", "-o", "bcryptprimitives.dll"]), (HOLDER, ["-o", "holder.exe"])):
        subprocess.run(["x86_64-w64-mingw32-gcc", "-xc", "-", *output], input=source.encode(), cwd=home, check=True)
    settings = {"WINEPREFIX": str(home / "prefix"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml="}
    with pytest.MonkeyPatch.context() as patch:
        for name, value in {**settings, "LC_ALL": "C.UTF-8"}.items():
            patch.setenv(name, value)
        (home / "prefix").mkdir()
        # Left running, its services spare each command their start, and hold none of its pipes.
        subprocess.run(["wineserver", "--persistent"], check=True)
        subprocess.run(["wineboot", "--init"], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        yield home
        subprocess.run(["wineserver", "--kill"], check=False)


@pytest.fixture
def exe(home: Path, tmp_path: Path) -> Run:
    def run(*arguments: object, folder: Path = tmp_path) -> subprocess.CompletedProcess[str]:
        command = ["wine", str(home / EXE.name), *map(str, arguments)]
        return subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", check=False
        )

    return run


def files(run: subprocess.CompletedProcess[str]) -> Any:
    assert run.stdout, run
    return json.loads(run.stdout)["files"]


def test_it_needs_only_what_windows_has() -> None:
    headers = subprocess.run(["x86_64-w64-mingw32-objdump", "-p", EXE], capture_output=True, text=True, check=True)
    needed = {name.lower() for name in re.findall(r"DLL Name: (?!api-ms-win-core-)(\S+)\.dll", headers.stdout)}
    assert "kernel32" in needed
    assert needed <= {"advapi32", "bcryptprimitives", "kernel32", "msvcrt", "ntdll", "userenv", "ws2_32"}


@pytest.mark.parametrize(
    ("command", "example"), [*(("annotate", path) for path in EXAMPLES + OTHER_FORMATS), ("optimize", STOCK)]
)
def test_an_example_gives_the_programs_results(exe: Run, tmp_path: Path, command: str, example: Path) -> None:
    shutil.copy(example, tmp_path)
    arguments = [command, example.name, "--format=json", "-o", "out.xlsx"]
    theirs = subprocess.run(
        [os.environ["SPARESHEET"], *arguments], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    (tmp_path / "out.xlsx").rename(tmp_path / "theirs.xlsx")
    ours = exe(*arguments)
    assert ours.returncode == theirs.returncode
    assert_same(files(ours), files(theirs), example.name)
    assert_same_workbook(tmp_path / "out.xlsx", tmp_path / "theirs.xlsx")


def test_a_batch_takes_wildcards_accents_and_spaces(exe: Run, tmp_path: Path) -> None:
    folder = tmp_path / "Données [2024] d'été"
    folder.mkdir()
    for name in ("pièces n°1.xlsx", "STOCK œ 在庫.XLSX", "~$pièces n°1.xlsx", "autre.xls"):
        shutil.copy(STOCK, folder / name)
    done = exe(f"{folder.name}\\*.xlsx", "-o", "résultats finaux\\", "--summary", "résultats finaux\\index é.xlsx")
    assert done.returncode == 0 and "pièces n°1.xlsx" in done.stdout, done
    written = sorted(path.name for path in (tmp_path / "résultats finaux").iterdir())
    assert written == ["STOCK œ 在庫.annotated.xlsx", "index é.xlsx", "pièces n°1.annotated.xlsx"]
    assert f"{folder.name}\\pièces n°1.xlsx" in content(tmp_path / "résultats finaux" / "index é.xlsx").values()


def test_an_input_is_not_replaced_under_another_case(exe: Run, tmp_path: Path) -> None:
    shutil.copy(STOCK, tmp_path)
    assert exe("stock.xlsx", "-o", "STOCK.XLSX", "--force").returncode == 2
    assert (tmp_path / "stock.xlsx").read_bytes() == STOCK.read_bytes()


def test_an_output_that_is_held_open_is_kept_and_the_rest_go_on(exe: Run, home: Path, tmp_path: Path) -> None:
    for name in ("a.xlsx", "b.xlsx"):
        shutil.copy(STOCK, tmp_path / name)
    (held := tmp_path / "a.annotated.xlsx").write_bytes(b"open in Excel")
    pipe = subprocess.PIPE
    with subprocess.Popen(["wine", home / "holder.exe", held.name], cwd=tmp_path, stdin=pipe, stdout=pipe) as holder:
        assert holder.stdout and holder.stdout.readline().strip() == b"held"
        done = exe("*.xlsx", "--force", "--format=json", "--lang=en")
    first, second = files(done)
    assert done.returncode == 2 and "open" in first["error"] and "a.annotated.xlsx" in first["error"], first["error"]
    assert held.read_bytes() == b"open in Excel" and second["output"] == "b.annotated.xlsx"
    assert not list(tmp_path.glob("*.tmp"))
    assert exe("a.xlsx", "--force").returncode == 0 and content(held)


def test_paths_may_pass_260_characters(exe: Run, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    # Wine takes a long path in any form, where Windows wants it to start with \\?\. Its trace shows which it was given.
    monkeypatch.setenv("WINEDEBUG", "-all,trace+file")
    relative = Path(*(f"dossier très long {number} " + "x" * 50 for number in range(5)))
    (tmp_path / relative).mkdir(parents=True)
    shutil.copy(STOCK, tmp_path / relative)
    long = str(relative).replace("/", "\\")
    absolute = "Z:" + str(tmp_path / relative).replace("/", "\\")
    for arguments, output in [
        ([f"{long}\\stock.xlsx"], "stock.annotated.xlsx"),
        ([f"{absolute}\\stock.xlsx", "--force"], "stock.annotated.xlsx"),
        ([f"{long}\\*.xlsx", "-o", f"{long}\\new\\"], "new/stock.annotated.xlsx"),
        ([relative.parts[0], "--force", "--summary", f"{long}\\index.xlsx"], "index.xlsx"),
        (["template", "spares", "-o", long], "spares.xlsx"),
    ]:
        done = exe(*arguments)
        assert done.returncode == 0, done.stdout
        assert content(tmp_path / relative / output)
        moves = re.findall(r'MoveFileWithProgressW \(L"(.{7}).*?,\s*L"(.{7})', done.stderr)
        assert moves and {start for move in moves for start in move} == {r"\\\\?\\"}, moves
