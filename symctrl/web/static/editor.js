// A text field that grows with its text. A copy of the text lies behind it, and carries the marks.

import { element, fill } from "./dom.js";

export const SIGNS = { correct: "✓", wrong: "✗", follows: "↳", unread: "?" };

export class Editor {
  constructor(attributes, value, { numbered = false, oninput, onsubmit }) {
    this.numbered = numbered;
    this.copy = element("div.copy", { "aria-hidden": "true" });
    this.field = element("textarea", {
      rows: 1,
      spellcheck: "false",
      autocapitalize: "off",
      autocomplete: "off",
      autocorrect: "off",
      ...attributes,
      oninput: () => {
        this.clear();
        oninput(this.field.value);
      },
      onkeydown: (event) => {
        if (event.key !== "Enter" || event.isComposing || !this.#submits(event)) return;
        event.preventDefault();
        onsubmit();
      },
    });
    this.field.value = value;
    this.root = element(numbered ? "div.editor.numbered" : "div.editor", {}, this.copy, this.field);
    this.clear();
  }

  get value() {
    return this.field.value;
  }

  // Enter begins a new line in worked lines, and inside an open bracket.
  #submits(event) {
    if (event.ctrlKey || event.metaKey) return true;
    const before = this.value.slice(0, this.field.selectionStart);
    const isOpen = before.split(/\[|\\begin/).length > before.split(/\]|\\end/).length;
    return !this.numbered && !event.shiftKey && !isOpen;
  }

  clear() {
    this.field.removeAttribute("aria-invalid");
    if (this.numbered) this.markLines(new Map());
    else fill(this.copy, `${this.value} `);
  }

  // `span` counts characters as Python does, so a letter beyond 16 bits is one.
  pointAt(span) {
    this.field.setAttribute("aria-invalid", "true");
    if (!span) return;
    const letters = [...`${this.value} `];
    const part = (from, to) => letters.slice(from, to).join("");
    fill(this.copy, part(0, span[0]), element("mark", {}, part(...span)), part(span[1]));
  }

  markLines(statuses) {
    const lines = this.value.split("\n").map((text, index) => {
      const status = statuses.get(index + 1);
      const attributes = { "data-number": index + 1, "data-status": status, "data-sign": SIGNS[status] };
      return element("div.line", attributes, text || " ");
    });
    fill(this.copy, lines);
  }
}
