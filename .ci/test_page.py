"""Drives target/dist/sparesheet.html in Chromium, and holds it to the program that $SPARESHEET names."""

import os
import re
import shutil
import subprocess
import zipfile
from collections.abc import Iterator
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import Page, expect

from browser import RESULT, downloaded, give, opened, settle
from outputs import EXAMPLES, OTHER_FORMATS, ROOT, assert_same_workbook, content

PAGE = ROOT / "target" / "dist" / "sparesheet.html"
STOCK = ROOT / "workbooks" / "stock.xlsx"
SYSTEM = ROOT / "workbooks" / "system.xlsx"
# One pump is in resupply on average, once the TAT is known to be in days.
UNITLESS = "Fleet size,20\nItem,MTBF (h),TAT,s,Unit cost\nPump,24000,50,0,350\n"
RISK = "[data-key=stockout_risk] dd"


@pytest.fixture
def page() -> Iterator[Page]:
    with opened(PAGE) as page:
        yield page


def program(*arguments: object, folder: Path | None = None) -> str:
    command = [os.environ["SPARESHEET"], *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout


def typed(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def assert_gives(page: Page, folder: Path, *arguments: object) -> None:
    """The download is the program's workbook, and each total on show is a line of its report."""
    report = " ".join(program(*arguments, "-o", folder / "theirs.xlsx", "--force").split())
    assert_same_workbook(downloaded(page, RESULT, folder), folder / "theirs.xlsx")
    for total in page.locator(".totals div").all_inner_texts():
        assert " ".join(total.split()) in report
    assert " ".join(page.inner_text(".book p").split()) in report


def test_it_is_small() -> None:
    assert PAGE.stat().st_size < 6_000_000


def test_every_example_gives_the_programs_results(page: Page, tmp_path: Path) -> None:
    for example in EXAMPLES + OTHER_FORMATS:
        give(page, example)
        assert page.get_attribute(RESULT, "download") == f"{example.stem}.annotated.xlsx"
        assert_gives(page, tmp_path, "annotate", example)


def test_a_sheet_that_is_deflated_as_it_comes_is_whole(page: Page, tmp_path: Path) -> None:
    rows = "".join(f"P{row},{40_000 + row},1200,3\n" for row in range(2_000))
    give(page, source := typed(tmp_path / "long.csv", "Fleet size,20\nItem,MTBF (h),TAT (h),s\n" + rows))
    assert_gives(page, tmp_path, "annotate", source)


def test_a_target_or_a_budget_gives_the_programs_optimum_and_a_curve(page: Page, tmp_path: Path) -> None:
    give(page, STOCK)
    for goal, text, option in [
        ("", "", []),
        ("max-risk", "2,5", ["--max-risk=2.5%"]),
        ("budget", "1 500", ["--budget=1500"]),
    ]:
        page.select_option("#goal", goal)
        if goal:
            page.fill("#goal-value", text)
        page.click("#optimise")
        settle(page)
        assert page.locator(".curve .line circle").count() > 5
        assert_gives(page, tmp_path, "optimize", STOCK, *option)
    page.fill("#goal-value", "1,500")
    page.click("#optimise")
    expect(page.locator(".failure")).to_contain_text("“1,500” does not suit")
    assert page.locator(RESULT).count() == 0
    page.click("#no-optimum")
    settle(page)
    assert_gives(page, tmp_path, "annotate", STOCK)


def test_a_network_and_a_system_give_the_programs_optimum(page: Page, tmp_path: Path) -> None:
    for name, goal, text, option, shown in [
        ("network", "max-backorders", "0,25", "--max-backorders=0.25", "What to buy, and what to move"),
        ("system-stocks", "availability", "99,8", "--availability=99.8%", "Stock by stock"),
    ]:
        give(page, example := STOCK.with_stem(name))
        page.select_option("#goal", goal)
        page.fill("#goal-value", text)
        page.click("#optimise")
        settle(page)
        expect(page.locator(".proposal")).to_contain_text(shown)
        assert page.locator(".curve .line circle").count() > 2
        assert_gives(page, tmp_path, "optimize", example, option)
        page.click("#no-optimum")
        settle(page)


def test_the_results_follow_an_answer_given_from_the_keyboard(page: Page, tmp_path: Path) -> None:
    def tab_to(name: str) -> None:
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.id").startswith(name):
                return
        raise AssertionError(f"the Tab key does not reach {name}")

    # The listener takes a moment to start, which the Tab key gives it.
    with page.expect_file_chooser() as chooser:
        tab_to("choose-files")
        page.keyboard.press("Enter")
    chooser.value.set_files(source := typed(tmp_path / "unitless.csv", UNITLESS))
    expect(page.locator(".table .pill")).to_have_text("Provisional")
    expect(page.locator(".cells .marked")).to_have_text("TAT")
    tab_to("unit-")
    # Minutes, hours, then days. Each step runs again, and must leave the focus where it is.
    for _ in range(3):
        page.keyboard.press("ArrowDown")
        settle(page)
    expect(page.locator(RISK)).to_have_text("63.21 %")
    expect(page.locator(".provisional")).to_have_count(0)
    assert_gives(page, tmp_path, "annotate", source, "--map", "Sheet1!C2=tat (days)")


def test_no_download_is_offered_while_a_control_shows_something_else(page: Page, tmp_path: Path) -> None:
    give(page, STOCK)
    page.click("#settings-fold")
    page.locator("#set-fleet").press_sequentially("17")
    assert page.locator(RESULT).count() == 0
    # A slow click that ends the typing still counts.
    page.click("#optimise", delay=150)
    page.wait_for_selector(f"body:has(.curve) {RESULT}")
    assert_gives(page, tmp_path, "optimize", STOCK, "--fleet=17")
    page.select_option("#goal", "budget")
    assert page.locator(RESULT).count() == 0
    page.select_option("#goal", "")
    assert_gives(page, tmp_path, "optimize", STOCK, "--fleet=17")


def test_a_finding_shows_its_cell_and_offers_its_remedy(page: Page, tmp_path: Path) -> None:
    give(page, source := ROOT / "workbooks" / "to-audit.xlsx")
    for entry in page.locator("#findings li.error").all():
        entry.focus()
        cell = entry.locator(".place").inner_text().split("!")[1].split(":")[0]
        expect(page.locator("#findings + .cells .formula-bar b")).to_have_text(cell)
    assert "--" not in page.inner_text("#findings")
    page.locator("#findings input[type=checkbox]").first.check()
    settle(page)
    assert_gives(page, tmp_path, "annotate", source, "--fix")


def test_a_folder_gives_the_programs_files_and_index_whatever_fails(page: Page, tmp_path: Path) -> None:
    folder = tmp_path / "lot été"
    typed(folder / "phones.csv", "Name,Phone\nReception,9\n")
    typed(folder / "notes.txt", "No workbook")
    typed(folder / "sub" / "stock.csv", UNITLESS)
    (folder / "cut.xlsx").write_bytes(STOCK.read_bytes()[:2000])
    for example in EXAMPLES:
        shutil.copy(example, folder / "sub")
    page.set_input_files("#folder", folder)
    with zipfile.ZipFile(downloaded(page, "a#zip", tmp_path)) as archive:
        archive.extractall(ours := tmp_path / "ours")
    assert page.locator(RESULT).first.get_attribute("id") == "zip"
    expect(page.locator(".failure")).to_contain_text("cut short")
    page.focus("#book-0")
    page.keyboard.press("ArrowDown")
    expect(page.locator(".failure h3")).to_have_text("Skipped")

    program(folder.name, "--summary", "index.xlsx", folder=tmp_path)
    outputs = sorted(path.relative_to(tmp_path) for path in folder.rglob("*.annotated.xlsx"))
    assert outputs == sorted(path.relative_to(ours) for path in ours.rglob("*.annotated.xlsx"))
    for output in [*outputs, Path("index.xlsx")]:
        assert_same_workbook(ours / output, tmp_path / output)
    links = [row[0].hyperlink.target for row in openpyxl.load_workbook(ours / "index.xlsx").worksheets[0].iter_rows(2)]
    assert "lot%20été/sub/stock.annotated.xlsx" in links


def test_a_folder_can_be_dropped(page: Page, tmp_path: Path) -> None:
    for number in range(120):
        typed(tmp_path / "lot" / "deep" / f"{number}.csv", UNITLESS)
    data = {"items": [], "files": [str(tmp_path / "lot"), str(STOCK)], "dragOperationsMask": 1}
    tools = page.context.new_cdp_session(page)
    for step in ("dragEnter", "dragOver", "drop"):
        tools.send("Input.dispatchDragEvent", {"type": step, "x": 400, "y": 200, "data": data})
    with zipfile.ZipFile(downloaded(page, "a#zip", tmp_path)) as archive:
        names = archive.namelist()
    assert len(names) == 122 and {"lot/deep/119.annotated.xlsx", "stock.annotated.xlsx", "index.xlsx"} < set(names)


def test_a_file_that_exhausts_memory_gets_a_message_and_the_rest_go_on(tmp_path: Path) -> None:
    huge = typed(tmp_path / "huge.csv", "Item,MTBF (h),TAT (h),s\n" + "Pump,48000,1200,9\n" * 300_000)
    # 96 MiB.
    with opened(PAGE, flags=("--js-flags=--wasm-max-mem-pages=1536",)) as page:
        give(page, EXAMPLES[0], huge, STOCK)
        with zipfile.ZipFile(downloaded(page, "a#zip", tmp_path)) as archive:
            assert archive.namelist() == [f"{EXAMPLES[0].stem}.annotated.xlsx", "stock.annotated.xlsx", "index.xlsx"]
            index = content(Path(archive.extract("index.xlsx", tmp_path)))
        assert any("more memory" in str(value) for value in index.values())
        page.click("#book-1")
        expect(page.locator(".failure")).to_contain_text("more memory")


def test_the_deepest_formulas_fit_the_browsers_stack(page: Page, tmp_path: Path) -> None:
    book = openpyxl.Workbook()
    for row in (["Item", "MTBF (h)", "MDT (h)"], ["Pump", "=Chain!A3000", "=" + "ABS(" * 60 + "50" + ")" * 60]):
        book.worksheets[0].append(row)
    chain = book.create_sheet("Chain")
    for number in range(3000):
        chain.append([f"=IF(TRUE,SUM(A{number}),0)" if number else 950])
    book.save(source := tmp_path / "deep.xlsx")
    give(page, source)
    assert_gives(page, tmp_path, "annotate", source)


def test_a_long_run_shows_its_progress_and_can_be_cancelled(page: Page, tmp_path: Path) -> None:
    give(page, SYSTEM)
    page.click("#settings-fold")
    page.fill("#set-runs", "3000000")
    page.keyboard.press("Enter")
    page.wait_for_selector("#bar[value]")
    assert page.locator(RESULT).count() == 0
    # The page still answers.
    assert downloaded(page, "#template-spares", tmp_path).name == "spares.xlsx"
    page.click("#cancel")
    expect(page.locator("#resume")).to_be_visible()
    assert page.locator(f"{RESULT}, .totals").count() == 0
    page.fill("#set-runs", "100")
    page.keyboard.press("Enter")
    settle(page)
    assert_gives(page, tmp_path, "annotate", SYSTEM, "--runs=100")


def test_a_cells_text_is_never_markup(page: Page, tmp_path: Path) -> None:
    markup = "<img src=x class=planted>"
    book = openpyxl.Workbook()
    book.worksheets[0].title = "<i class=planted>"
    for row in (["Item", "MTBF (h)", "TAT (h)", "s", "Unit cost", markup], *[[markup, 24000, 50, 0, 9, 4]] * 2):
        book.worksheets[0].append(row)
    book.save(source := tmp_path / "<b class=planted>.xlsx")
    give(page, source, STOCK)
    page.select_option("#goal", "max-risk")
    page.fill("#goal-value", "1")
    page.click("#optimise")
    expect(page.locator(".proposal")).to_contain_text(markup)
    expect(page.locator("#findings")).to_contain_text(markup)
    assert page.locator(".planted").count() == 0


def test_the_policy_forbids_any_request() -> None:
    refused = pytest.raises(AssertionError, match="Content Security Policy")
    with refused, opened(PAGE) as page:
        page.evaluate("fetch('data:,').catch(() => {})")
        page.wait_for_timeout(200)
    policy = re.search(r'Content-Security-Policy" content="([^"]*)', PAGE.read_text(encoding="utf-8"))
    assert policy and policy[1].startswith("default-src 'none'") and not re.search(r"http|\*|'self'|inline", policy[1])


def test_it_speaks_the_browsers_language_or_the_one_chosen(tmp_path: Path) -> None:
    with opened(PAGE, locale="fr-FR") as page:
        for name in page.locator("#templates button").evaluate_all("all => all.map(({ id }) => id.slice(9))"):
            program("template", name, "--lang=fr", "-o", theirs := tmp_path / f"their-{name}.xlsx")
            assert_same_workbook(downloaded(page, f"#template-{name}", tmp_path), theirs)
            # Chromium takes a burst of downloads for an abuse.
            page.wait_for_timeout(150)
        page.click("#example")
        expect(page.locator(".table .pill")).to_have_text("Objectif atteint")
        give(page, STOCK)
        page.click("#lang-en")
        expect(page.locator("#choose-files")).to_have_text("Choose workbooks")
        settle(page)
        assert_gives(page, tmp_path, "annotate", STOCK, "--lang=en")
