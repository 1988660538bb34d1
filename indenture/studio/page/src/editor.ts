// The text's editor. Tab is not bound, so it moves on as it does elsewhere.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { byId, element, prose } from "./dom";
import { editorMode, PLAIN_TEXT } from "./highlighting";
import type { Diagnostic, Highlighting } from "./shapes";

export function basics(syntax: Highlighting, label: string): Extension {
  return [
    EditorView.cspNonce.of(byId("script").nonce ?? ""),
    EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
    editorMode(syntax),
    syntaxHighlighting(classHighlighter),
    lineNumbers(),
    highlightSpecialChars({ addSpecialChars: /[\u202a-\u202e\u2066-\u2069]/ }),
    keymap.of([...defaultKeymap, ...searchKeymap]),
  ];
}

export class Editor {
  private readonly view = new EditorView({ parent: byId("editor"), extensions: basics(PLAIN_TEXT, "The text") });

  constructor(
    private readonly onEdit: (text: string) => void,
    private readonly onMove: (line: number, column: number) => void,
  ) {}

  load(text: string, syntax: Highlighting): void {
    const listener = EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
      if (docChanged) this.onEdit(state.doc.toString());
      else if (selectionSet) this.onMove(...this.place());
    });
    const editing = [history(), keymap.of([...historyKeymap, ...lintKeymap]), bracketMatching(), highlightActiveLine()];
    const extensions = [lintGutter(), basics(syntax, "The text"), editing, EditorView.lineWrapping, listener];
    this.view.setState(EditorState.create({ doc: text, extensions }));
    this.view.dispatch({ effects: EditorView.scrollIntoView(0) });
  }

  replace(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  place(): [number, number] {
    const { doc, selection } = this.view.state;
    const line = doc.lineAt(selection.main.head);
    return [line.number, [...line.text.slice(0, selection.main.head - line.from)].length + 1];
  }

  focus(): void {
    this.view.focus();
  }

  /** The server counts characters with their accents composed, and the editor counts halves of some. */
  private offset(line: number, column: number): number {
    const { doc } = this.view.state;
    const { from, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
    let counted = 0;
    for (const letter of text.matchAll(/\P{M}\p{M}*/gu)) {
      if (counted >= column - 1) return from + letter.index;
      counted += [...letter[0].normalize()].length;
    }
    return from + text.length;
  }

  goTo(line: number, column = 1, takesFocus = true): void {
    const anchor = this.offset(line, column);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    if (takesFocus) this.view.focus();
  }

  mark(diagnostics: Diagnostic[]): void {
    const marks = diagnostics.flatMap(({ span, severity, message, help }) => {
      if (!span) return [];
      const [from, to] = [this.offset(span[0], span[1]), this.offset(span[2], span[3])];
      const renderMessage = () => element("span", {}, ...prose(help ? `${message}; ${help}` : message));
      return { from, to: Math.max(from, to), severity, message, renderMessage };
    });
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }
}
