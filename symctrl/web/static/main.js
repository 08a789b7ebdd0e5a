// Shows what the address names: the opening page, or a task in one of its views.

import { Address } from "./address.js";
import { element, fill, refusal } from "./dom.js";
import { opening, Picker } from "./picker.js";
import { ask } from "./server.js";
import { checking, practising, solving } from "./views.js";

const VIEWS = {
  solve: { title: "Solve", make: solving, suits: (task) => !task.isAlgebra },
  check: { title: "Check my work", make: checking, suits: () => true },
  practice: { title: "Practice", make: practising, suits: (task) => task.levels.length > 0 },
};
const ALGEBRA = {
  name: "algebra",
  isAlgebra: true,
  title: "Check any algebra",
  summary: "Definitions and chains of equalities among numbers, functions and matrices, with no task behind them.",
  fields: [{ key: "assume", meaning: "what is known of the parameters", optional: true, sample: "a > 0" }],
  example: {},
  methods: [],
  results: [],
  levels: [],
};

const main = document.getElementById("main");
let address = null;
let view = null;

function closeView() {
  for (const part of view?.parts ?? []) part.close();
  view = null;
}

function taskPage(task, hasTex) {
  const names = Object.keys(VIEWS).filter((name) => VIEWS[name].suits(task));
  const panel = element("div.panel", { id: "panel", role: "tabpanel" });
  const open = (name) => {
    closeView();
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab.id === `tab-${name}`));
      tab.tabIndex = tab.id === `tab-${name}` ? 0 : -1;
    }
    panel.setAttribute("aria-labelledby", `tab-${name}`);
    view = VIEWS[name].make(task, address, hasTex);
    fill(panel, view.content);
    view.start();
  };
  const choose = (name) => {
    if (panel.getAttribute("aria-labelledby") === `tab-${name}`) return;
    address.set({ view: name, steps: "", checked: "" });
    open(name);
  };
  const onkeydown = (event) => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!step || event.altKey) return;
    const next = tabs.at((tabs.indexOf(event.target) + step) % tabs.length);
    next.focus();
    next.click();
  };
  const tabs = names.map((name) =>
    element(
      "button",
      { id: `tab-${name}`, role: "tab", "aria-controls": "panel", onclick: () => choose(name), onkeydown },
      VIEWS[name].title,
    ),
  );
  const tablist = element("div.tabs", { role: "tablist", hidden: names.length < 2 }, tabs);
  fill(main, element("h1", {}, task.title), element("p.summary", {}, task.summary), tablist, panel);
  open(names.includes(address.get("view")) ? address.get("view") : names[0]);
}

function route(topics, picker, hasTex) {
  closeView();
  address?.close();
  address = new Address();
  const name = address.get("task");
  const task = topics.flatMap((topic) => topic.tasks).find((one) => one.name === name);
  picker.show(task);
  document.title = task ? `${task.title} · symctrl` : "symctrl";
  if (task) taskPage(task, hasTex);
  else fill(main, name && refusal(new Error(`There is no task called “${name}”.`)), opening(topics));
}

document.getElementById("skip").addEventListener("click", () => main.focus());
addEventListener("focusout", () => address?.write());

try {
  const { topics, pdf } = await ask("tasks");
  topics.push({ topic: "Other", tasks: [ALGEBRA] });
  const picker = new Picker(topics);
  addEventListener("hashchange", () => {
    route(topics, picker, pdf);
    main.focus({ preventScroll: true });
    scrollTo({ top: 0, behavior: "instant" });
  });
  route(topics, picker, pdf);
} catch (error) {
  fill(main, refusal(error));
}
