// The audit's diagram, with each part a way to its clause.

import { byId, element, fill } from "./dom";

const SMALLEST_SCALE = 0.7; // Past this it scrolls, so that it can still be read.
const WIDEST_IN_A_COLUMN = 530;

/** The server escapes every label, and the content security policy would stop a script all the same. */
export function draw(svg: string | null, otherwise: string, goTo: (line: number) => void): void {
  const drawn = svg && new DOMParser().parseFromString(svg, "text/html").querySelector("svg");
  if (!drawn) {
    fill(byId("picture"), element("p", { className: "quiet" }, otherwise));
    return;
  }
  const width = Number(drawn.getAttribute("width"));
  drawn.style.minWidth = `${width * SMALLEST_SCALE}px`;
  drawn.setAttribute("role", "group");
  for (const part of drawn.querySelectorAll<SVGGElement>("[data-line]")) link(part, goTo);
  fill(byId("picture"), drawn).classList.toggle("wide", width > WIDEST_IN_A_COLUMN);
  centre(drawn.querySelector(".current"));
}

/** In the picture alone: `scrollIntoView` would move the page too. */
function centre(part: Element | null): void {
  const [frame, box] = [byId("picture").getBoundingClientRect(), part?.getBoundingClientRect()];
  if (!box) return;
  const middle = (of: DOMRect) => [of.left + of.width / 2, of.top + of.height / 2] as const;
  byId("picture").scrollBy(middle(box)[0] - middle(frame)[0], middle(box)[1] - middle(frame)[1]);
}

/** Only boxes are stops for the keyboard. An arrow's clause is reached from its action's form. */
function link(part: SVGGElement, goTo: (line: number) => void): void {
  const line = Number(part.dataset.line);
  part.onclick = () => goTo(line);
  if (!part.classList.contains("node")) return;
  for (const text of part.querySelectorAll("text")) text.append(" "); // Its lines are read out as one name.
  if (!part.textContent) part.setAttribute("aria-label", "The start");
  part.setAttribute("role", "link");
  part.setAttribute("tabindex", "0");
  part.setAttribute("aria-description", `Goes to line ${line}`);
  part.setAttribute("aria-current", String(part.classList.contains("current")));
  part.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    goTo(line);
  };
}
