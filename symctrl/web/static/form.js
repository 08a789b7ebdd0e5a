// A task's givens, with how they are read as they are typed.

import { button, element, fill, message, notes, select, switcher, typeset, widthOf } from "./dom.js";
import { Editor } from "./editor.js";
import { typingHelp } from "./help.js";
import { Latest } from "./server.js";

const PAUSE = 180;
const SHORT = new Set(["B", "C", "D"]);

export class Form {
  #editors = new Map();
  #faults = new Map();
  #latest = new Latest();
  #timer = null;

  constructor(task, address, { onchange, onsubmit, onread }) {
    Object.assign(this, { task, address, onchange, onsubmit, onread });
    this.ways = [...new Set(task.fields.map((field) => field.way).filter(Boolean))];
    this.fields = element("div.fields");
    this.shown = element("div", { "aria-live": "polite" });
    this.reading = element("div.reading", {}, element("h2", {}, "Read as"), this.shown);
    this.root = element("div", {}, this.fields, !task.isAlgebra && [this.reading, typingHelp()]);
    this.#start(address.given ?? new Map(Object.entries(task.example)), address.get("way"));
  }

  #start(values, way) {
    this.values = values;
    const filled = this.task.fields.find((field) => field.way && !field.flag && values.has(field.key));
    this.way = this.ways.includes(way) ? way : (filled?.way ?? this.ways[0]);
    this.#draw();
  }

  reset() {
    this.address.push({});
    this.#start(new Map(Object.entries(this.task.example)));
    this.#changed();
  }

  // What the fields on show hold, as the server takes it.
  get given() {
    const pairs = this.#visible().map((field) => [field.key, this.values.get(field.key) ?? "", field]);
    return Object.fromEntries(
      pairs.filter(([, text]) => text.trim()).map(([key, text, field]) => [key, field.flag ? text === "true" : text]),
    );
  }

  // Matrices that were added go ahead of the last field, which is `assume`.
  #visible() {
    const { fields, further } = this.task;
    const names = further ? [...this.values.keys()].filter((key) => !fields.some((field) => field.key === key)) : [];
    const listed = fields.filter((field) => !field.way || field.way === this.way);
    return [...listed.slice(0, -1), ...names.map((key) => ({ key, meaning: further, added: true })), listed.at(-1)];
  }

  #draw() {
    this.#editors.clear();
    this.#faults.clear();
    const rows = this.#visible().map((field) => this.#field(field));
    if (this.task.further) rows.splice(-1, 0, this.#adder());
    if (this.ways.length > 1) {
      const first = this.#visible().findIndex((field) => field.way);
      const options = this.ways.map((way) => [way, way]);
      const choice = switcher("How the system is given", options, this.way, (way) => this.#switch(way));
      rows.splice(first, 0, element("div.ways", {}, choice));
    }
    fill(this.fields, rows);
  }

  #switch(way) {
    this.way = way;
    this.#draw();
    this.fields.querySelector(".ways :checked").focus();
    this.#changed();
  }

  #field(field) {
    const { key, meaning } = field;
    const [id, value] = [`given-${key}`, this.values.get(key) ?? ""];
    const set = (text) => {
      this.values.set(key, text);
      this.#changed();
    };
    const words = [element("b", {}, key), " ", element("span", {}, meaning)];
    if (field.flag) {
      const box = element("input", {
        id,
        type: "checkbox",
        checked: value === "true",
        onchange: () => set(box.checked ? "true" : ""),
      });
      return element("label.flag", {}, box, element("span", {}, words));
    }
    const fault = element("div.fault", { id: `fault-${key}`, "aria-live": "polite" });
    this.#faults.set(key, fault);
    const label = element("label", { for: id }, words);
    if (field.options?.length) {
      const options = [["", "default"], ...field.options.map((option) => [option, option.replaceAll("_", " ")])];
      const menu = select(null, options, value, set);
      menu.id = id;
      return element(`div.field${this.#size(field)}`, {}, label, menu, fault);
    }
    const placeholder = [field.optional && "optional", field.sample && `such as ${field.sample}`]
      .filter(Boolean)
      .join(", ");
    const editor = new Editor({ id, placeholder, "aria-describedby": fault.id }, value, {
      oninput: set,
      onsubmit: this.onsubmit,
    });
    this.#editors.set(key, editor);
    return element(`div.field${this.#size(field)}`, {}, label, editor.root, fault);
  }

  // A long form sets its short fields side by side, so that the reading stays in sight.
  #size({ key, way }) {
    if (way) return SHORT.has(key) ? ".third" : "";
    const listed = this.task.fields.filter((field) => !field.way && !field.flag);
    if (!this.ways.length && listed.length <= 3) return "";
    const paired = this.ways.length ? listed : listed.slice(1);
    const runs = [[]]; // a checkbox takes a line of its own, so no pair reaches across one
    for (const field of this.task.fields) {
      if (field.flag) runs.push([]);
      else if (paired.includes(field)) runs.at(-1).push(field.key);
    }
    const run = runs.find((keys) => keys.includes(key)) ?? [];
    return run.includes(key) && run.indexOf(key) < run.length - (run.length % 2) ? ".half" : "";
  }

  #adder() {
    const name = element("input", {
      type: "text",
      size: 6,
      placeholder: "name",
      "aria-label": "Name of another matrix",
      autocapitalize: "off",
    });
    const add = () => {
      const key = name.value.trim();
      name.setCustomValidity(
        /^\p{L}[\p{L}\d_]*$/u.test(key) ? "" : "Give a name that begins with a letter, such as C.",
      );
      if (!name.reportValidity()) return;
      if (!this.values.has(key)) this.values.set(key, "");
      this.#draw();
      this.#editors.get(key)?.field.focus();
    };
    name.addEventListener("keydown", (event) => event.key === "Enter" && (event.preventDefault(), add()));
    return element("div.adder", {}, name, button("Add a matrix", add));
  }

  // The first field is kept even when it is empty, or a reload would bring the example back.
  save() {
    const first = this.#visible()[0].key;
    this.address.given = [[first, ""], ...[...this.values].filter(([, text]) => text)];
    const hidden = this.task.fields.some((field) => field.way && field.way !== this.way && this.values.get(field.key));
    this.address.set({ way: hidden && this.way });
  }

  #changed() {
    this.save();
    this.onchange();
    clearTimeout(this.#timer);
    this.#latest.cancel();
    this.#timer = setTimeout(() => this.read(), PAUSE);
  }

  read() {
    if (!this.reading.isConnected) return;
    const query = { task: this.task.name, given: this.given, width: widthOf(this.root) };
    this.#latest.ask(
      "read",
      query,
      (answer) => this.#show(answer),
      (error) => this.#show({ fault: error }),
    );
  }

  #show({ fault, html, notes: remarks, method }) {
    for (const editor of this.#editors.values()) editor.clear();
    for (const place of this.#faults.values()) fill(place);
    this.onread(method);
    if (!fault) {
      fill(this.shown, typeset(html), notes(remarks));
    } else if (!Object.keys(this.given).length) {
      fill(this.shown, notes(["Type the problem above."]));
    } else if (this.#faults.has(fault.key)) {
      this.#editors.get(fault.key)?.pointAt(fault.span);
      fill(this.#faults.get(fault.key), message(fault.message));
      fill(this.shown, notes([`Waiting for ${fault.key}.`]));
    } else {
      fill(this.shown, element("div.fault", {}, message(fault.message)));
    }
  }

  close() {
    clearTimeout(this.#timer);
    this.#latest.cancel();
  }
}
