// Makes an editor mode from a language's description. It only colours: what a text means is for the server to say.

import { StreamLanguage, type StringStream } from "@codemirror/language";
import type { Highlighting, Style } from "./shapes";

/** A pattern, and CodeMirror's name for the style of what it matches. */
type Rule = [RegExp, string | null];

interface State {
  /** What closes the block comment that is open, or "". */
  closer: string;
}

const TAGS: Record<Style, string | null> = {
  keyword: "keyword",
  type: "typeName",
  label: "labelName",
  directive: "meta",
  plain: null,
};

const NUMBER: Rule = [/^\d[\d_]*(?:\.\d+)?(?:e\d+|[smhDMY]\b)?/, "number"];
const CAPITALISED: Rule = [/^\p{Lu}[\p{L}\p{N}_]*/u, "typeName"];
const NAME: Rule = [/^[\p{L}_][\p{L}\p{N}_]*/u, null];

/** For a text whose language is not known. */
export const PLAIN_TEXT: Highlighting = {
  keywords: [],
  ignores_case: false,
  line_comments: [],
  block_comments: [],
  quotes: [],
  escape: null,
  patterns: [],
};

function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}

function rule(pattern: string, tag: string | null, flags = ""): Rule {
  return [new RegExp(`^(?:${pattern})`, `su${flags}`), tag];
}

/** A string that is not closed runs to the end of its line. */
function stringRule([opener, closer]: [string, string], escapeMark: string | null): Rule {
  const character = escapeMark ? `(?:${literal(escapeMark)}(?:.|$)|[^${literal(escapeMark)}])` : ".";
  return rule(`${literal(opener)}${character}*?(?:${literal(closer)}|$)`, "string");
}

/** The longest keyword is tried first, since a phrase may start with another keyword. */
function keywordRule({ keywords, ignores_case }: Highlighting): Rule {
  const longestFirst = [...keywords].sort((one, other) => other.length - one.length);
  const choices = longestFirst.map((keyword) => literal(keyword).replaceAll(" ", "\\s+"));
  return rule(`(?:${choices.join("|")})(?![\\p{L}\\p{N}_]|-\\p{L})`, "keyword", ignores_case ? "i" : "");
}

function rulesOf(syntax: Highlighting): Rule[] {
  return [
    ...syntax.line_comments.map((opener) => rule(`${literal(opener)}.*`, "comment")),
    ...syntax.quotes.map((quotes) => stringRule(quotes, syntax.escape)),
    NUMBER,
    ...syntax.patterns.map(([pattern, style]) => rule(pattern, TAGS[style])),
    keywordRule(syntax),
    CAPITALISED,
    NAME,
  ];
}

function token(syntax: Highlighting, rules: Rule[], stream: StringStream, state: State): string | null {
  state.closer ||= syntax.block_comments.find(([opener]) => stream.match(opener))?.[1] ?? "";
  if (state.closer) {
    if (stream.skipTo(state.closer) && stream.match(state.closer)) state.closer = "";
    else stream.skipToEnd();
    return "comment";
  }
  for (const [pattern, tag] of rules) {
    // An empty match is no token. CodeMirror gives up on a mode that does not move on.
    if (stream.match(pattern) && stream.current()) return tag;
  }
  stream.next();
  return null;
}

export function editorMode(syntax: Highlighting): StreamLanguage<State> {
  const rules = rulesOf(syntax);
  return StreamLanguage.define({
    startState: () => ({ closer: "" }),
    token: (stream, state) => token(syntax, rules, stream, state),
    languageData: { commentTokens: { line: syntax.line_comments[0] } },
  });
}
