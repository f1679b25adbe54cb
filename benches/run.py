"""Measures every speed goal as a ratio, in one run. Start it with `cargo bench`, or `cargo bench -- PART...`.

Each time is the best of a few runs of a whole command, by the clock. It needs Linux or macOS, the packages of
requirements.txt, LibreOffice for one line, and Chromium for the page.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

import highs
import network_reference
import workbooks

HERE = Path(__file__).resolve().parent
FIRST_RELEASE = "78c0a02"
THREADS = os.cpu_count() or 1
# Forked from this large process, a command would inherit its peak memory. A small one in between prevents that.
METER = """import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss, os.waitstatus_to_exitcode(status), file=sys.stderr)"""


class Measure(NamedTuple):
    seconds: float
    mebibytes: float
    stdout: bytes

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.mebibytes:.0f} MiB"


def measure(*command: object, runs: int = 5, status: int = 0) -> Measure:
    def once() -> Measure:
        run = subprocess.run([sys.executable, "-S", "-c", METER, *map(str, command)], capture_output=True, check=True)
        seconds, memory, code = run.stderr.split()[-3:]
        if int(code) != status:
            raise RuntimeError(f"{command} gave status {int(code)}: {run.stderr.decode()}")
        return Measure(float(seconds), int(memory) / (2**20 if sys.platform == "darwin" else 2**10), run.stdout)

    return min(once() for _ in range(runs))


def line(what: str, figures: str, ratio: str = "", goal: str = "", holds: bool | None = None) -> None:
    verdict = {None: "", True: "met", False: "**short**"}[holds]
    print(f"| {what} | {figures} | {ratio} | {goal} | {verdict} |", flush=True)


class Bench(NamedTuple):
    program: str
    floor: str
    scratch: Path

    def run(self, command: str, source: Path, *options: object, runs: int = 5, status: int = 0) -> Measure:
        output = [] if command == "audit" else ["-o", self.scratch / f"out-{source.name}", "--force"]
        return measure(self.program, command, source, *output, *options, runs=runs, status=status)

    def table(self, command: str, source: Path, *options: object) -> Any:
        report = self.run(command, source, "--format", "json", *options, runs=1).stdout
        return json.loads(report)["files"][0]["tables"][0]

    def script(self, *sources: Path, runs: int) -> Measure:
        (self.scratch / "script").mkdir(exist_ok=True)
        return measure(sys.executable, HERE / "python_reference.py", self.scratch / "script", *sources, runs=runs)


def annotate(bench: Bench) -> None:
    source = workbooks.plain(bench.scratch / "large.xlsx", 50_000)
    ours, script = bench.run("annotate", source, runs=9), bench.script(source, runs=3)
    speed, memory = script.seconds / ours.seconds, ours.mebibytes / script.mebibytes
    line("`annotate`, 50,000 rows", f"{ours}; the script {script}", f"{speed:.1f}× faster", "15×", speed >= 15)
    line("Its memory", "", f"{memory:.2f} of the script's", "under 0.5", memory < 0.5)
    floor = measure(bench.floor, "--floor", source, bench.scratch / "floor.xlsx")
    line("The floor", str(floor), f"`annotate` takes {ours.seconds / floor.seconds:.2f}×")
    if shutil.which("soffice"):
        # The script's output has no cached values, so LibreOffice must compute them.
        office = ["soffice", f"-env:UserInstallation={(bench.scratch / 'profile').as_uri()}", "--headless"]
        convert = ["--convert-to", "xlsx", "--outdir", bench.scratch / "office", bench.scratch / "script" / source.name]
        seconds = measure(*office, *convert, runs=2).seconds
        line("LibreOffice: load, recalculate, save", f"{seconds:.3g} s", f"{seconds / ours.seconds:.1f}× slower")


def scaling(bench: Bench) -> None:
    cases: list[tuple[str, str, Callable[[Path, int], Path], int]] = [
        ("`annotate`", "annotate", workbooks.plain, 0),
        ("`audit` of formulas", "audit", workbooks.with_formulas, 0),
        ("`audit`, an error on every row", "audit", workbooks.all_wrong, 1),
        ("`annotate`, an error on every row", "annotate", workbooks.all_wrong, 1),
        ("`annotate`, a failure log", "annotate", workbooks.failure_log, 0),
    ]
    largest = {}
    for what, command, make, status in cases:
        sources = [make(bench.scratch / f"rows-{size}.xlsx", size) for size in (5_000, 50_000)]
        small, large = (bench.run(command, source, status=status).seconds for source in sources)
        figures, ratio = f"{small:.3g} s, then {large:.3g} s", large / small
        line(f"5,000 to 50,000 rows: {what}", figures, f"{ratio:.1f}× the time", "at most 12×", ratio <= 12)
        largest[command, make] = large
    right, wrong = largest["audit", workbooks.with_formulas], largest["audit", workbooks.all_wrong]
    figures, ratio = f"{wrong:.3g} s; the right sheet {right:.3g} s", wrong / right
    line("`audit`, an error on each of 50,000 rows", figures, f"{ratio:.1f}× the time", "at most 2×", ratio <= 2)


def records(bench: Bench) -> None:
    cases: list[tuple[str, Callable[[Path, int], Path]]] = [
        ("2,000 to 20,000 items, over 52 periods", lambda path, times: workbooks.history(path, 2_000 * times, 52)),
        ("52 to 520 periods, for 2,000 items", lambda path, times: workbooks.history(path, 2_000, 52 * times)),
        ("20,000 to 200,000 issues", lambda path, times: workbooks.issues(path, 20_000 * times)),
    ]
    for what, make in cases:
        sources = [make(bench.scratch / f"records-{times}.xlsx", times) for times in (1, 10)]
        small, large = (bench.run("annotate", source, "--item-confidence", "95%").seconds for source in sources)
        figures, ratio = f"{small:.3g} s, then {large:.3g} s", large / small
        line(f"`annotate`, {what}", figures, f"{ratio:.1f}× the time", "at most 12×", ratio <= 12)
    for size in (2_000, 20_000):
        source, asked = workbooks.history(bench.scratch / "lumpy.xlsx", size, 52), ["--max-risk", "5%"]
        lumpy, poisson = (
            bench.run("optimize", source, *asked, "--demand-law", law, runs=3).seconds
            for law in ("negative-binomial", "poisson")
        )
        gap, ratio = bench.table("optimize", source, *asked)["optimum"]["gap"], lumpy / poisson
        figures, holds = f"{lumpy:.3g} s, gap {gap:.2g}; Poisson {poisson:.3g} s", ratio <= 5 and gap <= 1e-4
        line(f"`optimize`, {size:,} items, negative binomial", figures, f"{ratio:.1f}× the time", "at most 5×", holds)


def logs(bench: Bench) -> None:
    sources = [workbooks.raw_log(bench.scratch / f"log-{size}.xlsx", size) for size in (20_000, 200_000)]
    for command in ("audit", "annotate"):
        small, large = (bench.run(command, source).seconds for source in sources)
        figures, ratio = f"{small:.3g} s, then {large:.3g} s", large / small
        what = f"`{command}`, a raw log, up to 200,000 rows and 2,000 machines"
        line(what, figures, f"{ratio:.1f}× the time", "at most 12×", ratio <= 12)


def weibull(bench: Bench) -> None:
    import weibull_reference as reference  # Slow to load, and needed here alone.

    for size, kinds in ((20_000, 200), (20_000, 1), (200_000, 1)):
        source = workbooks.lives(bench.scratch / "lives.csv", size, kinds)
        ours, table = bench.run("audit", source).seconds, bench.table("audit", source)
        theirs = {}
        for package in reference.PACKAGES:
            theirs[package], laws = min(reference.measure(package, source) for _ in range(2))
            for fit in table.get("groups", [{"name": "P0", **table["totals"]}]):
                pairs = zip(laws[fit["name"]], (fit["weibull_shape"], fit["weibull_scale"]), strict=True)
                if any(abs(one / other - 1) > 1e-3 for one, other in pairs):
                    raise RuntimeError(f"{package} fits {laws[fit['name']]} to {fit}")
        for package, warm in theirs.items():
            whole = measure(sys.executable, HERE / "weibull_reference.py", package, source, runs=2).seconds
            figures = f"{ours:.3g} s; {package} {whole:.3g} s, or {warm:.3g} s once loaded"
            what, ratios = (
                f"Weibull, {size:,} units, kinds: {kinds}",
                f"{whole / ours:.1f}× faster, or {warm / ours:.1f}×",
            )
            line(what, figures, ratios, "10×", whole >= 10 * ours)


def known_words(bench: Bench) -> None:
    for word in ("N", "Preventive", "Stock", "Lead time of order {}"):
        twin = "".join(letter if letter in " {}" else "z" for letter in word)
        sources = [workbooks.export(bench.scratch / f"words-{len(word)}{text[0]}.xlsx", text) for text in (word, twin)]
        known, unknown = (bench.run("audit", source).seconds for source in sources)
        figures, ratio = f"{known:.3g} s; its twin {unknown:.3g} s", known / unknown
        what = f"`audit`, 20,000 rows with columns of “{word.format(7)}”"
        line(what, figures, f"{ratio:.1f}× the time", "at most 3×", ratio <= 3)


def batch(bench: Bench) -> None:
    folder = bench.scratch / "many"
    folder.mkdir()
    sources = [workbooks.spares(folder / f"{seed}.xlsx", highs.generate("typical", 20, seed)) for seed in range(1000)]
    ours, script = bench.run("annotate", folder, runs=3).seconds, bench.script(*sources, runs=2).seconds
    ratio = script / ours
    line(
        "1,000 workbooks of 20 rows",
        f"{ours:.3g} s; the script {script:.3g} s",
        f"{ratio:.1f}× faster",
        "10×",
        ratio >= 10,
    )


def first_command(commit: str, clone: Path) -> float:
    """The seconds that the README's first command takes in a fresh clone, once the crates are downloaded."""
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", HERE.parent, clone], check=True)
    subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
    subprocess.run(["cargo", "fetch", "--quiet"], cwd=clone, check=True)
    command = re.findall("^cargo run.*", (clone / "README.md").read_text(encoding="utf-8"), re.MULTILINE)[0]
    own = {name: value for name, value in os.environ.items() if name != "CARGO_TARGET_DIR"}
    start = time.perf_counter()
    subprocess.run(shlex.split(command, comments=True), cwd=clone, env=own, check=True, capture_output=True)
    return time.perf_counter() - start


