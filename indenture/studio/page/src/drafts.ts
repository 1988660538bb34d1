// Drafts, as the browser keeps them. Each has a key of its own, so that two tabs on two drafts do not clash.

import { complain } from "./dom";

export interface Draft {
  /** `file:`, `example:` or `draft:`, and what tells it from the others. */
  id: string;
  name: string;
  language: string;
  text: string;
  /** The text as it was opened or last saved, and for the server's file, its revision then. */
  original: string;
  revision: string | null;
  options: Record<string, string>;
  /** Those that the command gave. While they stay the same, the user's changes to them stand. */
  given: string;
  /** The play, and how many of its steps are taken. */
  steps: string[];
  position: number;
}

const PREFIX = "indenture-draft:";
// Apart from the text, so that a step in one tab cannot write an older text over another's.
const PLAY = "indenture-play:";
const FORMAT = 1;

export function newDraft(id: string, name: string, language: string, text: string): Draft {
  return { id, name, language, text, original: text, revision: null, options: {}, given: "", steps: [], position: 0 };
}

export function isEdited(draft: Draft): boolean {
  return draft.text !== draft.original;
}

export function stemOf(draft: Draft): string {
  return draft.name.replace(/\.[^.]*$/, "");
}

function read(key: string): Partial<Draft> | null {
  try {
    const { format, ...part } = JSON.parse(localStorage.getItem(key) ?? "{}");
    return format === FORMAT ? part : null;
  } catch {
    return null;
  }
}

function write(key: string, part: Partial<Draft>): void {
  try {
    localStorage.setItem(key, JSON.stringify({ format: FORMAT, ...part }));
  } catch {
    complain("the browser has no room to keep this draft through a reload; save or download it");
  }
}

export function kept(id: string): Draft | null {
  const text = read(PREFIX + id);
  return text && { ...newDraft(id, "", "", ""), ...text, ...read(PLAY + id) };
}

export function keptDrafts(): Draft[] {
  const ids = Object.keys(localStorage).filter((key) => key.startsWith(`${PREFIX}draft:`));
  return ids.sort().flatMap((key) => kept(key.slice(PREFIX.length)) ?? []);
}

export function keepText({ id, name, language, text, original, revision }: Draft): void {
  write(PREFIX + id, { name, language, text, original, revision });
}

export function keepPlay({ id, options, given, steps, position }: Draft): void {
  write(PLAY + id, { options, given, steps, position });
}

export function forget(draft: Draft): void {
  for (const prefix of [PREFIX, PLAY]) localStorage.removeItem(prefix + draft.id);
}
