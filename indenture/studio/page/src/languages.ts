// Highlighting. It only colours: what a text means is for the server to say.

import { StreamLanguage, type StringStream } from "@codemirror/language";

export const LANGUAGE_NAMES: Record<string, string> = {
  stipula: "Stipula",
  conveyance: "deed",
  l4: "L4",
  eflint: "eFLINT",
};

interface Syntax {
  line: string;
  /** What opens a comment of several lines, and what closes it. */
  blocks: Record<string, string>;
  /** The first that matches gives the style. */
  tokens: [RegExp, string | null][];
}

const words = (list: string, flags = "") =>
  new RegExp(`^(?:${list.trim().split(/\s+/).join("|")})(?![\\p{L}\\p{N}_]|-\\p{L})`, `u${flags}`);

const C_COMMENTS = { line: "//", blocks: { "/*": "*/" } };
const STRING: [RegExp, string] = [/^(?:"(?:[^"\\]|\\.)*"?|“[^”]*”?)/, "string"];
const NUMBER: [RegExp, string] = [/^\d[\d_]*(?:\.\d+)?(?:e\d+|[smhDMY]\b)?/, "number"];
const CAPITALISED: [RegExp, string] = [/^\p{Lu}[\p{L}\p{N}_]*/u, "typeName"];
const WORD: [RegExp, null] = [/^[\p{L}_][\p{L}\p{N}_]*/u, null];

const STIPULA = "stipula agreement assets? fields? init if else now true false";
const DEED = `to for life then but if unless until while so long as and or heirs body of the remainder conveys? devises?
  leases? grants? owns may re-enters? dies pass(?:es)? years? months? days? provided that on condition otherwise`;
const L4 = `A ABOVE AKA ALL AN AND AS ASSUME AT BE BECAUSE BEFORE BELOW BRANCH BREACH BY CONCAT CONSIDER DECIDE DECLARE
  DIVIDED DO DOES ELSE EQUALS EXACTLY FALSE FOLLOWED FOR FROM FULFILLED FUNCTION GIVEN GIVES GIVETH GREATER HAS HENCE IF
  IMPLIES IMPORT IN IS LEAST LESS LEST LET LIST MAY MEANS? MINUS MODULO MOST MUST NOT OF ONE OR OTHERWISE PARTY PLUS
  PROVIDED RAND ROR SHANT STARTING THAN THE THEN TIMES TO TRUE TYPE TYPICALLY UNLESS WHEN WHERE WITH WITHIN YIELD`;
const EFLINT = `(?:Holds|Present|Violated)\\s+[wW]hen (?:Identified|Conditioned|Enforced|Created|Terminated)\\s+by
  Derived\\s+(?:from|externally) Related\\s+to Syncs\\s+with Fact Var Function Bool Act Physical Event Duty Predicate
  Invariant Placeholder For Extend Open Closed With Actor Recipient Holder Claimant When Where String Atom Int Time Creates
  Terminates Obfuscates Domain Foreach Exists Forall Count Sum Max Min Not Holds Present Enabled Violated True False`;
const SOLIDITY = `pragma contract interface enum struct event error mapping function constructor returns? if else for
  while break revert emit unchecked assembly try catch new delete public private external view pure payable memory
  calldata storage transient immutable constant indexed true false`;

const SYNTAXES: Record<string, Syntax> = {
  stipula: {
    ...C_COMMENTS,
    tokens: [
      STRING,
      [/^'[^']*'?/, "string"],
      NUMBER,
      [words(STIPULA), "keyword"],
      [/^@[\p{L}\p{N}_]+/u, "labelName"],
      [/^(?:-o(?!\p{L})|->|==>|=>|>>|[⊸→⇒≫])/u, "keyword"],
      CAPITALISED,
      WORD,
    ],
  },
  conveyance: { line: "//", blocks: {}, tokens: [NUMBER, [words(DEED, "i"), "keyword"], CAPITALISED, WORD] },
  l4: {
    line: "--",
    blocks: { "{-": "-}", "/*": "*/" },
    tokens: [
      [/^\/\/.*/, "comment"],
      STRING,
      NUMBER,
      [/^`[^`]*`?/, "labelName"],
      [/^(?:[#@]\w+|§+)/, "meta"],
      [words(L4), "keyword"],
      CAPITALISED,
      WORD,
    ],
  },
  eflint: {
    ...C_COMMENTS,
    tokens: [
      STRING,
      NUMBER,
      [/^#\w+/, "meta"],
      [words(EFLINT), "keyword"],
      CAPITALISED,
      [/^(?:\[[^\]]*\]|\p{Ll}[\p{L}\p{N}_-]*)/u, null],
    ],
  },
  solidity: {
    ...C_COMMENTS,
    tokens: [
      STRING,
      NUMBER,
      [words(SOLIDITY), "keyword"],
      [words("u?int\\d* bytes\\d* address bool string"), "typeName"],
      WORD,
    ],
  },
};

function token(syntax: Syntax, stream: StringStream, state: { closer: string }): string | null {
  state.closer ||= Object.entries(syntax.blocks).find(([opener]) => stream.match(opener))?.[1] ?? "";
  if (state.closer) {
    if (stream.skipTo(state.closer) && stream.match(state.closer)) state.closer = "";
    else stream.skipToEnd();
    return "comment";
  }
  if (stream.match(syntax.line)) {
    stream.skipToEnd();
    return "comment";
  }
  const found = syntax.tokens.find(([pattern]) => stream.match(pattern));
  if (!found) stream.next();
  return found?.[1] ?? null;
}

export function highlighting(language: string): StreamLanguage<{ closer: string }> {
  const syntax = SYNTAXES[language] as Syntax;
  return StreamLanguage.define({
    startState: () => ({ closer: "" }),
    token: (stream, state) => token(syntax, stream, state),
    languageData: { commentTokens: { line: syntax.line } },
  });
}
