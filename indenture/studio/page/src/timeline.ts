// The steps of the play, and what came of each.

import { button, byId, element, fill, prose, sentence } from "./dom";
import type { EventStyle, TimelineEntry } from "./shapes";

/** A step that has not been played, or whose result is not known. */
export function bareEntry(text: string): TimelineEntry {
  return { text, is_refused: false, events: [], event_styles: [] };
}

function eventItem([kind, words]: [string, string], style?: EventStyle): HTMLElement {
  const label = kind === "refusal" ? "Refused" : kind.charAt(0).toUpperCase() + kind.slice(1);
  const shown = style?.is_verbatim ? [words] : prose(sentence(words));
  const className = style?.is_adverse ? `${kind} adverse` : kind;
  return element("li", { className }, element("b", {}, label), element("span", {}, ...shown));
}

/** `ahead` has the steps that were stepped back over. */
export function showTimeline(
  taken: TimelineEntry[],
  ahead: string[],
  gas: number[],
  goTo: (position: number) => void,
): void {
  const entries = [...taken, ...ahead.map(bareEntry)];
  const items = entries.map(({ text, is_refused, events, event_styles }, at) => {
    const step = button(text, () => goTo(at + 1), "step");
    step.title = "Go to this step";
    step.ariaCurrent = at + 1 === taken.length ? "step" : "false";
    const cost = gas[at] ? element("span", { className: "gas" }, `${gas[at].toLocaleString("en")} gas`) : null;
    const className = at >= taken.length ? "ahead" : is_refused ? "refused" : "";
    const happened = events.map((event, index) => eventItem(event, event_styles[index]));
    return element("li", { className }, step, cost, happened.length > 0 && element("ul", {}, ...happened));
  });
  const focused = [...byId("timeline").querySelectorAll(".step")].indexOf(document.activeElement as Element);
  fill(byId("timeline"), ...items);
  items[focused]?.querySelector("button")?.focus();
}
