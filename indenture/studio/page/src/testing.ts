// Replaying on the EVM, verifying, and the audit bundle.

import { banner, button, byId, type Child, download, element, fill, prose, sentence, whenPressed } from "./dom";
import type { Draft } from "./drafts";
import type { Player } from "./player";
import { Channel, type Refusal } from "./server";
import type { Bundle, Replay, Verification } from "./shapes";
import { type Verdict, verdictOf } from "./verification";

const gasOf = (amount: number) => `${amount.toLocaleString("en")} gas`;
const said = (tone: Verdict["tone"], words: string, ...more: Child[]) =>
  banner("testing", tone, element("span", {}, ...prose(words)), ...more);

export class Testing {
  private readonly channel = new Channel();
  private job = "";

  constructor(
    private readonly draft: () => Draft,
    private readonly player: Player,
    private readonly showPlay: () => void,
  ) {
    whenPressed("replay", () => this.run("replay", "Replaying on the EVM…", (found: Replay) => this.replayed(found)));
    whenPressed("verify", () => this.run("verify", "Verifying…", (found: Verification) => this.verified(found)));
    whenPressed("audit", () => this.run("audit", "Making the audit bundle…", (found: Bundle) => this.audited(found)));
  }

  /** A result is about the text as it was, so it goes when that changes. A replay's also goes with the play. */
  withdraw(isTextTheSame = false): void {
    if (isTextTheSame && this.job !== "replay") return;
    this.channel.cancel();
    fill(byId("testing"));
  }

  private async run<Result>(job: string, doing: string, then: (result: Result) => void): Promise<void> {
    const bar = element("progress", { ariaLabel: doing });
    banner(
      "testing",
      "busy",
      doing,
      bar,
      button("Stop", () => this.withdraw()),
    );
    this.job = job;
    try {
      const given = job === "replay" ? { steps: this.player.taken } : {};
      then(
        await this.channel.run<Result>(job, this.draft(), given, (value, max) => Object.assign(bar, { max, value })),
      );
    } catch (failure) {
      const { message, diagnostics } = failure as Refusal;
      const first = diagnostics?.find((each) => each.severity === "error");
      said("bad", sentence(first ? `line ${first.line} of ${first.file}: ${message}` : message));
    }
  }

  private replayed({ deploy_gas, gas, first_difference }: Replay): void {
    this.showPlay();
    this.player.showSteps(gas);
    const total = gas.reduce((sum, each) => sum + each, 0);
    const cost = `It took ${gasOf(deploy_gas ?? 0)} to deploy, and ${gasOf(total)} for the steps.`;
    if (first_difference === null) said("good", `The EVM does what the simulator does in this play. ${cost}`);
    else
      said(
        "bad",
        `The EVM and the simulator differ at step ${first_difference} of this play. Do not deploy this text.`,
      );
  }

  private verified(result: Verification): void {
    const { tone, words } = verdictOf(result);
    const scenario = result.counterexample?.scenario;
    said(tone, words, scenario !== undefined && button("Show it in the player", () => this.play(scenario)));
  }

  private play(scenario: string): void {
    this.showPlay();
    this.player.open(scenario);
  }

  private audited({ name, zip, verification }: Bundle): void {
    download(
      name,
      Uint8Array.from(atob(zip), (each) => each.charCodeAt(0)),
    );
    const { tone, words } = verdictOf(verification);
    const downloaded = `Downloaded \`${name}\`. Unpack it, and open \`audit/report.html\`.`;
    said(tone, tone === "good" ? downloaded : `${downloaded} ${words}`);
  }
}