def first_release(bench: Bench) -> None:
    then, now = (first_command(commit, bench.scratch / commit) for commit in (FIRST_RELEASE, "HEAD"))
    figures, ratio = f"{now:.0f} s; the first release {then:.0f} s", now / then
    line(
        "The README's first command, from a clone", figures, f"{ratio:.2f} of the time", "at most 0.67", ratio <= 2 / 3
    )
    old = bench._replace(program=str(bench.scratch / FIRST_RELEASE / "target" / "release" / "sparesheet"))
    source = workbooks.plain(bench.scratch / "large.xlsx", 50_000)
    pairs = [(bench.run("annotate", source, runs=1), old.run("annotate", source, runs=1)) for _ in range(25)]
    ours, theirs = (min(runs) for runs in zip(*pairs, strict=True))
    figures, ratio = f"{ours}; the first release {theirs}", theirs.seconds / ours.seconds
    line("`annotate`, 50,000 rows, side by side", figures, f"{ratio:.2f}× faster", "1.5×", ratio >= 1.5)


def page(bench: Bench) -> None:
    sys.path.append(str(HERE.parent / ".ci"))
    import browser

    built = HERE.parent / "target" / "dist" / "sparesheet.html"
    if not built.exists():
        return line("The page", "not built: run `.ci/dist page`")
    source = workbooks.plain(bench.scratch / "rows.xlsx", 5_000)
    program, visits = bench.run("annotate", source, runs=9).seconds, []
    for _ in range(3):
        with browser.opened(built) as opened:
            # The time that a user takes to choose a file.
            opened.wait_for_timeout(2000)
            visits.append([browser.seconds_to_result(opened, source) for _ in range(3)])
    first, later = min(times[0] for times in visits), min(min(times[1:]) for times in visits)
    for what, seconds in (("its first file", first), ("a later file", later)):
        figures, ratio = f"{seconds:.3g} s; the program {program:.3g} s", seconds / program
        line(f"The page, 5,000 rows: {what}", figures, f"{ratio:.1f}× the time", "at most 4×", ratio <= 4)
    size = built.stat().st_size / 1e6
    line("Its size", f"{size:.1f} MB", "", "under 6 MB", size < 6)


