// What the server sends.

/** The first line and column, and the last. They count characters from 1, and the last column is one past the end. */
export type Span = [number, number, number, number];

export interface Diagnostic {
  severity: "error" | "warning";
  code: string;
  message: string;
  help: string | null;
  related: string | null;
  file: string;
  line: number;
  span: Span | null;
  scenario: string | null;
}

export interface Findings {
  diagnostics: Diagnostic[];
  liquid?: boolean | null;
}

export interface Opened {
  name: string;
  language: string | null;
  text: string;
}

export interface Example extends Opened {
  language: string;
  summary: string;
  scenarios: Record<string, string>;
}

export interface TheFile extends Opened {
  language: string;
  revision: string | null;
}

export type Style = "keyword" | "type" | "label" | "directive" | "plain";

/** `frontend/interface/highlighting.py` says what each field means. */
export interface Highlighting {
  keywords: string[];
  ignores_case: boolean;
  line_comments: string[];
  block_comments: [string, string][];
  quotes: [string, string][];
  escape: string | null;
  patterns: [string, Style][];
}

export interface Language {
  name: string;
  title: string;
  /** A new draft takes the first. */
  extensions: [string, ...string[]];
  highlighting: Highlighting;
}

export interface Start {
  file: { id: string; name: string; options: Record<string, string> } | null;
  /** In the order of the menu. */
  languages: Language[];
  examples: Example[];
  /** The name of the one to show when there is no other draft. */
  first_example: string;
}

export interface Blank {
  name: string;
  kind: "number" | "time" | "text" | "words" | "choice";
  value: string;
  choices: [string, string][];
  hint: string;
}

export type Filled = string | Pick<Blank, "name" | "kind" | "value">;

export interface Offer {
  party: string;
  title: string;
  parts: (string | Blank)[];
  line: number | null;
  note: string;
  is_usual: boolean;
}

export interface Entry {
  text: string;
  is_refused: boolean;
  events: [string, string][];
}

export interface Scene {
  steps: string[];
  fixed: number;
  timeline: Entry[];
  headline: string;
  has_ended: boolean;
  warnings: string[];
  offers: Offer[];
  sections: [string, string[]][];
  picture: string | null;
  no_picture: string;
  scenario: string;
}

export interface Clause {
  span: Span;
  words: string;
  code: [number, number][];
}

export interface Solidity {
  name: string;
  text: string;
  clauses: Clause[];
}

export interface Replay {
  deploy_gas: number | null;
  gas: number[];
  first_difference: number | null;
}

export interface Verification {
  runs: number;
  steps: number;
  seed: number;
  coverage: { covered: number; total: number };
  counterexample: {
    scenario: string;
    step: number;
    differs: string[];
    simulator: Record<string, unknown>;
    evm: Record<string, unknown>;
  } | null;
}

export interface Bundle {
  name: string;
  zip: string;
  equivalent: boolean;
}
