// The questions and the findings, each list beside a view of the cells that its current entry is about.

import { advised, dropDown, field } from "./controls";
import { type Child, html } from "./dom";
import type { Choice, Excerpt, Finding, Line, View } from "./model";
import type { Book, Session } from "./session";

function cells({ sheet, columns, rows, focus: [cell, content] }: Excerpt, tone: string) {
  const letters = columns.map((name) => html("th", { scope: "col" }, name));
  const body = rows.map(([number, cells], index) => {
    const isAfterGap = index > 0 && rows[index - 1]?.[0] !== number - 1;
    const seen = cells.map(({ text, isNumber, isMarked }) =>
      html("td", { class: `${isNumber ? "figure" : ""} ${isMarked ? `marked ${tone}` : ""}` }, text),
    );
    return html("tr", { class: isAfterGap && "after-gap" }, html("th", { scope: "row" }, String(number)), seen);
  });
  const table = html("table", {}, html("thead", {}, html("tr", {}, html("td", {}), letters)), html("tbody", {}, body));
  return [
    html("div", { class: "formula-bar" }, html("b", {}, cell), html("code", {}, content)),
    html("div", { class: "scrolls", tabindex: 0, role: "group", "aria-label": sheet }, table),
    html("div", { class: "tab" }, sheet),
  ];
}

/** By whole columns, since half a number would pass for another. */
function scrollToMarked(viewer: HTMLElement) {
  const [marked, table] = [viewer.querySelector<HTMLElement>(".marked"), viewer.querySelector("table")];
  const [numbers, ...cells] = (marked?.parentElement as HTMLTableRowElement | undefined)?.cells ?? [];
  if (!marked || !numbers || !table?.parentElement) return;
  const room = table.parentElement.clientWidth - numbers.offsetWidth;
  const first = cells.find((cell) => marked.offsetLeft + marked.offsetWidth - cell.offsetLeft <= room) ?? marked;
  if (first !== cells[0]) table.parentElement.scrollLeft = first.offsetLeft - numbers.offsetWidth;
}

interface Entry {
  tone: string;
  excerpt: Excerpt | null;
  content: Child;
}

/** The entry of each list that was last looked at. */
const current = new WeakMap<Book, Record<string, number>>();

function besideCells(book: Book, id: string, entries: Entry[]) {
  const viewer = html("div", { class: "cells" });
  const looks = current.get(book) ?? {};
  current.set(book, looks);
  const show = (index: number) => {
    const entry = entries[index];
    looks[id] = index;
    for (const [own, item] of items.entries()) item.setAttribute("aria-current", String(own === index));
    viewer.replaceChildren(...(entry?.excerpt ? cells(entry.excerpt, entry.tone) : []));
    requestAnimationFrame(() => scrollToMarked(viewer));
  };
  const items = entries.map(({ tone, content }, index) =>
    html("li", { id: `${id}-${index}`, class: tone, tabindex: 0, focusin: () => show(index) }, content),
  );
  const remembered = looks[id] ?? entries.findIndex(({ excerpt }) => excerpt);
  show(Math.min(remembered, entries.length - 1));
  return html("div", { class: "beside" }, html("ul", { id, class: "entries scrolls" }, items), viewer);
}

function title(tone: string, level: string, name: string, place: string | null) {
  const where = place && html("span", { class: "place" }, place);
  return html("p", { class: "title" }, html("span", { class: `pill ${tone}` }, level), html("b", {}, name), where);
}

export function findings(session: Session, book: Book, view: View) {
  const entry = ({ severity, level, title: name, place, message, excerpt }: Finding, index: number): Entry => ({
    tone: severity,
    excerpt,
    content: [
      title(severity, level, name, place),
      html("p", {}, message.text),
      advised(session, book, message, `finding-${index}`),
    ],
  });
  if (view.findings.length + view.footnotes.length === 0) return null;
  return html(
    "section",
    { class: "card" },
    html("h3", {}, session.words.findings),
    view.findings.length > 0 &&
      html("div", { lang: view.lang }, besideCells(book, "findings", view.findings.map(entry))),
    view.footnotes.map((text) => html("p", { class: "muted", lang: view.lang }, text)),
  );
}

const NONE: Choice = ["", "—"];

