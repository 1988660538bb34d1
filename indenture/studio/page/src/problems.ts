// Diagnostics as one types, and the slower analyses after them.

import { button, byId, counted, element, fill, prose, sentence } from "./dom";
import type { Draft } from "./drafts";
import type { Editor } from "./editor";
import { Channel, type Refusal } from "./server";
import type { Diagnostic, Findings } from "./shapes";

const MOST_SHOWN = 50;
const LIQUIDITY: Record<string, string> = {
  true: "No asset can freeze.",
  false: "Assets can freeze, so `build` and `deploy` refuse this text.",
};
const PAUSE_BEFORE_ANALYSING = 300;

export class Problems {
  private readonly channel = new Channel();
  private pause = 0;

  constructor(
    private readonly editor: Editor,
    private readonly playWitness: (scenario: string) => void,
  ) {}

  cancel(): void {
    this.channel.cancel();
    clearTimeout(this.pause);
    byId("problems").ariaBusy = "true";
  }

  /** Returns whether the text can be run. */
  async check(draft: Draft): Promise<boolean> {
    const isValid = await this.ask("diagnose", draft);
    if (isValid) this.pause = setTimeout(() => this.ask("analyse", draft), PAUSE_BEFORE_ANALYSING);
    return isValid;
  }

  private async ask(job: "diagnose" | "analyse", draft: Draft): Promise<boolean> {
    try {
      const { diagnostics, liquid } = await this.channel.run<Findings>(job, draft);
      this.show(diagnostics, job === "diagnose" ? "Analysing…" : (LIQUIDITY[String(liquid)] ?? ""));
      byId("problems").ariaBusy = String(job === "diagnose");
      return true;
    } catch (failure) {
      const { diagnostics, message } = failure as Refusal;
      if (diagnostics?.length) this.show(diagnostics, "");
      else this.show([], sentence(message), true);
      byId("problems").ariaBusy = "false";
      return false;
    }
  }

  private show(diagnostics: Diagnostic[], more: string, hasFailed = false): void {
    const errors = diagnostics.filter((each) => each.severity === "error");
    const warnings = diagnostics.filter((each) => each.severity !== "error");
    const count = `${errors.length ? counted(errors.length, "error") : "No errors"}${warnings.length ? `, ${counted(warnings.length, "warning")}` : ""}. `;
    const verdict = fill(byId("verdict"), !hasFailed && count, ...prose(more));
    verdict.className = errors.length || hasFailed ? "error" : warnings.length ? "warning" : "fine";
    const shown = [...errors, ...warnings].slice(0, MOST_SHOWN);
    fill(byId("diagnostics"), ...shown.map((each) => this.item(each)));
    this.editor.mark(shown);
  }

  private item({ severity, span, file, line, message, help, related, scenario }: Diagnostic): HTMLElement {
    const place = span
      ? button(`Line ${line}`, () => this.editor.goTo(span[0], span[1]), "link")
      : `${file}, line ${line}`;
    const aside = (words: string | null) => words && element("div", { className: "quiet" }, ...prose(sentence(words)));
    return element(
      "li",
      { className: severity },
      element(
        "div",
        {},
        element("b", {}, severity === "error" ? "Error" : "Warning"),
        " ",
        place,
        " ",
        ...prose(sentence(message)),
      ),
      aside(related),
      aside(help),
      scenario && button("Show it in the player", () => this.playWitness(scenario)),
    );
  }
}