def optimiser(bench: Bench) -> None:
    for kind in highs.KINDS:
        # On 2,000 large pipelines, HiGHS runs for many minutes in several gigabytes.
        size = 200 if kind == "large-pipelines" else 2_000
        case = highs.generate(kind, size)
        source = workbooks.spares(bench.scratch / "case.xlsx", case)
        ours, optimum, theirs = (
            bench.run("optimize", source),
            bench.table("optimize", source)["optimum"],
            highs.solve(case),
        )
        if not optimum["proven"] or abs(optimum["cost"] - theirs.cost) > 0.005:
            raise RuntimeError(f"{kind}: {optimum['cost']} against HiGHS's {theirs.cost}")
        figures, ratio = f"{ours.seconds:.3g} s; HiGHS {theirs.seconds:.3g} s", theirs.seconds / ours.seconds
        line(f"`optimize`, {size:,} items, {kind}", figures, f"{ratio:.0f}× faster", "20×", ratio >= 20)
    for kind in highs.KINDS:
        source = workbooks.spares(bench.scratch / "case.xlsx", highs.generate(kind, 100_000))
        ours = bench.run("optimize", source, "--format", "json", runs=1)
        gap = json.loads(ours.stdout)["files"][0]["tables"][0]["optimum"]["gap"]
        holds = gap <= 1e-4 and ours.mebibytes < 1024 and ours.seconds < 10
        line(f"`optimize`, 100,000 items, {kind}", str(ours), f"gap {gap:.2g}", "0.01 %, 10 s, 1 GiB", holds)