/** What the workbook's own Questions sheet says may be in other words than those of the list, and cannot be unsaid. */
function listed(choices: Choice[], chosen: string, isRemembered: boolean): Choice[] {
  const own: Choice[] = chosen && !choices.some(([value]) => value === chosen) ? [[chosen, chosen]] : [];
  return [...(isRemembered ? [] : [NONE]), ...choices, ...own];
}

function dropDowns(session: Session, book: Book, view: View, line: Line) {
  const { words, catalogue } = session;
  const typed = book.answers.get(line.cell);
  const [meaning = "", unit = ""] = line.answer ?? [];
  const answer = typed?.answer ?? { cell: line.cell, readAsKey: line.readAsKey, meaning, unit };
  const unitsOf = (meaning: string) => {
    const field = meaning === "" || meaning === "confirm" ? answer.readAsKey : meaning;
    return catalogue.units.filter(([unit]) => line.isNamed && view.units[field]?.includes(unit));
  };
  const set = (meaning: string, unit: string) => {
    if (meaning || unit)
      book.answers.set(line.cell, { answer: { ...answer, meaning, unit }, line: typed?.line ?? line });
    else book.answers.delete(line.cell);
    session.refresh([book]);
  };
  const setMeaning = (meaning: string) =>
    set(meaning, unitsOf(meaning).some(([unit]) => unit === answer.unit) ? answer.unit : "");
  const [id, units] = [encodeURIComponent(line.cell), unitsOf(answer.meaning)];
  const meanings = listed(line.choices, answer.meaning, !!(typed?.line ?? line).answer);
  const unitBox = dropDown(`unit-${id}`, listed(units, answer.unit, false), answer.unit, (unit) =>
    set(answer.meaning, unit),
  );
  return html(
    "div",
    { class: "controls", role: "group", "aria-label": line.place },
    field(words.answer, dropDown(`meaning-${id}`, meanings, answer.meaning, setMeaning)),
    (units.length > 0 || !!answer.unit) && field(words.unit, unitBox),
  );
}

/** An answered question keeps its place and its choices, so that the answer can be changed. */
function linesOf(book: Book, view: View): Line[] {
  const kept = (line: Line) => {
    const asked = book.answers.get(line.cell)?.line;
    return asked && !line.question ? { ...line, choices: asked.choices, isNamed: asked.isNamed } : line;
  };
  const gone = [...book.answers.values()].filter(({ line }) => !view.lines.some(({ cell }) => cell === line.cell));
  return [...view.lines.map(kept), ...gone.map(({ line }) => ({ ...line, question: null }))];
}

export function questions(session: Session, book: Book, view: View) {
  const { words } = session;
  const lines = linesOf(book, view);
  const isAsked = (line: Line) => !!(line.question || line.answer || book.answers.has(line.cell));
  const entry = (line: Line, index: number): Entry => {
    const tone = line.question ? "warning" : "good";
    const content = [
      title(tone, line.question ? words.open : words.answered, line.text, line.place),
      line.question
        ? html("p", { lang: view.lang }, line.question.text)
        : line.isNamed && html("p", {}, words.readAs(line.readAs)),
      line.question && advised(session, book, line.question, `question-${index}`),
      dropDowns(session, book, view, line),
    ];
    return { tone, excerpt: line.excerpt, content };
  };
  const asked = lines.filter(isAsked);
  const others = lines.filter((line) => !isAsked(line));
  const other = (line: Line) =>
    html(
      "li",
      {},
      html("p", {}, html("b", {}, line.text), " ", html("span", { class: "place" }, line.place)),
      html("p", { class: "muted" }, words.readAs(line.readAs)),
      dropDowns(session, book, view, line),
    );
  return {
    asked:
      asked.length > 0 &&
      html(
        "section",
        { class: "card" },
        html("h3", {}, words.questions),
        html("p", { class: "muted" }, words.questionsHelp),
        besideCells(book, "questions", asked.map(entry)),
      ),
    others:
      others.length > 0 &&
      html(
        "details",
        { id: "readings", class: "card", open: view.tables.length === 0 },
        html("summary", { id: "readings-fold" }, words.readings),
        html("ul", { class: "readings" }, others.map(other)),
      ),
  };
}
