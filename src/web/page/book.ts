// One workbook's part of the page, and the list of a batch.

import { advised, optimiser, settings } from "./controls";
import { html } from "./dom";
import { findings, questions } from "./findings";
import { proposal, results, verdict } from "./results";
import { type Book, type Download, isOutdated, type Session } from "./session";

function link(id: string, download: Download | undefined | false, label: string, isMain: boolean) {
  const style = `button${isMain ? " primary" : ""}`;
  return download
    ? html("a", { id, class: style, href: download.url, download: download.name }, label)
    : html("button", { id, class: style, type: "button", "aria-disabled": "true" }, label);
}

function resume(session: Session, id: string) {
  const click = () => session.refresh(session.books.filter(({ state }) => state === "cancelled"));
  return html("button", { id, type: "button", click }, session.words.resume);
}

export function detail(session: Session, book: Book) {
  const { words } = session;
  const { view, failure, isSkipped } = (book.state !== "cancelled" && book.outcome) || {};
  const header = html(
    "header",
    { class: "book" },
    html("div", {}, html("h2", {}, book.path), view && !failure && html("p", { lang: view.lang }, view.tally)),
    !failure && link("workbook", !isOutdated(book) && book.download, words.download, session.books.length === 1),
  );
  if (book.state === "cancelled") {
    return [
      header,
      html("p", { class: "card" }, words.cancelled, " ", resume(session, "resume")),
      settings(session, book),
    ];
  }
  const lines = view && questions(session, book, view);
  const form = optimiser(session, book, view?.tables.flatMap(({ goals }) => goals) ?? []);
  const proposals = view?.tables.map((table) => proposal(table, view.lang));
  return [
    header,
    html(
      "div",
      { class: "outcome", "aria-busy": String(isOutdated(book)) },
      failure &&
        html(
          "section",
          { class: `card failure ${isSkipped ? "note" : "error"}`, role: "alert" },
          html("h3", {}, isSkipped ? words.skipped : words.failed),
          html(
            "p",
            {},
            failure.text.replace(/^(?!sparesheet)./, (first) => first.toUpperCase()),
          ),
          advised(session, book, failure, "failure"),
        ),
      view?.tables.map((table, index) => results(table, index, words)),
      lines?.asked,
      view && findings(session, book, view),
      form && html("section", { class: "card" }, html("h3", {}, words.cheapest), form, proposals),
      lines?.others,
      book.outcome && settings(session, book),
    ),
  ];
}

function badges(session: Session, { state, outcome }: Book) {
  const { words } = session;
  const pill = (tone: string, text: string) => html("span", { class: `pill ${tone}` }, text);
  if (state !== "done") return pill("note", state === "due" ? words.waiting : words.notRun);
  if (!outcome?.view || outcome.failure) {
    return outcome?.isSkipped ? pill("note", words.skipped) : pill("error", words.failed);
  }
  const { tables, errors, warnings } = outcome.view;
  const worst =
    tables.find(({ isProvisional }) => isProvisional) ??
    tables.find(({ targetMet }) => targetMet === false) ??
    tables.find(({ targetMet }) => targetMet);
  return [
    worst && verdict(worst, words),
    errors > 0 && pill("error", words.errors(errors)),
    warnings > 0 && pill("warning", words.warnings(warnings)),
    !worst && errors + warnings === 0 && pill("good", words.clear),
  ];
}

export function batch(session: Session, shown: Book, choose: (book: Book) => void) {
  const { words, books } = session;
  const item = (book: Book, index: number) => {
    const attributes = { id: `book-${index}`, type: "button", "aria-current": String(book === shown) };
    // One stop of the Tab key serves the whole list, and the arrows move within it.
    const keydown = (event: Event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[(event as KeyboardEvent).key] ?? 0;
      const next = step !== 0 && books[index + step];
      if (!next) return;
      event.preventDefault();
      document.getElementById(`book-${index + step}`)?.focus();
      choose(next);
    };
    const events = { tabindex: book === shown ? 0 : -1, click: () => choose(book), keydown };
    const content = [html("span", { class: "name" }, book.path), html("span", {}, badges(session, book))];
    return html("li", {}, html("button", { ...attributes, ...events }, content));
  };
  const isUnfinished = !session.isBusy && books.some(({ state }) => state === "cancelled");
  return [
    html("h2", {}, words.files(books.length)),
    isUnfinished
      ? resume(session, "zip")
      : link("zip", !books.some(isOutdated) && session.download, words.downloadAll, true),
    html("ul", { id: "books", class: "scrolls" }, books.map(item)),
  ];
}