def networks(bench: Bench) -> None:
    case = network_reference.generate(200, 5)
    source, asked = workbooks.network(bench.scratch / "case.xlsx", case), ["--max-backorders", case.max_backorders]
    ours, optimum = bench.run("optimize", source, *asked).seconds, bench.table("optimize", source, *asked)["optimum"]
    cost, theirs = network_reference.solve(case)
    if not optimum["proven"] or abs(optimum["cost"] - cost) > 0.005:
        raise RuntimeError(f"a network: {optimum['cost']} against HiGHS's {cost}")
    figures, ratio = f"{ours:.3g} s; scipy and HiGHS {theirs:.3g} s", theirs / ours
    line("`optimize`, 200 items on 5 sites", figures, f"{ratio:.0f}× faster", "50×", ratio >= 50)
    case = network_reference.generate(10_000, 20)
    source = workbooks.network(bench.scratch / "case.xlsx", case)
    for option, target in (("--max-backorders", case.max_backorders), ("--availability", "95%")):
        large = bench.run("optimize", source, option, target, "--format", "json", runs=1)
        gap = json.loads(large.stdout)["files"][0]["tables"][0]["optimum"]["gap"]
        what, holds = f"`optimize {option}`, 10,000 items on 20 sites", gap <= 1e-4 and large.mebibytes < 2048
        line(what, str(large), f"gap {gap:.2g}", "0.01 % in the time limit, 2 GiB", holds)


def simulator(bench: Bench) -> None:
    import repyability_reference as reference  # Slow to load, and needed here alone.

    conditions = ["E1", "E2+E3", "2/3(E4+E5+E6)", "F1*F2*F3"]
    rates = list(reference.RATES.values())
    source = workbooks.system(bench.scratch / "system.xlsx", rates, conditions, reference.MISSION_HOURS)
    mean = bench.table("audit", source)["rows"][-1]["exact_mission"]
    for threads in sorted({1, THREADS}):
        ours = 1_000_000 / bench.run("audit", source, "--runs", 1_000_000, "--jobs", threads, runs=3).seconds
        theirs, their_mean = max(reference.measure(200_000, threads) for _ in range(3))
        if abs(their_mean - mean) > 1e-3:
            raise RuntimeError(f"RePyability simulates another system: {their_mean} against {mean}")
        figures, ratio = f"{ours:,.0f} histories a second; RePyability {theirs:,.0f}", ours / theirs
        line(f"Simulator, threads: {threads}", figures, f"{ratio:.1f}× faster", "5×", ratio >= 5)
    costs = []
    for units in (10, 1_000):
        pairs = "*".join(f"(E{number}+E{number + 1})" for number in range(1, units, 2))
        source = workbooks.system(bench.scratch / "pairs.xlsx", [(1e-3, 0.1)] * units, [pairs], 10_000)
        runs = 2_000_000 // units
        few, many = (bench.run("audit", source, "--runs", count, "--jobs", 1, runs=2).seconds for count in (2, runs))
        costs.append(1e9 * (many - few) / (runs * units * 2 * 10_000 / 1_010))
    figures, ratio = f"{costs[0]:.0f} ns, then {costs[1]:.0f} ns", costs[1] / costs[0]
    line("An event, from 10 to 1,000 units", figures, f"{ratio:.1f}× the time", "nearly flat: under 2×", ratio < 2)


def limits(bench: Bench) -> None:
    path = bench.scratch / "stray.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([workbooks.HEADER, ["Pump", 2, 48000, 12, 1200, 2, 10]]):
            sheet.write_row(index, 0, row)
        sheet.write("CL1048576", "x")
    stray = bench.run("annotate", path)
    line("A stray cell at CL1048576", str(stray), "", "1 s, 1 GiB", stray.seconds < 1 and stray.mebibytes < 1024)
    full = bench.scratch / "full.csv"
    items = (f"P{number},2,48000,12,1200,9,10\n" for number in range(1_048_575))
    full.write_text(",".join(workbooks.HEADER) + "\n" + "".join(items))
    output = bench.scratch / "full.xlsx"
    line("`annotate`, a full sheet of 1,048,576 rows", str(measure(bench.program, full, "-o", output, runs=1)))


PARTS = [
    annotate,
    scaling,
    records,
    logs,
    weibull,
    known_words,
    batch,
    optimiser,
    networks,
    simulator,
    limits,
    page,
    first_release,
]


def main(program: str, floor: str, *names: str) -> None:
    # HiGHS prints from C, which must not land in the table.
    sys.stdout = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    print("| Case | Measured | Ratio | Goal | |\n| --- | --- | --- | --- | --- |")
    for part in PARTS:
        if not names or part.__name__ in names:
            with tempfile.TemporaryDirectory() as scratch:
                part(Bench(program, floor, Path(scratch)))


if __name__ == "__main__":
    main(*sys.argv[1:])
