// The files that are open, what the user has said of each, and the queue that keeps their results up to date.

import { Engine, Stopped } from "./engine";
import type { Answer, Catalogue, Chosen, Lang, Line, Outcome } from "./model";
import { wordsOf } from "./words";

export interface Dropped extends Chosen {
  file: Blob;
}

export interface Download {
  name: string;
  url: string;
}

export interface Book extends Dropped {
  stem: string;
  settings: Record<string, string>;
  /** The setting to optimise for and its value. No name leaves the sheet's own target. */
  goal: { name: string; text: string; isAsked: boolean };
  /** The same while it is being typed. */
  draft: { name: string; text: string };
  /** A setting is being typed. */
  isTyping?: boolean;
  /** By cell, each with its line as it was when it was asked. */
  answers: Map<string, { answer: Answer; line: Line }>;
  state: "due" | "done" | "cancelled";
  /** While it is due, that of what was asked before. */
  outcome?: Outcome;
  workbook?: Blob;
  download?: Download;
}

export const hasNewGoal = ({ goal, draft }: Book) =>
  goal.isAsked && (goal.name !== draft.name || goal.text !== draft.text);

/** Its controls show something that its outcome was not made with. */
export const isOutdated = (book: Book) => book.state !== "done" || !!book.isTyping || hasNewGoal(book);

function withdraw(holder: { download?: Download }) {
  if (holder.download) URL.revokeObjectURL(holder.download.url);
  holder.download = undefined;
}

export class Session {
  books: Book[] = [];
  /** The zip of a batch, once every file has its outcome. */
  download?: Download;
  /** What went wrong outside any one file. */
  trouble = "";
  isBusy = false;
  progress = { done: 0, total: 0, share: 0, path: "" };
  /** Until the user chooses a language, results are in each sheet's own. */
  private isLangChosen = false;
  private running?: Book;
  private openings = 0;
  private readonly engine = new Engine();

  /** `quick` serves what must not wait for a long run. */
  constructor(
    public lang: Lang,
    public catalogue: Catalogue,
    readonly quick: Engine,
    private readonly onChange: (what: "all" | "progress") => void,
  ) {
    this.engine.onProgress = (share) => {
      this.progress.share = share;
      onChange("progress");
    };
  }

  get words() {
    return wordsOf(this.lang);
  }

  /** A browser optimises code only once it has run, so a long table is run while the user chooses a file. */
  async warmUp() {
    const rows = Array.from({ length: 1500 }, (_, row) => `P${row},2,${40_000 + row},12,900,3,10`);
    const table = new Blob([["Fleet size,9\nItem,n,MTBF (h),MDT (h),TAT (h),s,Unit cost", ...rows].join("\n")]);
    const request = { path: "", stem: "", wasFound: false, optimises: false, settings: {}, answers: [] };
    const [, workbook] = await this.engine.call("run", table, { ...request, lang: this.lang });
    await this.engine.call("run", workbook, { ...request, lang: this.lang });
  }

  /** Replaces the files that are open. */
  async open(dropped: Dropped[]) {
    const opening = ++this.openings;
    this.cancel();
    for (const holder of [this, ...this.books]) withdraw(holder);
    this.books = [];
    this.onChange("all");
    const stems = await this.quick.call(
      "stems",
      dropped.map(({ path, wasFound }) => ({ path, wasFound })),
    );
    if (opening !== this.openings) return;
    this.books = dropped.flatMap((file, index): Book[] => {
      const stem = stems[index];
      const settings: Book["settings"] = this.isLangChosen ? { lang: this.lang } : {};
      const goal = { name: "", text: "", isAsked: false };
      return stem ? [{ ...file, stem, settings, goal, draft: { ...goal }, answers: new Map(), state: "due" }] : [];
    });
    this.refresh(this.books);
    if (this.books.length === 0) this.complain(this.words.noWorkbook);
  }

