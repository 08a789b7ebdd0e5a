// Someone's own answer or lines, and the marks on them.

import { bringIntoView, button, element, fill, notes, refusal, typeset, waiting, widthOf } from "./dom.js";
import { Editor, SIGNS } from "./editor.js";
import { ask, Latest } from "./server.js";

const WORDS = { correct: "right", wrong: "wrong", follows: "follows from a slip", unread: "not understood" };
const GRAVITY = ["correct", "unread", "follows", "wrong"];

export class Attempt {
  #latest = new Latest();

  // `key` is where the address keeps the text; `problem` gives the task and its givens.
  constructor(address, key, problem, ...moreActions) {
    Object.assign(this, { address, key, problem });
    const oninput = (text) => {
      address.set({ [key]: text, checked: "" });
      this.#latest.cancel();
      this.marks.querySelector(".waiting")?.remove();
      this.marks.classList.add("stale"); // the hints stay readable while the line is mended
    };
    this.editor = new Editor({ id: "work" }, address.get(key), {
      numbered: true,
      oninput,
      onsubmit: () => this.check(),
    });
    this.marks = element("div.marks", { "aria-live": "polite" });
    const meaning = element("span", {}, "the answer alone, or your lines, one formula on each");
    const keys = element("span.note.keys", {}, "Ctrl+Enter checks");
    this.root = element(
      "div.attempt",
      {},
      element(
        "div.field",
        {},
        element("label", { for: "work" }, element("b", {}, "Your work"), " ", meaning),
        this.editor.root,
      ),
      element(
        "div.actions",
        {},
        button("Check", () => this.check(), "primary"),
        moreActions,
        keys,
      ),
      this.marks,
    );
  }

  suggest(sample) {
    this.editor.field.placeholder = sample;
  }

  clear() {
    this.close();
    this.editor.clear();
    fill(this.marks);
    this.address.set({ checked: "" });
  }

  close() {
    this.#latest.cancel();
  }

  check(scroll = true) {
    const text = this.editor.value;
    this.clear();
    this.marks.classList.remove("stale");
    if (!text.trim()) {
      fill(this.marks, notes(["Write your answer, or your lines, first."]));
      this.editor.field.focus();
      return;
    }
    this.address.set({ checked: "yes" });
    const problem = this.problem();
    const kind = text.trim().includes("\n") || !problem.task ? "work" : "answer";
    const query = { ...problem, [kind]: text, width: widthOf(this.root) };
    fill(
      this.marks,
      waiting("Checking…", () => this.clear()),
    );
    const done = (verdict) => {
      this.#draw(verdict, query);
      if (scroll && this.marks.getBoundingClientRect().top > innerHeight - 120) bringIntoView(this.root);
    };
    this.#latest.ask("check", { ...query, hint: true }, done, (error) => fill(this.marks, refusal(error)));
  }

  #draw(verdict, query) {
    const gravestLast = verdict.lines.toSorted(
      (one, other) => GRAVITY.indexOf(one.status) - GRAVITY.indexOf(other.status),
    );
    this.editor.markLines(new Map(gravestLast.map((line) => [line.number, line.status])));
    let values = null; // asked for only on request, so that the right values are not in the page before
    const withValues = async (index) => (values ??= await ask("check", query)).lines[index];
    const status = { true: "correct", false: "wrong", null: "unread" }[verdict.correct];
    fill(
      this.marks,
      element("p.verdict", { "data-status": status }, verdict.message),
      element(
        "ol.lines",
        {},
        verdict.lines.map((line, index) => this.#line(line, () => withValues(index))),
      ),
      notes(verdict.notes),
    );
  }

  #line(line, withValue) {
    const value = element("div.value", { tabindex: -1 });
    const reveal = async () => {
      try {
        const { remarks } = await withValue();
        fill(
          value,
          remarks === line.remarks || !remarks ? notes(["There is no more to say about this line."]) : typeset(remarks),
        );
        hint.hidden = Boolean(remarks);
      } catch (error) {
        fill(value, refusal(error));
      }
      value.focus({ preventScroll: true });
    };
    if (line.status === "wrong") fill(value, button("Show the right value", reveal, "quiet"));
    const hint = typeset(line.remarks, "div.hint");
    const standing = element("p.standing", {}, `Line ${line.number}: ${WORDS[line.status]}`);
    const reading = line.reading ? typeset(line.reading, "div.read") : element("code", {}, line.text);
    return element(
      "li",
      { "data-status": line.status },
      element("span.sign", { "aria-hidden": "true" }, SIGNS[line.status]),
      element("div", {}, standing, reading, hint, value),
    );
  }
}
