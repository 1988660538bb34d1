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

export interface FormField {
  name: string;
  kind: "number" | "time" | "text" | "words" | "choice";
  value: string;
  choices: [string, string][];
  hint: string;
}

export type FilledPart = string | Pick<FormField, "name" | "kind" | "value">;

export interface AvailableAction {
  party: string;
  title: string;
  parts: (string | FormField)[];
  line: number | null;
  note: string;
  is_usual: boolean;
}

export interface EventStyle {
  is_adverse: boolean;
  is_verbatim: boolean;
}

export interface TimelineEntry {
  text: string;
  is_refused: boolean;
  /** The kind of each, and its words. */
  events: [string, string][];
  event_styles: EventStyle[];
}

export interface ViewState {
  steps: string[];
  fixed: number;
  timeline: TimelineEntry[];
  headline: string;
  has_ended: boolean;
  warnings: string[];
  offers: AvailableAction[];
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

export type Side = "source" | "simulator" | "evm";

export interface Counterexample extends Record<Side, Record<string, unknown> | null> {
  scenario: string;
  step: number;
  sides: [Side, Side];
  differs: string[];
}

export interface Verification {
  runs: number;
  runs_not_started: number;
  never_started: string | null;
  deal_refusal: string | null;
  steps: number;
  judged_steps: number;
  unjudged_steps: Record<string, number>;
  excused_refusals: Record<string, number>;
  seed: number;
  coverage: { covered: number; total: number; clauses: { covered: number; total: number } };
  counterexample: Counterexample | null;
}

export interface Bundle {
  name: string;
  zip: string;
  equivalent: boolean;
  verification: Verification;
}
