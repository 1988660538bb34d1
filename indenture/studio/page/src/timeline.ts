// The steps of the play, and what came of each.

import { button, byId, element, fill, prose, sentence } from "./dom";
import type { Entry } from "./shapes";

const KINDS: Record<string, string> = {
  payment: "Payment",
  notice: "Notice",
  deadline: "Deadline",
  refusal: "Refused",
  breach: "Breach",
  violation: "Violation",
  change: "Change",
  title: "Title",
  note: "Note",
  end: "End",
};

function happening([kind, words]: [string, string]): HTMLElement {
  const shown = kind === "change" || kind === "violation" || kind === "notice" ? [words] : prose(sentence(words));
  return element("li", { className: kind }, element("b", {}, KINDS[kind] ?? kind), element("span", {}, ...shown));
}

/** `ahead` has the steps that were stepped back over. */
export function showTimeline(taken: Entry[], ahead: string[], gas: number[], goTo: (position: number) => void): void {
  const entries = [...taken, ...ahead.map((text) => ({ text, is_refused: false, events: [] }))];
  const items = entries.map(({ text, is_refused, events }, at) => {
    const step = button(text, () => goTo(at + 1), "step");
    step.title = "Go to this step";
    step.ariaCurrent = at + 1 === taken.length ? "step" : "false";
    const cost = gas[at] ? element("span", { className: "gas" }, `${gas[at].toLocaleString("en")} gas`) : null;
    const className = at >= taken.length ? "ahead" : is_refused ? "refused" : "";
    return element("li", { className }, step, cost, events.length > 0 && element("ul", {}, ...events.map(happening)));
  });
  const focused = [...byId("timeline").querySelectorAll(".step")].indexOf(document.activeElement as Element);
  fill(byId("timeline"), ...items);
  items[focused]?.querySelector("button")?.focus();
}
