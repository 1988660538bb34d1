// Choosing, opening and saving drafts.

import { allow, button, byId, complain, download, element, fill, pickFile, whenPressed } from "./dom";
import { type Draft, forget, isEdited, keepText, kept, keptDrafts, newDraft } from "./drafts";
import { ask, decoded, Refusal } from "./server";
import type { Language, Start, TheFile } from "./shapes";

export interface Desk {
  /** Another draft is to be shown. */
  show(draft: Draft): void;
  /** As an edit, which can be undone. */
  replaceText(text: string): void;
  focusText(): void;
}

export class Shelf {
  private draft!: Draft;
  private saving = Promise.resolve();
  private readonly menu = byId<HTMLSelectElement>("drafts");
  private readonly fileId: string | null;
  private readonly firstExampleId: string;
  private readonly extensions: string[];

  constructor(
    private readonly start: Start,
    private readonly desk: Desk,
  ) {
    this.fileId = start.file && `file:${start.file.id}`;
    this.firstExampleId = `example:${start.first_example}`;
    this.extensions = start.languages.flatMap((each) => each.extensions);
    this.menu.onchange = () => this.choose(this.menu.value).catch(complain);
    whenPressed("open", () => pickFile(this.extensions.join(), (file) => this.open(file)));
    window.onstorage = () => this.follow();
    whenPressed("save", () => this.save());
    whenPressed("revert", () => this.revert().catch(complain));
  }

  /** A reload comes back to the same draft. A new start shows the file that it was given. */
  async begin(): Promise<void> {
    const key = `current:${this.fileId}`;
    const last = sessionStorage.getItem(key) ?? this.fileId ?? localStorage.getItem(key);
    const isKnown = last && (last === this.fileId || kept(last) || this.example(last));
    await this.choose(isKnown ? last : (this.fileId ?? this.firstExampleId));
  }

  /** Another tab may have edited or saved this draft. */
  private follow(): void {
    const { text, original, revision } = kept(this.draft.id) ?? this.draft;
    const isOther = text !== this.draft.text;
    Object.assign(this.draft, { text, original, revision });
    if (isOther) this.desk.replaceText(text);
    this.label();
  }

  private example(id: string) {
    return this.start.examples.find((each) => `example:${each.name}` === id);
  }

  scenariosOf(draft: Draft): Record<string, string> {
    return this.example(draft.id)?.scenarios ?? {};
  }

  private async choose(id: string): Promise<void> {
    const [example, stored] = [this.example(id), kept(id)];
    fill(byId("notice"));
    if (id === this.fileId) return this.takeTheFile(id, stored);
    if (example) {
      const fresh = newDraft(id, example.name, example.language, example.text);
      return this.take(stored && (isEdited(stored) || stored.text === fresh.text) ? stored : fresh);
    }
    if (stored) return this.take(stored);
    const language = this.start.languages.find((each) => `new:${each.extensions[0]}` === id);
    if (language) return this.take(this.blank(language));
    this.list();
    throw new Refusal("that draft has been discarded in another tab");
  }

  /** One that is still empty is used again, since arrow keys choose each entry of the menu that they pass. */
  private blank(language: Language): Draft {
    const [extension] = language.extensions;
    const alike = keptDrafts().filter((each) => each.name.endsWith(extension));
    const name = `draft${alike.length ? `-${alike.length + 1}` : ""}${extension}`;
    return alike.find((each) => !each.text) ?? this.fresh(name, language.name, "");
  }

  /** If it cannot be read, the draft of it must still be reached. */
  private async takeTheFile(id: string, stored: Draft | null): Promise<void> {
    try {
      this.take(this.ofTheFile(id, await ask<TheFile>("file"), stored));
    } catch (failure) {
      if (stored) this.take(stored);
      else await this.choose(this.firstExampleId);
      complain(failure);
    }
  }

  private fresh(name: string, language: string, text: string): Draft {
    return newDraft(`draft:${Date.now()}`, name, language, text);
  }

  /** Edits that were never saved win over the disk, and keep the revision that they were made on. */
  private ofTheFile(id: string, file: TheFile, stored: Draft | null): Draft {
    const options = this.start.file?.options ?? {};
    const given = JSON.stringify(options);
    const draft = { ...(stored ?? newDraft(id, file.name, "", "")), language: file.language };
    if (draft.given !== given) Object.assign(draft, { options, given });
    if (!isEdited(draft) || draft.text === file.text) {
      return { ...draft, text: file.text, original: file.text, revision: file.revision };
    }
    if (draft.revision !== file.revision)
      this.conflict(draft, `${file.name} has changed on disk since this draft was made`);
    return draft;
  }

  private take(draft: Draft): void {
    this.draft = draft;
    for (const storage of [sessionStorage, localStorage]) storage.setItem(`current:${this.fileId}`, draft.id);
    keepText(draft);
    this.list();
    this.label();
    this.desk.show(draft);
  }

  private list(): void {
    const option = (value: string, words: string, title = "") => element("option", { value, title }, words);
    const group = (label: string, options: Node[]) => options.length > 0 && element("optgroup", { label }, ...options);
    const own = keptDrafts().map((each) => option(each.id, each.name));
    const { languages } = this.start;
    const examplesIn = (language: string) =>
      this.start.examples
        .filter((each) => each.language === language)
        .map((each) => option(`example:${each.name}`, each.name, each.summary));
    const blanks = languages.map(({ title, extensions }) => option(`new:${extensions[0]}`, `New: ${title}`));
    fill(
      this.menu,
      group("Yours", [...(this.fileId ? [option(this.fileId, this.start.file?.name ?? "")] : []), ...own]),
      ...languages.map(({ name, title }) => group(`Examples: ${title}`, examplesIn(name))),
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
    fill(byId("notice"));
    this.take(this.fresh(name, language, text));
  }

  private endings(): string {
    return new Intl.ListFormat("en", { type: "disjunction" }).format(this.extensions);
  }

  /** One at a time, since each needs the revision that the last one left. */
  save(): void {
    const { draft } = this;
    if (draft.id === this.fileId) this.saving = this.saving.then(() => this.write(draft));
    else download(draft.name, draft.text);
  }

  private async write(draft: Draft): Promise<void> {
    const { text, revision } = draft;
    try {
      const saved = await ask<TheFile>("file", { method: "PUT", body: JSON.stringify({ text, revision }) });
      keepText(Object.assign(draft, { original: text, revision: saved.revision }));
      fill(byId("notice"));
      this.label();
    } catch (failure) {
      if (failure instanceof Refusal && failure.status === 409) this.conflict(draft, failure.message);
      else complain(failure, rescue(draft));
    }
  }

  private conflict(draft: Draft, words: string): void {
    const load = () => this.draft.id === draft.id && this.revert().catch(complain);
    complain(words, rescue(draft), button("Load the one on disk", load));
  }

  private async revert(): Promise<void> {
    const { draft } = this;
    if (isEdited(draft) && !confirm(`Lose your edits to ${draft.name}?`)) return;
    if (draft.id.startsWith("draft:")) {
      forget(draft);
      return this.choose(this.fileId ?? this.firstExampleId);
    }
    const source = this.example(draft.id) ?? (await ask<TheFile>("file"));
    const revision = "revision" in source ? source.revision : null;
    keepText(Object.assign(draft, { text: source.text, original: source.text, revision }));
    fill(byId("notice"));
    if (draft !== this.draft) return;
    this.desk.replaceText(source.text);
    this.desk.focusText();
  }
}

function rescue(draft: Draft): HTMLElement {
  return button("Download my draft", () => download(draft.name, draft.text));
}
