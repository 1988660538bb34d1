// Joins the parts: an edit is checked first, and only a text with no errors is played and compiled.

import { byId, complain } from "./dom";
import { type Draft, keepPlay, keepText } from "./drafts";
import { Editor } from "./editor";
import { PLAIN_TEXT } from "./highlighting";
import { Player } from "./player";
import { Problems } from "./problems";
import { ask } from "./server";
import type { Start } from "./shapes";
import { type Desk, Shelf } from "./shelf";
import { SolidityView } from "./solidity";
import { Tabs } from "./tabs";
import { Testing } from "./testing";

const PAUSE_IN_TYPING = 80;

class Studio implements Desk {
  private draft!: Draft;
  private pause = 0;
  private readonly options = byId<HTMLInputElement>("options");
  private readonly editor: Editor = new Editor(
    (text) => this.edited(text),
    (line, column) => this.tabs.current === "code" && this.solidity.follow(line, column),
  );
  private readonly tabs = new Tabs(() => this.showCode());
  private readonly solidity = new SolidityView(this.editor);
  private readonly player: Player = new Player(
    (line) => this.editor.goTo(line),
    () => this.testing.withdraw(true),
    (options) => this.setOptions(options),
  );
  private readonly problems = new Problems(this.editor, (witness) => {
    this.tabs.choose("play");
    this.player.open(witness);
  });
  private readonly testing = new Testing(
    () => this.draft,
    this.player,
    () => this.tabs.choose("play"),
  );
  readonly shelf: Shelf;

  constructor(private readonly start: Start) {
    this.shelf = new Shelf(start, this);
    this.options.onchange = () => {
      const pairs = [...this.options.value.matchAll(/([^\s,=]+)(?:\s*=\s*(?:"([^"]*)"|([^\s,]*)))?/g)];
      this.setOptions(Object.fromEntries(pairs.map(([, name, quoted, bare]) => [name, quoted ?? bare ?? "true"])));
    };
    document.onkeydown = (event) => {
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.shelf.save();
    };
  }

  show(draft: Draft): void {
    this.draft = draft;
    this.showOptions();
    const language = this.start.languages.find((each) => each.name === draft.language);
    this.editor.load(draft.text, language?.highlighting ?? PLAIN_TEXT);
    this.player.load(draft, this.shelf.scenariosOf(draft));
    this.solidity.stall(null);
    this.checkAfter(0);
  }

  replaceText(text: string): void {
    this.editor.replace(text);
  }

  focusText(): void {
    this.editor.focus();
  }

  private showOptions(): void {
    const written = ([name, value]: [string, string]) => `${name}=${/[\s,]/.test(value) ? `"${value}"` : value}`;
    this.options.value = Object.entries(this.draft.options).map(written).join(" ");
  }

  private showCode(): void {
    if (this.tabs.current === "code") this.solidity.refresh(this.draft);
  }

  private edited(text: string): void {
    if (text !== this.draft.text) keepText(Object.assign(this.draft, { text }));
    this.shelf.label();
    this.checkAfter(PAUSE_IN_TYPING);
  }

  private setOptions(options: Record<string, string>): void {
    keepPlay(Object.assign(this.draft, { options }));
    this.showOptions();
    this.checkAfter(0);
  }

  private checkAfter(delay: number): void {
    this.problems.cancel();
    this.player.expect();
    this.solidity.outdate();
    this.testing.withdraw();
    clearTimeout(this.pause);
    this.pause = setTimeout(async () => {
      if (await this.problems.check(this.draft)) {
        this.player.refresh();
        this.showCode();
      } else {
        this.player.stall("the play waits until the text has no errors");
        this.solidity.stall("there is no Solidity while the text has errors");
      }
    }, delay);
  }
}

// Pasting the address of a new start changes only the fragment, which loads nothing by itself.
window.onhashchange = () => location.reload();

ask<Start>("start")
  .then((start) => new Studio(start).shelf.begin())
  .catch((failure) => {
    document.body.className = "failed";
    complain(failure);
  });
