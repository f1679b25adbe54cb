// Builds elements. A string only ever becomes a text node or an attribute, so a cell's text is never markup.

export type Child = Node | string | false | null | undefined | Child[];
type Attributes = Record<string, string | number | boolean | undefined | ((event: Event) => void)>;

function nodes(children: Child[]): (Node | string)[] {
  return children.flatMap((child) => (Array.isArray(child) ? nodes(child) : child ? [child] : []));
}

function filled<Made extends Element>(element: Made, attributes: Attributes, children: Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...nodes(children));
  return element;
}

/** A function among the attributes listens to the event of that name. */
export function html<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, attributes: Attributes, ...children: Child[]) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes, ...children: Child[]) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function byId<Found extends HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

/** Waits for the focus to move and for a click to end, since drawing again would lose both. */
export function afterGesture(act: () => void) {
  const wait = (tries: number) =>
    setTimeout(() => (tries > 0 && document.querySelector(":active") ? wait(tries - 1) : act()), 20);
  wait(50);
}

export const typedIn = (event: Event) => (event.target as HTMLInputElement | HTMLSelectElement).value;

/** Replaces an element's content. The focus, the folds and the scrolling carry over to the elements of the same ids. */
export function redraw(parent: HTMLElement, ...children: Child[]) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  const unfolded = [...parent.querySelectorAll("details[open]")].map(({ id }) => id);
  const scrolled = [...parent.querySelectorAll(".scrolls[id]")].map(({ id, scrollTop }) => ({ id, scrollTop }));
  const typing = focused instanceof HTMLInputElement && focused.type === "text" ? focused : undefined;
  const [text, start, end] = [typing?.value, typing?.selectionStart, typing?.selectionEnd];
  // A text box that is removed loses the focus, which must not pass for the end of the typing.
  const mute = (event: Event) => event.stopPropagation();
  parent.addEventListener("blur", mute, true);
  parent.replaceChildren(...nodes(children));
  parent.removeEventListener("blur", mute, true);
  for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
  for (const { id, scrollTop } of scrolled) document.getElementById(id)?.scrollTo(0, scrollTop);
  if (!focused) return;
  const heir = document.getElementById(focused.id) ?? parent;
  heir.focus({ preventScroll: true });
  if (heir instanceof HTMLInputElement && text !== undefined) {
    heir.value = text;
    heir.setSelectionRange(start ?? null, end ?? null);
  }
}
