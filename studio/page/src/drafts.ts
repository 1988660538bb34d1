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
  /** The play, and how many of its steps are taken. */
  steps: string[];
  position: number;
}

const PREFIX = "indenture-draft:";
const FORMAT = 1;

export function newDraft(id: string, name: string, language: string, text: string): Draft {
  return { id, name, language, text, original: text, revision: null, options: {}, steps: [], position: 0 };
}

export function isEdited(draft: Draft): boolean {
  return draft.text !== draft.original;
}

export function stemOf(draft: Draft): string {
  return draft.name.replace(/\.[^.]*$/, "");
}

export function kept(id: string): Draft | null {
  try {
    const { format, ...draft } = JSON.parse(localStorage.getItem(PREFIX + id) ?? "{}");
    return format === FORMAT ? draft : null;
  } catch {
    return null;
  }
}

export function keptDrafts(): Draft[] {
  const ids = Object.keys(localStorage).filter((key) => key.startsWith(`${PREFIX}draft:`));
  return ids.sort().flatMap((key) => kept(key.slice(PREFIX.length)) ?? []);
}

export function keep(draft: Draft): void {
  try {
    localStorage.setItem(PREFIX + draft.id, JSON.stringify({ format: FORMAT, ...draft }));
  } catch {
    complain("the browser has no room to keep this draft through a reload; save or download it");
  }
}

export function forget(draft: Draft): void {
  localStorage.removeItem(PREFIX + draft.id);
}
