// Starts the page, and draws it again whenever the session changes.

import { batch, detail } from "./book";
import { byId, html, redraw } from "./dom";
import { Engine } from "./engine";
import { chosen, dropped, save } from "./files";
import type { Lang } from "./model";
import { type Book, type Dropped, isOutdated, Session } from "./session";
import { wordsOf } from "./words";

/** A long batch draws its list this often at most, in milliseconds. */
const PAUSE = 250;

function label(lang: Lang) {
  const words: Record<string, unknown> = wordsOf(lang);
  document.documentElement.lang = lang;
  for (const element of document.querySelectorAll<HTMLElement>("[data-words]")) {
    element.textContent = String(words[element.dataset.words ?? ""]);
  }
  for (const code of ["en", "fr"]) byId(`lang-${code}`).setAttribute("aria-pressed", String(code === lang));
}

class Page {
  readonly session: Session;
  private shown?: Book;
  private drawn: unknown[] = [];
  private timer?: number;

  constructor(lang: Lang, catalogue: Session["catalogue"], quick: Engine) {
    this.session = new Session(lang, catalogue, quick, (what) => (what === "all" ? this.draw() : this.drawProgress()));
    this.drawTemplates();
    // The first file cancels it, if it comes that soon.
    this.session.warmUp().catch(() => {});
  }

  drawTemplates() {
    const { session } = this;
    const buttons = session.catalogue.templates.map(({ name, title }) => {
      const click = () =>
        session.quick.call("template", name, session.lang).then(
          (workbook) => save(workbook, `${name}.xlsx`),
          (error) => session.complain(error),
        );
      return html("li", {}, html("button", { id: `template-${name}`, type: "button", click }, title));
    });
    redraw(byId("templates"), buttons);
    byId("version").textContent = session.catalogue.version;
  }

  private drawProgress() {
    const { isBusy, progress, words } = this.session;
    const [bar, working] = [byId<HTMLProgressElement>("bar"), byId("working")];
    if (!isBusy && working.contains(document.activeElement)) byId("detail").focus();
    working.hidden = !isBusy;
    if (progress.total > 1 || progress.share > 0) bar.value = (progress.done + progress.share) / (progress.total || 1);
    else bar.removeAttribute("value");
    const count = progress.total > 1 ? ` (${Math.min(progress.done + 1, progress.total)}/${progress.total})` : "";
    byId("doing").textContent = words.working(progress.path) + count;
  }

  private draw() {
    const { session } = this;
    const shown = session.books.find((book) => book === this.shown) ?? session.books[0];
    this.shown = shown;
    this.drawProgress();
    document.body.dataset.files = ["none", "one"][session.books.length] ?? "many";
    byId("trouble").textContent = session.trouble;
    // Drawing it again for another file's sake would close a drop-down that is open.
    const state = [shown, shown?.state, shown?.outcome, shown && isOutdated(shown), session.lang];
    const isNew = state.some((part, index) => part !== this.drawn[index]);
    if (isNew) redraw(byId("detail"), shown && detail(session, shown));
    this.drawn = state;
    const outcome = session.isBusy ? undefined : shown?.outcome;
    byId("status").textContent = outcome?.failure?.text ?? outcome?.view?.tally ?? "";
    if (isNew || !session.isBusy || byId("zip")?.hasAttribute("href")) this.drawBatch();
    else this.timer ??= setTimeout(() => this.drawBatch(), PAUSE);
  }

  private drawBatch() {
    clearTimeout(this.timer);
    this.timer = undefined;
    const choose = (book: Book) => {
      this.shown = book;
      this.draw();
    };
    redraw(byId("batch"), this.shown && this.session.books.length > 1 && batch(this.session, this.shown, choose));
  }
}

async function start(lang: Lang) {
  const quick = new Engine();
  return new Page(lang, await quick.call("catalogue", lang), quick);
}

/** The controls answer at once, though the library may still be loading. */
function listen(ready: Promise<Page>) {
  const whenReady = (act: (page: Page) => unknown) =>
    ready.then(async (page) => {
      try {
        await act(page);
      } catch (error) {
        page.session.complain(error);
      }
    });
  const open = (files: Dropped[] | Promise<Dropped[]>) => whenReady(async ({ session }) => session.open(await files));
  for (const [input, button] of [
    [byId<HTMLInputElement>("files"), byId("choose-files")],
    [byId<HTMLInputElement>("folder"), byId("choose-folder")],
  ] as const) {
    button.onclick = () => input.click();
    input.onchange = () => {
      if (input.files?.length) open(chosen(input.files));
      // The same file may be chosen again, once it is mended.
      input.value = "";
    };
  }
  byId("example").onclick = () =>
    whenReady(async ({ session }) => {
      const file = await session.quick.call("template", "spares", session.lang);
      await session.open([{ file, path: session.words.exampleName, wasFound: false }]);
    });
  byId("cancel").onclick = () => whenReady(({ session }) => session.cancel());
  for (const code of ["en", "fr"] as const) {
    byId(`lang-${code}`).onclick = () =>
      whenReady(async (page) => {
        await page.session.speak(code);
        label(code);
        page.drawTemplates();
      });
  }
  const hasFiles = (event: DragEvent) => !!event.dataTransfer?.types.includes("Files");
  document.ondragover = (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragged");
  };
  document.ondragleave = () => document.body.classList.remove("dragged");
  document.ondrop = (event) => {
    if (!hasFiles(event) || !event.dataTransfer) return;
    event.preventDefault();
    document.body.classList.remove("dragged");
    open(dropped(event.dataTransfer));
  };
}

const lang = navigator.language.startsWith("fr") ? "fr" : "en";
const ready = start(lang);
label(lang);
listen(ready);
ready.catch((error) => {
  byId("trouble").textContent = wordsOf(lang).cannotStart(String(error));
});
