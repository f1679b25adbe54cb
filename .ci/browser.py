"""Opens the page from disk in Chromium, for its checks and its benchmark."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

RESULT = "a[download]"
# In milliseconds. Other checks may be using the cores.
PATIENCE = 120_000


@contextmanager
def opened(page_file: Path, locale: str = "en-GB", flags: tuple[str, ...] = ()) -> Iterator[Page]:
    """The page, offline. It is a failure if it makes a request, breaks its own policy or throws."""
    faults: list[str] = []
    with sync_playwright() as playwright:
        program = os.environ.get("CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=program, args=list(flags))
        context = browser.new_context(locale=locale, offline=True, viewport={"width": 1280, "height": 860})
        own = (page_file.resolve().as_uri(), "blob:")
        context.on("request", lambda request: None if request.url.startswith(own) else faults.append(request.url))
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: faults.append(line.text) if line.type == "error" else None)
        page.goto(own[0])
        page.wait_for_selector("#template-spares")
        yield page
        browser.close()
    if faults:
        raise AssertionError(faults)


def settle(page: Page) -> None:
    """Waits for the outcome of what was last done."""
    page.wait_for_timeout(50)
    page.wait_for_selector("body:has(#working[hidden]) .book")


def give(page: Page, *files: Path) -> None:
    before = page.query_selector(".book")
    page.locator("input[type=file]").first.set_input_files(files)
    if before:
        before.wait_for_element_state("hidden")
    settle(page)


def downloaded(page: Page, selector: str, folder: Path) -> Path:
    with page.expect_download() as download:
        page.locator(selector).first.click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def seconds_to_result(page: Page, file: Path) -> float:
    """From the choice of a file to the link to its annotated workbook, by the page's own clock."""
    page.evaluate("""() => { window.timed = new Promise((resolve) => {
        const watch = (start) => new MutationObserver(() => document.querySelector("a[download]") &&
            resolve((performance.now() - start) / 1000)).observe(document.body, { childList: true, subtree: true });
        document.addEventListener("change", () => watch(performance.now()), { capture: true, once: true });
    }) }""")
    page.locator("input[type=file]").first.set_input_files(file)
    return float(page.evaluate("timed"))
