// The controls of a workbook's settings: beside a finding that advises one, all together, and for the optimiser.

import { afterGesture, type Child, html, typedIn } from "./dom";
import type { Advice, Choice, Setting } from "./model";
import { type Book, hasNewGoal, type Session } from "./session";

export function dropDown(id: string, choices: Choice[], value: string, choose: (value: string) => void) {
  const options = choices.map(([own, name]) => html("option", { value: own, selected: own === value }, name));
  return html("select", { id, change: (event) => choose(typedIn(event)) }, options);
}

export function field(label: string, control: Child) {
  return html("label", { class: "field" }, html("span", {}, label), control);
}

/** A browser's own number box would read “97,5” as 975 under an English locale. */
function numberBox(id: string, setting: Setting, value: string, events: Record<string, (event: Event) => void>) {
  const box = html("input", { id, type: "text", inputmode: "decimal", autocomplete: "off", value, ...events });
  return html("span", { class: "number" }, box, setting.control === "percent" && html("span", {}, "%"));
}

/** `where` tells apart the controls of one setting. */
function control(session: Session, book: Book, setting: Setting, where: string) {
  const [id, value] = [`${where}-${setting.name}`, book.settings[setting.name] ?? ""];
  const set = (typed: string) => {
    if (typed === (book.settings[setting.name] ?? "") && !book.isTyping) return;
    book.settings[setting.name] = typed;
    book.isTyping = false;
    session.refresh([book]);
  };
  if (setting.control === "flag") {
    const box = html("input", { id, type: "checkbox", checked: !!value, change: () => set(box.checked ? "on" : "") });
    return html("label", { class: "flag" }, box, setting.label);
  }
  if (setting.control === "choice") {
    return field(setting.label, dropDown(id, [["", session.words.automatic], ...setting.choices], value, set));
  }
  const input = () =>
    session.edit(book, () => {
      book.isTyping = true;
    });
  const keydown = (event: Event) => (event as KeyboardEvent).key === "Enter" && set(typedIn(event));
  const blur = (event: Event) => {
    const typed = typedIn(event);
    if (book.isTyping) afterGesture(() => set(typed));
  };
  return field(setting.label, numberBox(id, setting, value, { input, blur, keydown }));
}

export function advised(session: Session, book: Book, advice: Advice, where: string) {
  const isAdvised = ({ name, group }: Setting) => advice.options.includes(name) && group !== "goal";
  const controls = session.catalogue.settings.filter(isAdvised).map((one) => control(session, book, one, where));
  return controls.length > 0 && html("div", { class: "controls", lang: session.lang }, controls);
}

/** Gives every file of a batch the settings and the goal of this one. */
function forAll(session: Session, book: Book, id: string, label: string, share: (other: Book) => void) {
  const click = () => {
    const others = session.books.filter((other) => other !== book);
    for (const other of others) share(other);
    session.refresh(others);
  };
  return session.books.length > 1 && html("button", { id, type: "button", click }, label);
}

export function settings(session: Session, book: Book) {
  const { words, catalogue } = session;
  const group = (name: "reading" | "method" | "copy") => {
    const own = catalogue.settings.filter((setting) => setting.group === name);
    const controls = own.map((setting) => control(session, book, setting, "set"));
    return html("fieldset", {}, html("legend", {}, words[name]), controls);
  };
  const count = catalogue.settings.filter(({ name, group }) => group !== "search" && book.settings[name]).length;
  const share = (other: Book) => {
    other.settings = { ...book.settings };
  };
  return html(
    "details",
    { id: "settings", class: "card" },
    html("summary", { id: "settings-fold" }, words.settings(count)),
    html("p", { class: "muted" }, words.settingsHelp),
    html("div", { class: "groups" }, group("reading"), group("method"), group("copy")),
    forAll(session, book, "settings-for-all", words.settingsForAll, share),
  );
}

/** `keys` are the parameters that the workbook's tables can be optimised for. */
export function optimiser(session: Session, book: Book, keys: string[]) {
  const [{ words, catalogue }, { goal, draft }] = [session, book];
  const goals = catalogue.settings.filter(({ key, name }) => key && (keys.includes(key) || name === draft.name));
  if (goals.length === 0 && !goal.isAsked) return null;
  const value = html("span", {});
  const drawValue = () => {
    const setting = goals.find(({ name }) => name === draft.name);
    const input = (event: Event) => session.edit(book, () => Object.assign(draft, { text: typedIn(event) }));
    const box = setting && numberBox("goal-value", setting, draft.text, { input });
    box?.querySelector("input")?.setAttribute("required", "");
    value.replaceChildren(box ? field(words.value, box) : "");
  };
  const choose = (name: string) => {
    session.edit(book, () => Object.assign(draft, { name, text: "" }));
    drawValue();
  };
  const ask = (isAsked: boolean) => (event: Event) => {
    event.preventDefault();
    book.goal = { ...draft, isAsked };
    session.refresh([book]);
  };
  const share = (other: Book) => {
    other.goal = { ...goal };
    other.draft = { ...goal };
  };
  drawValue();
  const choices: Choice[] = [["", words.ownGoal], ...goals.map(({ name, label }): Choice => [name, label])];
  const search = catalogue.settings.filter(({ group }) => group === "search" && goal.isAsked);
  return html(
    "form",
    { class: "controls", submit: ask(true) },
    field(words.goal, dropDown("goal", choices, draft.name, choose)),
    value,
    html("button", { id: "optimise", class: "primary" }, words.optimise),
    hasNewGoal(book) && html("span", { class: "muted flag" }, words.newGoal),
    goal.isAsked && [
      html("button", { id: "no-optimum", type: "button", click: ask(false) }, words.noOptimum),
      forAll(session, book, "goal-for-all", words.goalForAll, share),
      html(
        "div",
        { class: "controls" },
        search.map((setting) => control(session, book, setting, "search")),
      ),
    ],
  );
}
