// Finding a task: the list by topic, the search, and the opening page.

import { element, fill } from "./dom.js";

function linkTo(task) {
  return `#task=${task.name}`;
}

function plain(text) {
  return text
    .toLowerCase()
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "")
    .replace(/[_-]/g, " ");
}

// Each word must occur; it counts for more in the title than in the description.
function score(task, topic, words) {
  const described = [...task.fields.filter((field) => !field.way && field.key !== "assume"), ...task.results];
  const rest = [topic, ...task.methods.map((method) => method.name), ...described.map((one) => one.meaning)];
  const texts = [`${task.title} ${task.name}`, task.summary, rest.join(" ")].map((text) => ` ${plain(text)}`);
  const weights = words.map((word) => {
    const place = texts.findIndex((text) => text.includes(word));
    return place < 0 ? 0 : [9, 4, 1][place] + texts[place].includes(` ${word}`);
  });
  if (weights.includes(0)) return 0;
  const isExact = [task.title, task.name].some((text) => plain(text) === words.join(" "));
  return weights.reduce((sum, weight) => sum + weight) + 100 * isExact;
}

export class Picker {
  #search = document.getElementById("search");
  #list = document.getElementById("tasks");
  #menu = document.getElementById("menu");

  constructor(topics) {
    this.topics = topics;
    this.#search.addEventListener("input", () => this.#draw());
    this.#menu.addEventListener("click", () => this.open(!document.body.classList.contains("picking")));
    this.#list.addEventListener("click", (event) => this.#followed(event));
    document.getElementById("picker").addEventListener("keydown", (event) => this.#pressed(event));
    addEventListener("keydown", (event) => {
      if (event.key !== "/" || event.ctrlKey || event.metaKey) return;
      if (event.target.closest("textarea, select, [type=search], [type=text]")) return;
      event.preventDefault();
      this.open(true);
      this.#search.focus();
    });
  }

  show(task) {
    this.current = task;
    this.#search.value = "";
    this.open(false);
    this.#draw();
  }

  open(isOpen) {
    document.body.classList.toggle("picking", isOpen);
    this.#menu.setAttribute("aria-expanded", String(isOpen));
    this.#menu.textContent = isOpen ? "Close" : "Tasks";
  }

  // Choosing the task that is open must not put its example in place of what was typed.
  #followed(event) {
    if (!event.target.closest("a[aria-current]") || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.show(this.current);
    document.getElementById("main").focus();
  }

  #pressed(event) {
    const stops = [this.#search, ...this.#list.querySelectorAll("summary, a")].filter(
      (stop) => stop.matches("summary") || !stop.closest("details:not([open])"),
    );
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(event.target) + step]?.focus();
    } else if (event.key === "Enter" && event.target === this.#search && this.#search.value.trim()) {
      this.#list.querySelector("a")?.click();
    } else if (event.key === "Escape") {
      this.show(this.current);
    }
  }

  #link(task, ...more) {
    const attributes = { href: linkTo(task), "aria-current": task === this.current && "page" };
    return element("li", {}, element("a", attributes, task.title, more));
  }

  #draw() {
    const words = plain(this.#search.value).split(/\s+/).filter(Boolean);
    fill(this.#list, words.length ? this.#matches(words) : this.topics.map((topic) => this.#topic(topic)));
  }

  #topic({ topic, tasks }) {
    const links = element(
      "ul",
      {},
      tasks.map((task) => this.#link(task)),
    );
    return element("details", { open: tasks.includes(this.current) }, element("summary", {}, topic), links);
  }

  #matches(words) {
    const found = this.topics
      .flatMap(({ topic, tasks }) => tasks.map((task) => ({ task, topic, score: score(task, topic, words) })))
      .filter((match) => match.score)
      .sort((one, other) => other.score - one.score);
    if (!found.length) return element("p.note", { role: "status" }, "No task matches. Try fewer words.");
    return element(
      "ul.matches",
      {},
      found.map(({ task, topic }) => this.#link(task, element("small", {}, topic))),
    );
  }
}

export function opening(topics) {
  const link = (task) =>
    element(
      "li",
      {},
      element("a", { href: linkTo(task), title: task.summary }, task.title),
      task.levels.length > 0 && element("span.dot", { role: "img", "aria-label": "has practice problems" }),
    );
  const card = ({ topic, tasks }) =>
    element("section.card", {}, element("h2", {}, topic), element("ul", {}, tasks.map(link)));
  return [
    element("h1", {}, "Linear systems, step by step"),
    element("p.summary", {}, "Pick a task to see it worked out, to have your own work checked, or to practise."),
    element("div.topics", {}, topics.map(card)),
    element("p.note", {}, element("span.dot"), " marks the tasks that have practice problems."),
  ];
}
