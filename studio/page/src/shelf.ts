// Choosing, opening and saving drafts.

import { allow, button, byId, complain, download, element, fill, pickFile, whenPressed } from "./dom";
import { type Draft, forget, isEdited, keep, kept, keptDrafts, newDraft } from "./drafts";
import { LANGUAGE_NAMES } from "./languages";
import { ask, decoded, Refusal } from "./server";
import type { Start, TheFile } from "./shapes";

export interface Desk {
  /** Another draft is to be shown. */
  show(draft: Draft): void;
  /** As an edit, which can be undone. */
  replaceText(text: string): void;
}

export class Shelf {
  private draft!: Draft;
  private fileName = "";
  private readonly menu = byId<HTMLSelectElement>("drafts");
  private readonly fileId: string | null;

  constructor(
    private readonly start: Start,
    private readonly desk: Desk,
  ) {
    this.fileId = start.file && `file:${start.file.id}`;
    this.menu.onchange = () => this.choose(this.menu.value).catch(complain);
    whenPressed("open", () => pickFile(Object.keys(start.extensions).join(), (file) => this.open(file)));
    whenPressed("save", () => this.save());
    whenPressed("revert", () => this.revert().catch(complain));
  }

  /** A reload comes back to the same draft. A new start shows the file that it was given. */
  async begin(): Promise<void> {
    const key = `current:${this.fileId}`;
    const last = sessionStorage.getItem(key) ?? this.fileId ?? localStorage.getItem(key);
    if (this.fileId) this.fileName = (await ask<TheFile>("file")).name;
    const isKnown = last && (last === this.fileId || kept(last) || this.example(last));
    await this.choose(isKnown ? last : (this.fileId ?? "example:rental.stipula"));
  }

  private example(id: string) {
    return this.start.examples.find((each) => `example:${each.name}` === id);
  }

  scenariosOf(draft: Draft): Record<string, string> {
    return this.example(draft.id)?.scenarios ?? {};
  }

  private async choose(id: string): Promise<void> {
    const [example, stored] = [this.example(id), kept(id)];
    if (id === this.fileId) return this.take(await this.theFile(id));
    if (example) {
      const fresh = newDraft(id, example.name, example.language, example.text);
      return this.take(stored && (isEdited(stored) || stored.text === fresh.text) ? stored : fresh);
    }
    const extension = id.replace("new:", "");
    this.take(stored ?? this.fresh(`draft${extension}`, this.start.extensions[extension] ?? "stipula", ""));
  }

  private fresh(name: string, language: string, text: string): Draft {
    return newDraft(`draft:${Date.now()}`, name, language, text);
  }

  /** Edits that were never saved win over the disk, and keep the revision that they were made on. */
  private async theFile(id: string): Promise<Draft> {
    const [file, stored] = [await ask<TheFile>("file"), kept(id)];
    const [options, language] = [this.start.file?.options ?? {}, file.language];
    if (!stored || !isEdited(stored) || stored.text === file.text) {
      const play = { steps: stored?.steps ?? [], position: stored?.position ?? 0 };
      const fresh = { ...newDraft(id, file.name, language, file.text), ...play, revision: file.revision };
      return { ...fresh, options: { ...stored?.options, ...options } };
    }
    if (stored.revision !== file.revision) this.conflict(`${file.name} has changed on disk since this draft was made`);
    return { ...stored, language, options: { ...stored.options, ...options } };
  }

  private take(draft: Draft): void {
    this.draft = draft;
    for (const storage of [sessionStorage, localStorage]) storage.setItem(`current:${this.fileId}`, draft.id);
    keep(draft);
    this.list();
    this.label();
    this.desk.show(draft);
  }

  private list(): void {
    const option = (value: string, words: string, title = "") => element("option", { value, title }, words);
    const group = (label: string, options: Node[]) => options.length > 0 && element("optgroup", { label }, ...options);
    const own = keptDrafts().map((each) => option(each.id, each.name));
    const languages = Object.entries(this.start.extensions);
    const examplesIn = (language: string) =>
      this.start.examples
        .filter((each) => each.language === language)
        .map((each) => option(`example:${each.name}`, each.name, each.summary));
    const blanks = languages.map(([extension, language]) =>
      option(`new:${extension}`, `New: ${LANGUAGE_NAMES[language]}`),
    );
    fill(
      this.menu,
      group("Yours", [...(this.fileId ? [option(this.fileId, this.fileName)] : []), ...own]),
      ...languages.map(([, language]) => group(`Examples: ${LANGUAGE_NAMES[language]}`, examplesIn(language))),
      group("Start afresh", blanks),
    ).value = this.draft.id;
  }

  /** After each edit. */
  label(): void {
    const { draft } = this;
    const isTheFile = draft.id === this.fileId;
    document.title = `${draft.name} · Indenture studio`;
    byId("name").textContent = draft.name;
    const onDisk = isEdited(draft) ? "Not saved" : draft.revision === null ? "New" : "Saved";
    byId("saved").textContent = isTheFile ? onDisk : isEdited(draft) ? "Edited, and kept in this browser" : "";
    byId("save").textContent = isTheFile ? "Save" : "Download";
    byId("revert").textContent = draft.id.startsWith("draft:") ? "Discard" : "Revert";
    allow("revert", isEdited(draft) || !draft.id.startsWith("example:"));
  }

  private async open(file: File): Promise<void> {
    const { name, language, text } = await decoded(file);
    if (!language) throw new Refusal(`cannot tell the language of ${name}: its name must end in ${this.endings()}`);
    this.take(this.fresh(name, language, text));
  }

  private endings(): string {
    return new Intl.ListFormat("en", { type: "disjunction" }).format(Object.keys(this.start.extensions));
  }

  async save(): Promise<void> {
    const { draft } = this;
    const { text, revision } = draft;
    if (draft.id !== this.fileId) return download(draft.name, text);
    try {
      const saved = await ask<TheFile>("file", { method: "PUT", body: JSON.stringify({ text, revision }) });
      keep(Object.assign(draft, { original: text, revision: saved.revision }));
      fill(byId("notice"));
      this.label();
    } catch (failure) {
      if (failure instanceof Refusal && failure.status === 409) this.conflict(failure.message);
      else complain(failure, this.rescue());
    }
  }

  private rescue(): HTMLElement {
    return button("Download my draft", () => download(this.draft.name, this.draft.text));
  }

  private conflict(words: string): void {
    const load = () => this.draft.id === this.fileId && this.revert().catch(complain);
    complain(words, this.rescue(), button("Load the one on disk", load));
  }

  /** Undo brings the edits back. A draft that has no other copy goes only if the user says so. */
  private async revert(): Promise<void> {
    const { draft } = this;
    if (draft.id.startsWith("draft:")) {
      if (isEdited(draft) && !confirm(`Discard ${draft.name}, with your edits?`)) return;
      forget(draft);
      return this.choose(this.fileId ?? "example:rental.stipula");
    }
    const source = this.example(draft.id) ?? (await ask<TheFile>("file"));
    Object.assign(draft, { original: source.text, revision: "revision" in source ? source.revision : null });
    fill(byId("notice"));
    if (draft === this.draft) this.desk.replaceText(source.text);
  }
}