  async speak(lang: Lang) {
    this.catalogue = await this.quick.call("catalogue", lang);
    this.lang = lang;
    this.isLangChosen = true;
    for (const book of this.books) book.settings.lang = lang;
    this.refresh(this.books);
  }

  /** Runs them again, as they now stand. */
  refresh(books: Book[]) {
    this.trouble = "";
    if (!this.running || books.includes(this.running)) this.engine.cancel();
    for (const book of books) book.state = "due";
    for (const holder of [this, ...books]) withdraw(holder);
    this.progress.done = 0;
    this.progress.total = this.books.filter((book) => book.state === "due").length;
    if (!this.isBusy) void this.work();
    this.onChange("all");
  }

  /** Draws again if `change` puts its outcome out of date, or back. */
  edit(book: Book, change: () => void) {
    const was = isOutdated(book);
    change();
    if (isOutdated(book) !== was) this.onChange("all");
  }

  cancel() {
    // An earlier outcome would not be that of the settings on show.
    for (const book of this.books) if (book.state === "due") book.state = "cancelled";
    this.engine.cancel();
  }

  complain(trouble: unknown) {
    this.trouble = typeof trouble === "string" ? trouble : this.worded(trouble);
    this.onChange("all");
  }

  private worded(error: unknown) {
    const cause = error instanceof Stopped ? error.cause : error instanceof DOMException ? "unreadable" : "bug";
    return cause === "bug" ? this.words.bug(String(error instanceof Error ? error.message : error)) : this.words[cause];
  }

  private async work() {
    this.isBusy = true;
    const next = () => this.books.find((book) => book.state === "due");
    do {
      for (let book = next(); book; book = next()) await this.run(book);
      if (this.books.length > 1 && this.books.every((book) => book.state === "done")) await this.pack();
    } while (next());
    this.isBusy = false;
    this.onChange("all");
  }

  private async run(book: Book) {
    this.running = book;
    Object.assign(this.progress, { share: 0, path: book.path });
    this.onChange("progress");
    try {
      [book.outcome, book.workbook] = await this.outcome(book);
      const name = book.outcome.output?.split("/").pop();
      if (name) book.download = { name, url: URL.createObjectURL(book.workbook) };
    } catch (error) {
      if (error instanceof Stopped && error.cause === "cancelled") return;
      const text = typeof error === "string" ? error : this.worded(error);
      const entry = { input: book.path, error: text };
      book.outcome = { view: null, output: null, failure: { text, options: [] }, isSkipped: false, entry };
    } finally {
      this.running = undefined;
    }
    book.state = "done";
    this.progress.done++;
    this.onChange("all");
  }

  private async outcome(book: Book) {
    const { mostBytes, settings: offered } = this.catalogue;
    if (book.file.size > mostBytes) throw this.words.tooLarge(mostBytes >> 20);
    const { path, wasFound, stem, goal } = book;
    const settings = { ...book.settings };
    if (goal.isAsked && goal.name) settings[goal.name] = goal.text;
    for (const { name, group } of offered) if (group === "search" && !goal.isAsked) delete settings[name];
    const answers = [...book.answers.values()].map(({ answer }) => answer);
    const request = { path, wasFound, stem, lang: this.lang, optimises: goal.isAsked, settings, answers };
    return this.engine.call("run", book.file, request);
  }

  private async pack() {
    const workbooks = this.books.flatMap(({ outcome, workbook }): [string, Blob][] =>
      outcome?.output && workbook ? [[outcome.output, workbook]] : [],
    );
    const entries = this.books.flatMap(({ outcome }) => outcome?.entry ?? []);
    try {
      const zip = await this.engine.call("zip", workbooks, entries, this.isLangChosen ? this.lang : undefined);
      this.download = { name: "sparesheet.zip", url: URL.createObjectURL(zip) };
    } catch (error) {
      if (!(error instanceof Stopped && error.cause === "cancelled")) this.trouble = this.words.noZip;
    }
  }
}
