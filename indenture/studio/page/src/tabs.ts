// The two views beside the text.

import { byId } from "./dom";

const VIEWS = ["play", "code"] as const;
export type View = (typeof VIEWS)[number];

export class Tabs {
  current: View = "play";

  constructor(private readonly onChange: () => void) {
    for (const [at, view] of VIEWS.entries()) {
      byId(`${view}-tab`).onclick = () => this.choose(view);
      byId(`${view}-tab`).onkeydown = ({ key }) => {
        if (key !== "ArrowLeft" && key !== "ArrowRight") return;
        this.choose(VIEWS[1 - at] ?? view);
        byId(`${this.current}-tab`).focus();
      };
    }
  }

  choose(chosen: View): void {
    if (chosen === this.current) return;
    this.current = chosen;
    for (const view of VIEWS) {
      byId(view).hidden = view !== chosen;
      Object.assign(byId(`${view}-tab`), { ariaSelected: String(view === chosen), tabIndex: view === chosen ? 0 : -1 });
    }
    this.onChange();
  }
}
