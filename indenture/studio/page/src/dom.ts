// Making elements. A string always becomes text, never markup.

export type Child = Node | string | null | false;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(Object.assign(document.createElement(tag), properties), ...children);
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  parent.replaceChildren(...children.filter((each) => each !== null && each !== false));
  return parent;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

export function button(label: string, onclick: () => unknown, className = ""): HTMLButtonElement {
  return element("button", { type: "button", onclick, className }, label);
}

/** A button that is `disabled` would drop the keyboard's focus. */
export function allow(id: string, isAllowed: boolean): void {
  byId(id).ariaDisabled = String(!isAllowed);
}

export function whenPressed(id: string, act: () => unknown): void {
  byId(id).onclick = () => byId(id).ariaDisabled !== "true" && act();
}

/** Messages quote code between backticks. */
export function prose(words: string): Child[] {
  return words.split(/`([^`]+)`/).map((part, at) => (at % 2 ? element("code", {}, part) : part));
}

/** A name keeps its own letters. */
export function sentence(words: string): string {
  return words.replace(/^[a-z](?=[a-z']*[ ,])/, (first) => first.toUpperCase()) + (/[.?!]$/.test(words) ? "" : ".");
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** With no words, it is hidden. */
export function showFault(id: string, words: string | null): void {
  fill(byId(id), ...prose(words === null ? "" : sentence(words))).hidden = words === null;
}

export function banner(id: string, tone: "good" | "caution" | "bad" | "busy", ...children: Child[]): void {
  const dismiss = () => {
    fill(byId(id));
    byId("options").focus({ preventScroll: true }); // It comes next.
  };
  const close = tone !== "busy" && button("Dismiss", dismiss, "link last");
  fill(byId(id), element("div", { className: `banner ${tone}` }, ...children, close));
}

export function complain(failure: unknown, ...remedies: Child[]): void {
  const words = failure instanceof Error ? failure.message : String(failure);
  banner("notice", "bad", element("span", {}, ...prose(sentence(words))), ...remedies);
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function pickFile(accept: string, use: (file: File) => Promise<unknown>): void {
  const picker = byId<HTMLInputElement>("picker");
  Object.assign(picker, {
    accept,
    value: "",
    onchange: () => picker.files?.[0] && use(picker.files[0]).catch(complain),
  });
  picker.click();
}
