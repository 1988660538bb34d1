// The play. The page keeps only its steps; the server says what they come to.

import { ActionForms } from "./actions";
import { allow, button, byId, download, element, fill, pickFile, prose, sentence, showFault, whenPressed } from "./dom";
import { type Draft, keepPlay, stemOf } from "./drafts";
import { draw } from "./picture";
import { Channel, decoded, type Refusal } from "./server";
import type { FilledPart, ViewState } from "./shapes";
import { bareEntry, showTimeline } from "./timeline";

const MOST_WARNINGS = 3;

export class Player {
  private draft!: Draft;
  private state: ViewState | null = null;
  private readonly channel = new Channel();
  private readonly forms: ActionForms;
  /** The actions that are shown are those of another step. */
  private isMoving = false;

  /** `onChange` is told whenever the steps that are taken are others, and `useOptions` when a scenario has its own. */
  constructor(
    private readonly goToLine: (line: number) => void,
    private readonly onChange: () => void,
    private readonly useOptions: (options: Record<string, string>) => void,
  ) {
    this.forms = new ActionForms((parts) => this.take(parts), goToLine);
    whenPressed("back", () => this.goTo(this.draft.position - 1));
    whenPressed("forward", () => this.goTo(this.draft.position + 1));
    whenPressed("restart", () => this.goTo(0));
    whenPressed("download-play", () => download(`${stemOf(this.draft)}-play.scenario`, this.state?.scenario ?? ""));
    whenPressed("open-play", () => pickFile("", async (file) => this.open((await decoded(file)).text)));
    byId("own-step").onsubmit = async (event) => {
      event.preventDefault();
      const input = byId<HTMLInputElement>("step");
      if (await this.take([input.value])) input.value = "";
    };
  }

  get taken(): string[] {
    return this.draft.steps.slice(0, this.draft.position);
  }

  load(draft: Draft, scenarios: Record<string, string>): void {
    this.channel.cancel();
    this.draft = draft;
    this.forms.forgetValues();
    const plays = Object.entries(scenarios).map(([name, text]) => button(name, () => this.open(text), "link"));
    fill(byId("scenarios"), plays.length > 0 && "Play an example:", ...plays);
    for (const id of ["headline", "play-warnings", "picture", "standing", "offers"]) fill(byId(id));
    this.stall(null);
  }

  /** What was last shown stays, but cannot be used. The steps can still be taken back. */
  stall(why: string | null): void {
    this.channel.cancel();
    this.state = null;
    showFault("play-fault", why);
    this.showSteps([]);
  }

  /** A new state is on its way. */
  expect(): void {
    byId("play").ariaBusy = "true";
  }

  async refresh(): Promise<void> {
    try {
      this.show(await this.ask({}));
    } catch (failure) {
      this.stall(explained(failure as Refusal));
    }
  }

  private ask(more: { offer?: FilledPart[] }): Promise<ViewState> {
    this.expect();
    return this.channel.run<ViewState>("play", this.draft, { steps: this.taken, ...more });
  }

  private async take(parts: FilledPart[]): Promise<boolean> {
    if (this.isMoving) return false;
    try {
      const state = await this.ask({ offer: parts });
      if (!state.timeline.at(-1)?.is_refused) this.forms.forgetValues();
      this.draft.steps = state.steps;
      this.show(state);
      const refusal = state.timeline.at(-1)?.events.find(([kind]) => kind === "refusal");
      showFault("play-fault", refusal ? `that step was refused: ${refusal[1]}` : null);
      this.onChange();
      return true;
    } catch (failure) {
      const { message, diagnostics } = failure as Refusal;
      showFault("play-fault", [message, diagnostics?.[0]?.help].filter(Boolean).join("; "));
      byId("play").ariaBusy = "false";
      return false;
    }
  }

  private goTo(position: number): Promise<void> {
    this.isMoving = true;
    keepPlay(Object.assign(this.draft, { position }));
    this.onChange();
    return this.refresh();
  }

  /** A scenario, a witness or a counterexample. */
  async open(scenario: string): Promise<void> {
    this.expect();
    try {
      const read = await this.channel.run<Pick<Draft, "steps" | "options">>("read_play", this.draft, { scenario });
      Object.assign(this.draft, { steps: read.steps, position: read.steps.length });
      if (JSON.stringify(read.options) === JSON.stringify(this.draft.options)) await this.goTo(read.steps.length);
      else this.useOptions(read.options);
    } catch (failure) {
      showFault("play-fault", explained(failure as Refusal));
      byId("play").ariaBusy = "false";
    }
    byId("headline").focus();
  }

  private show(state: ViewState): void {
    const { draft } = this;
    this.state = state;
    draft.steps = [...state.steps, ...draft.steps.slice(state.steps.length)];
    keepPlay(Object.assign(draft, { position: state.steps.length }));
    fill(byId("headline"), state.headline).className = state.has_ended ? "ended" : "";
    const warning = (words: string) =>
      element("li", { className: "warning" }, element("b", {}, "Warning "), ...prose(sentence(words)));
    fill(byId("play-warnings"), ...state.warnings.slice(0, MOST_WARNINGS).map(warning));
    showFault("play-fault", null);
    draw(state.picture, state.no_picture, this.goToLine);
    const section = ([title, lines]: [string, string[]]) =>
      element("div", {}, element("dt", {}, title), ...lines.map((line) => element("dd", {}, line)));
    fill(byId("standing"), ...state.sections.map(section));
    this.showSteps([]);
    this.forms.show(state.offers);
  }

  showSteps(gas: number[]): void {
    const { state, draft } = this;
    this.isMoving = false;
    const taken = state?.timeline ?? this.taken.map(bareEntry);
    showTimeline(taken, draft.steps.slice(draft.position), gas, (position) => this.goTo(position));
    for (const id of ["stage", "offers", "own-step"]) byId(id).inert = !state;
    for (const id of ["back", "restart"]) allow(id, draft.position > (state?.fixed ?? 0));
    for (const id of ["download-play", "replay"]) allow(id, !!state && draft.position > 0);
    allow("forward", draft.position < draft.steps.length);
    byId("play").ariaBusy = "false";
  }
}

function explained({ message, diagnostics }: Refusal): string {
  const first = diagnostics?.find((each) => each.severity === "error");
  if (first?.file === "the play") return `line ${first.line} of the scenario does not fit the text: ${message}`;
  return first ? `it cannot be played: ${[message, first.help].filter(Boolean).join("; ")}` : message;
}
