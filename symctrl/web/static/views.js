// The three things to do with a task. Each returns its content, what starts it once it is on the page, and its parts.

import { Attempt } from "./attempt.js";
import { button, element, fill, labelled, refusal, select, typeset, waiting, widthOf } from "./dom.js";
import { Form } from "./form.js";
import { typingHelp } from "./help.js";
import { Latest } from "./server.js";
import { Solution } from "./solution.js";

// The menu of methods, if there is a choice. `nameDefault` says which one the problem gets when none is chosen.
function methodMenu(task, address, onchange) {
  if (!task.methods.length) return { given: () => ({}), nameDefault() {} };
  const options = [["", "default"], ...task.methods.map(({ name, title }) => [name, title])];
  const menu = select("Method", options, address.get("method"), (method) => {
    address.set({ method });
    onchange();
  });
  return {
    root: labelled("Method", menu),
    given: () => (menu.value ? { method: menu.value } : {}),
    nameDefault(name) {
      const method = task.methods.find((one) => one.name === name);
      menu.options[0].textContent = method ? `default (${method.title})` : "default";
    },
  };
}

// Another method has other steps, so a solution that is shown step by step starts over.
function solveAgain(solution, address, solve) {
  if (solution.isOpen) solve(address.get("steps") === "all" ? "all" : "1", false);
}

function exampleButton(form) {
  return button("Reset", () => form.reset(), "quiet", { title: "Put the example back" });
}

export function solving(task, address, hasTex) {
  const solution = new Solution(address, hasTex);
  const solve = (steps, scroll) => {
    form.save();
    solution.show({ task: task.name, given: { ...form.given, ...method.given() } }, steps, scroll);
  };
  const method = methodMenu(task, address, () => solveAgain(solution, address, solve));
  const form = new Form(task, address, {
    onchange: () => solution.clear(),
    onsubmit: () => solve("all"),
    onread: method.nameDefault,
  });
  const actions = [
    button("Solve", () => solve("all"), "primary"),
    button("One step at a time", () => solve("1")),
    method.root,
  ];
  return {
    content: [
      element("section.card", {}, form.root, element("div.actions", {}, actions, exampleButton(form))),
      solution.root,
    ],
    start() {
      form.read();
      if (address.get("steps")) solve(address.get("steps"), false);
    },
    parts: [form, solution],
  };
}

export function checking(task, address) {
  const { isAlgebra } = task;
  const method = methodMenu(task, address, () => attempt.clear());
  const problem = () => {
    form.save();
    return { task: isAlgebra ? null : task.name, given: { ...form.given, ...method.given() } };
  };
  const attempt = new Attempt(address, "work", problem, method.root);
  const onsubmit = () => attempt.editor.field.focus();
  const form = new Form(task, address, { onchange: () => attempt.clear(), onsubmit, onread: method.nameDefault });
  attempt.suggest(isAlgebra ? "A = [1 2; 3 4]\ndet(A) = 1*4 - 2*3 = -2" : `${task.results[0].name} = …`);
  const cards = [form.root, attempt.root].map((part) => element("section.card", {}, part));
  return {
    content: isAlgebra ? cards.reverse() : cards,
    start() {
      form.read();
      if (address.get("checked")) attempt.check(false);
    },
    parts: [form, attempt],
  };
}

function newSeed() {
  return String(1 + Math.floor(Math.random() * 99_999));
}

export function practising(task, address, hasTex) {
  const [latest, solution] = [new Latest(), new Solution(address, hasTex)];
  const [statement, desk] = [element("div.statement", { "aria-live": "polite" }), element("div")];
  let [attempt, given] = [null, null];

  const solve = (steps, scroll) =>
    given && solution.show({ task: task.name, given: { ...given, ...method.given() } }, steps, scroll);
  const method = methodMenu(task, address, () => solveAgain(solution, address, solve));
  const set = (problem) => {
    given = problem.given;
    method.nameDefault(problem.method);
    const reveal = [button("First step", () => solve("1")), button("All steps", () => solve("all"))];
    attempt = new Attempt(address, "attempt", () => ({ task: task.name, given }), reveal);
    attempt.suggest(problem.sample);
    const number = element("h2", {}, `Problem ${address.get("seed")}`);
    fill(statement, number, element("p.question", {}, problem.question), typeset(problem.html));
    fill(desk, element("section.card", {}, attempt.root, typingHelp()));
    if (address.get("checked")) attempt.check(false);
    if (address.get("steps")) solve(address.get("steps"), false);
  };
  const load = () => {
    const [seed, level] = [Number(address.get("seed")), Number(address.get("level"))];
    if (!statement.hasChildNodes()) fill(statement, waiting("Making a problem…"));
    latest.ask("practice", { task: task.name, seed, level, width: widthOf(statement) }, set, (error) =>
      fill(statement, refusal(error)),
    );
  };
  const renew = (level) => {
    attempt?.close();
    solution.clear();
    given = null;
    desk.querySelectorAll("button, textarea").forEach((control) => (control.disabled = true));
    address.push({ level, seed: newSeed(), attempt: "", checked: "" });
    load();
  };

  const hasSeed = /^-?\d{1,15}$/.test(address.get("seed"));
  address.set({ seed: hasSeed ? address.get("seed") : newSeed(), level: address.get("level") || "1" });
  const levels = select(
    "Level",
    task.levels.map((title, index) => [`${index + 1}`, `${index + 1}. ${title}`]),
    address.get("level"),
    renew,
  );
  const controls = element(
    "div.actions.controls",
    {},
    labelled("Level", levels),
    button("New problem", () => renew(levels.value)),
    method.root,
  );
  return {
    content: [element("section.card", {}, controls, statement), desk, solution.root],
    start: load,
    parts: [solution, { close: () => (latest.cancel(), attempt?.close()) }],
  };
}
