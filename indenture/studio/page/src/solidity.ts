// The generated code, with that of the chosen clause marked.

import { Compartment, EditorState, RangeSet } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { allow, byId, download, element, fill, showFault, whenPressed } from "./dom";
import type { Draft } from "./drafts";
import { basics, type Editor } from "./editor";
import { Channel, type Refusal } from "./server";
import type { Clause, Solidity } from "./shapes";
import { SOLIDITY } from "./solidity-syntax";

const MARKED = Decoration.line({ class: "marked" });

export class SolidityView {
  private readonly channel = new Channel();
  private readonly marks = new Compartment();
  private readonly menu = byId<HTMLSelectElement>("clauses");
  private readonly view = new EditorView({
    parent: byId("solidity"),
    extensions: [basics(SOLIDITY, "The generated Solidity"), EditorState.readOnly.of(true), this.marks.of([])],
  });
  private code: Solidity | null = null;

  constructor(private readonly editor: Editor) {
    this.menu.onchange = () => {
      const clause = this.code?.clauses[Number(this.menu.value)];
      if (clause) editor.goTo(clause.span[0], clause.span[1], false);
      this.mark(clause);
    };
    whenPressed("download-code", () => this.code && download(this.code.name, this.code.text));
  }

  async refresh(draft: Draft): Promise<void> {
    try {
      this.show(await this.channel.run<Solidity>("solidity", draft), null);
    } catch (failure) {
      const { message, diagnostics } = failure as Refusal;
      const first = diagnostics?.find((each) => each.severity === "error");
      this.stall(first ? `there is no Solidity, because of line ${first.line}: ${message}` : message);
    }
  }

  /** Until the new code comes, the old is dimmed and cannot be downloaded. */
  outdate(): void {
    this.channel.cancel();
    byId("code").ariaBusy = "true";
    allow("download-code", false);
  }

  stall(why: string | null): void {
    this.channel.cancel();
    this.show(null, why);
  }

  private show(code: Solidity | null, fault: string | null): void {
    this.code = code;
    byId("code").ariaBusy = "false";
    showFault("code-fault", fault);
    allow("download-code", code !== null);
    const option = ({ span, words }: Clause, at: number) =>
      element("option", { value: `${at}` }, `${span[0]}: ${words}`);
    fill(
      this.menu,
      element("option", { value: "-1" }, "Choose one, or click in the text"),
      ...(code?.clauses ?? []).map(option),
    );
    const changes = { from: 0, to: this.view.state.doc.length, insert: code?.text ?? "" };
    this.view.dispatch({ changes, effects: this.marks.reconfigure([]) });
    this.follow(...this.editor.place());
  }

  /** The innermost clause at that place, or else on that line. */
  follow(line: number, column: number): void {
    const onLine = this.code?.clauses.filter(({ span }) => span[0] <= line && line <= span[2]) ?? [];
    const here = onLine.filter(
      ({ span }) => (span[0] < line || span[1] <= column) && (line < span[2] || column <= span[3]),
    );
    this.mark(here.at(-1) ?? onLine[0]);
  }

  private mark(clause: Clause | undefined): void {
    const { doc } = this.view.state;
    const lines = (clause?.code ?? []).flatMap(([first, last]) =>
      Array.from({ length: last - first + 1 }, (_, at) => first + at),
    );
    const starts = [...new Set(lines)].map((number) => doc.line(number).from);
    const marks = EditorView.decorations.of(
      RangeSet.of(
        starts.map((from) => MARKED.range(from)),
        true,
      ),
    );
    const scroll = starts.slice(0, 1).map((from) => EditorView.scrollIntoView(from, { y: "start", yMargin: 120 }));
    this.view.dispatch({ effects: [this.marks.reconfigure(marks), ...scroll] });
    this.menu.value = `${clause && this.code ? this.code.clauses.indexOf(clause) : -1}`;
  }
}
