// The steps of a solution, all at once or one at a time.

import { bringIntoView, button, element, fill, notes, refusal, typeset, waiting, widthOf } from "./dom.js";
import { copyButton, downloads } from "./exporting.js";
import { Latest } from "./server.js";

export class Solution {
  #latest = new Latest();
  #drawing = new Latest();
  root = element("section.solution", { "aria-label": "Solution" });

  // The address's `steps` is how many are on show, or "all".
  constructor(address, hasTex) {
    Object.assign(this, { address, hasTex });
  }

  get isOpen() {
    return this.root.hasChildNodes();
  }

  show(problem, steps, scroll = true) {
    this.clear();
    this.address.set({ steps });
    fill(
      this.root,
      waiting("Solving…", () => this.clear()),
    );
    const query = { ...problem, width: widthOf(this.root) };
    const settle = (draw) => (answer) => {
      draw(answer);
      if (scroll) bringIntoView(this.root);
    };
    this.#latest.ask(
      "solve",
      query,
      settle((answer) => this.#draw(answer, query)),
      settle((error) => fill(this.root, refusal(error))),
    );
  }

  clear() {
    this.close();
    fill(this.root);
    this.address.set({ steps: "" });
  }

  close() {
    this.#latest.cancel();
    this.#drawing.cancel();
  }

  #draw(solution, query) {
    const [notice, more] = [element("div"), element("div.actions.more")];
    const steps = solution.steps.map((step, index) => this.#step(step, [index], query));
    const closing = element(
      "div",
      { tabindex: -1 },
      solution.closing.map((part) => this.#closing(part, solution.verified)),
    );
    const heading = element(
      "h2",
      {},
      "Solution",
      solution.method && element("small", {}, `method: ${solution.method}`),
    );
    const top = element("header", {}, heading, downloads(query, this.hasTex, notice));
    fill(
      this.root,
      element("div.card", {}, top, notice, notes(solution.notes), element("ol.steps", {}, steps), more, closing),
    );
    this.#reveal({ steps, closing, more }, parseInt(this.address.get("steps")) || steps.length);
    this.#fetchFigures(query);
  }

  #reveal(parts, count) {
    const { steps, closing, more } = parts;
    const isWhole = count >= steps.length;
    steps.forEach((step, index) => (step.hidden = index >= count));
    closing.hidden = !isWhole;
    more.hidden = isWhole;
    this.address.set({ steps: isWhole ? "all" : count });
    const advance = (to) => () => {
      this.#reveal(parts, to);
      (to < steps.length ? more.firstChild : steps[count]).focus({ preventScroll: true });
      bringIntoView(steps[count]);
    };
    fill(
      more,
      button("Next step", advance(count + 1), "primary"),
      button("Show the rest", advance(steps.length)),
      element("span.note", { role: "status" }, `Step ${count} of ${steps.length}`),
    );
  }

  #step(step, path, query) {
    const label = path.map((index) => index + 1).join(".");
    const source = element("div");
    const substeps = step.substeps.map((substep, index) => this.#step(substep, [...path, index], query));
    const summary = element(
      "summary",
      {},
      substeps.length === 1 ? "1 smaller step" : `${substeps.length} smaller steps`,
    );
    return element(
      "li.step",
      { tabindex: -1 },
      element(
        "div.heading",
        {},
        element("span.number", {}, label),
        typeset(step.heading),
        copyButton({ ...query, path }, label, source),
      ),
      element(
        "div.body",
        {},
        source,
        step.body && typeset(step.body),
        substeps.length > 0 && element("details", { open: true }, summary, element("ol.steps", {}, substeps)),
      ),
    );
  }

  #closing({ heading, isAnswer, html }, verified) {
    if (!isAnswer) return element("div.granted", {}, element("h3", {}, heading), typeset(html));
    const badge = element("span.badge", {}, verified ? "✓ verified" : "✗ failed its check");
    return element(
      "div.answer",
      { "data-status": verified ? "correct" : "wrong" },
      element("h3", {}, heading, badge),
      typeset(html),
    );
  }

  #fetchFigures(query) {
    const places = [...this.root.querySelectorAll("[data-figure]")];
    if (!places.length) return;
    const put = (figures) => {
      for (const place of places) place.outerHTML = figures[place.dataset.figure];
    };
    const excuse = (error) => places.forEach((place) => fill(place, `The figure could not be drawn. ${error.message}`));
    this.#drawing.ask("figures", query, put, excuse);
  }
}
