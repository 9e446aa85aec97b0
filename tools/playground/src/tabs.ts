// The tabs of the results. Together they are one stop of the Tab key, and the arrows move between them.

import type { Stage } from "tadka";
import { element } from "./elements.js";

export type Tab = "output" | "problems" | Stage;

const TABS: Tab[] = ["output", "problems", "core", "core-opt", "mil", "bytecode"];

export class Tabs {
  #selected: Tab = "output";
  readonly #onSelect: () => void;

  constructor(onSelect: () => void) {
    this.#onSelect = onSelect;
    for (const tab of TABS) element(`tab-${tab}`).addEventListener("click", () => this.select(tab));
    element("tabs").addEventListener("keydown", (event) => {
      const index = TABS.indexOf(this.#selected);
      const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
      const tab = next === undefined || event.altKey ? undefined : TABS.at(next % TABS.length);
      if (!tab) return;
      event.preventDefault();
      this.select(tab);
      element(`tab-${tab}`).focus();
    });
    this.#draw();
  }

  /** The stage that is in sight, if one is. */
  get stage(): Stage | undefined {
    return this.#selected === "output" || this.#selected === "problems" ? undefined : this.#selected;
  }

  select(tab: Tab): void {
    this.#selected = tab;
    this.#draw();
    this.#onSelect();
  }

  #draw(): void {
    for (const tab of TABS) {
      const isSelected = tab === this.#selected;
      Object.assign(element(`tab-${tab}`), { ariaSelected: String(isSelected), tabIndex: isSelected ? 0 : -1 });
    }
    const shown = this.stage ? "stage" : this.#selected;
    for (const panel of ["output", "problems", "stage"]) element(`${panel}-panel`).hidden = panel !== shown;
    element("stage-panel").setAttribute("aria-labelledby", `tab-${this.#selected}`);
  }
}
