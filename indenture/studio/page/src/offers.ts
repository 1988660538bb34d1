// What each party can do now, each with a form for its values.

import { button, byId, element, fill, prose } from "./dom";
import type { Blank, Filled, Offer } from "./shapes";

type Input = HTMLInputElement | HTMLSelectElement;

export class Offers {
  /** What has been typed outlasts an edit of the text, and a step that is refused. */
  private typed = new Map<string, string>();
  private showsAll = false;

  constructor(
    private readonly take: (parts: Filled[]) => void,
    private readonly goTo: (line: number) => void,
  ) {}

  forgetValues(): void {
    this.typed.clear();
  }

  show(offers: Offer[]): void {
    const unusual = offers.filter((each) => !each.is_usual);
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
    fill(byId("offers"), ...this.groups(offers.filter((each) => each.is_usual)), unusual.length > 0 && more);
    if (focused === undefined) return;
    const again = byId("offers").querySelector<HTMLElement>(`[data-key="${CSS.escape(focused)}"]`);
    (again ?? byId("headline")).focus({ preventScroll: true });
  }

  private groups(offers: Offer[]): HTMLElement[] {
    return [...new Set(offers.map((each) => each.party))].map((party) => {
      const forms = offers.filter((each) => each.party === party).map((each) => this.form(each));
      return element("fieldset", {}, element("legend", {}, party), ...forms);
    });
  }

  private form(offer: Offer): HTMLElement {
    const { line, note, title } = offer;
    const key = `${offer.party} ${title} ${line}`;
    const parts = offer.parts.map((part, at) =>
      typeof part === "string" ? part : { ...part, input: this.input(part, `${key} ${at}`) },
    );
    const fields = parts.flatMap((part) =>
      typeof part === "string" ? [] : element("label", {}, part.name, part.input),
    );
    const submit = element("button", { className: offer.party === "Time" || !offer.is_usual ? "" : "primary" }, title);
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

  private input({ kind, choices, hint, value }: Blank, key: string): Input {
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
