// What each party can do now, each with a form for its values.

import { button, byId, element, fill, prose } from "./dom";
import type { AvailableAction, FilledPart, FormField } from "./shapes";

type Input = HTMLInputElement | HTMLSelectElement;

export class ActionForms {
  /** What has been typed outlasts an edit of the text, and a step that is refused. */
  private typed = new Map<string, string>();
  private showsAll = false;

  constructor(
    private readonly take: (parts: FilledPart[]) => void,
    private readonly goTo: (line: number) => void,
  ) {}

  forgetValues(): void {
    this.typed.clear();
  }

  show(actions: AvailableAction[]): void {
    const unusual = actions.filter((each) => !each.is_usual);
    const more = element(
      "details",
      { open: this.showsAll },
      element("summary", {}, "Other steps"),
      ...this.groups(unusual),
    );
    more.ontoggle = () => {
      this.showsAll = more.open;
    };
    const focused = document.activeElement?.closest<HTMLElement>("#offers [data-key]")?.dataset.key;
    fill(byId("offers"), ...this.groups(actions.filter((each) => each.is_usual)), unusual.length > 0 && more);
    if (focused === undefined) return;
    const again = byId("offers").querySelector<HTMLElement>(`[data-key="${CSS.escape(focused)}"]`);
    (again ?? byId("headline")).focus({ preventScroll: true });
  }

  private groups(actions: AvailableAction[]): HTMLElement[] {
    return [...new Set(actions.map((each) => each.party))].map((party) => {
      const forms = actions.filter((each) => each.party === party).map((each) => this.form(each));
      return element("fieldset", {}, element("legend", {}, party), ...forms);
    });
  }

  private form(action: AvailableAction): HTMLElement {
    const { line, note, title } = action;
    const key = `${action.party} ${title} ${line}`;
    const parts = action.parts.map((part, at) =>
      typeof part === "string" ? part : { ...part, input: this.input(part, `${key} ${at}`) },
    );
    const fields = parts.flatMap((part) =>
      typeof part === "string" ? [] : element("label", {}, part.name, part.input),
    );
    const submit = element(
      "button",
      { className: action.party === "Time" || !action.is_usual ? "" : "primary" },
      title,
    );
    submit.dataset.key = key;
    const place = line !== null && button(`Line ${line}`, () => this.goTo(line), "link");
    const aside = (place || note) && element("p", { className: "quiet" }, ...prose(note), " ", place);
    const onsubmit = (event: Event) => {
      event.preventDefault();
      this.take(
        parts.map((part) =>
          typeof part === "string" ? part : { name: part.name, kind: part.kind, value: part.input.value },
        ),
      );
    };
    return element("form", { className: "offer", onsubmit }, ...fields, submit, aside);
  }

  private input({ kind, choices, hint, value }: FormField, key: string): Input {
    const options = choices.map(([written, shown]) => element("option", { value: written }, shown));
    const input: Input =
      kind === "choice"
        ? element("select", {}, ...options)
        : element("input", {
            placeholder: hint || kind,
            required: kind !== "text",
            className: kind,
            autocomplete: "off",
          });
    const wanted = this.typed.get(key) ?? value;
    if (kind !== "choice" || choices.some(([written]) => written === wanted)) input.value = wanted;
    input.dataset.key = key;
    input.oninput = () => this.typed.set(key, input.value);
    return input;
  }
}
