// A table's results, and its proposed stock.

import { curve } from "./curve";
import { html } from "./dom";
import type { Grid, Lang, Part, Statement, Table } from "./model";
import type { Words } from "./words";

const statement = ({ text, tone }: Statement) => html("p", { class: `statement ${tone}` }, text);

function grid({ columns, more }: Grid, label: string) {
  const headings = columns.map(([heading]) => (heading ? html("th", { scope: "col" }, heading) : html("td", {})));
  const row = (name: string, index: number) => {
    const cells = columns.slice(1).map(([, cells]) => html("td", {}, cells[index]));
    return html("tr", {}, html("th", { scope: "row" }, name), cells);
  };
  const body = html("tbody", {}, columns[0]?.[1].map(row));
  const table = html("table", { class: "grid" }, html("thead", {}, html("tr", {}, headings)), body);
  const scrolls = html("div", { class: "scrolls", tabindex: 0, role: "group", "aria-label": label }, table);
  return html("div", {}, scrolls, more && html("p", { class: "muted" }, more));
}

export function verdict(table: Table, words: Words) {
  const pill = (tone: string, text: string) => html("span", { class: `pill ${tone}` }, text);
  if (table.isProvisional) {
    const guess = table.targetMet === null ? "" : ` · ${table.targetMet ? words.met : words.missed}`;
    return pill("warning", words.provisional + guess);
  }
  return (
    table.targetMet !== null && pill(table.targetMet ? "good" : "error", table.targetMet ? words.met : words.missed)
  );
}

export function results(table: Table, index: number, words: Words) {
  const totals = table.totals.map(({ key, label, text }) =>
    html("div", { "data-key": key }, html("dt", {}, label), html("dd", {}, text)),
  );
  const parameters = table.parameters.map(({ label, text }) => `${label} ${text}`).join(" · ");
  const hasRows = table.rows.columns.length > 1;
  const summary = html("summary", { id: `rows-${index}-fold` }, words.byRow);
  return html(
    "section",
    { class: `card table${table.isProvisional ? " provisional" : ""}` },
    html(
      "header",
      {},
      html("h3", {}, table.title),
      html("span", { class: "place" }, table.place),
      verdict(table, words),
    ),
    table.isProvisional && statement({ text: words.answerBelow, tone: "warning" }),
    totals.length > 0 && html("dl", { class: "totals" }, totals),
    parameters && html("p", { class: "muted" }, parameters),
    table.members && grid(table.members, table.title),
    table.statements.map(statement),
    hasRows &&
      html("details", { id: `rows-${index}`, open: totals.length === 0 }, summary, grid(table.rows, table.title)),
  );
}

export function proposal(table: Table, lang: Lang) {
  const part = (part: Part) => {
    if ("heading" in part) return html("h4", {}, part.heading);
    if ("text" in part) return statement(part.text);
    return "grid" in part ? grid(part.grid, table.title) : curve(part.curve, lang);
  };
  const heading = html("h4", {}, table.title, " ", html("span", { class: "place" }, table.place));
  return table.proposal && html("div", { class: "proposal", lang }, heading, table.proposal.map(part));
}
