// Building elements. Strings become text; only `typeset` takes HTML, and only the renderer's.

export function element(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const made = document.createElement(name);
  if (classes.length) made.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) made.addEventListener(key.slice(2), value);
    else if (value !== false && value != null) made.setAttribute(key, value === true ? "" : value);
  }
  return fill(made, ...children);
}

export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return parent;
}

export function typeset(html, tag = "div") {
  const made = element(`${tag}.typeset`);
  made.innerHTML = html;
  return made;
}

export function button(label, onclick, kind = "", attributes = {}) {
  return element(kind ? `button.${kind}` : "button", { type: "button", onclick, ...attributes }, label);
}

export function notes(texts) {
  return texts.map((text) => element("p.note", {}, text));
}

// A message may quote a formula with a marker under it, which needs letters of equal width.
export function message(text) {
  const [sentence, ...excerpt] = text.split("\n");
  return [element("p", {}, sentence), excerpt.length > 0 && element("pre", {}, excerpt.join("\n"))];
}

export function refusal(error) {
  return element("div.refusal", { role: "alert" }, message(error.message));
}

export function waiting(label, stop) {
  return element(
    "div.waiting",
    { role: "status" },
    element("span.spinner"),
    label,
    stop && button("Stop", stop, "quiet"),
  );
}

export function select(label, options, value, onchange) {
  const menu = element(
    "select",
    { "aria-label": label, onchange: () => onchange(menu.value) },
    options.map(([key, title]) => element("option", { value: key, selected: key === value }, title)),
  );
  return menu;
}

export function labelled(label, control) {
  return element("label.inline", {}, element("span", {}, label), control);
}

let groups = 0;

// Radio buttons that look like one divided button.
export function switcher(label, options, value, onchange) {
  const name = `choice-${groups++}`;
  const choices = options.map(([key, title]) =>
    element(
      "label",
      {},
      element("input", { type: "radio", name, value: key, checked: key === value, onchange: () => onchange(key) }),
      element("span", {}, title),
    ),
  );
  return element("div.switcher", { role: "radiogroup", "aria-label": label }, choices);
}

export function bringIntoView(target) {
  const { top } = target.getBoundingClientRect();
  if (top > innerHeight * 0.6 || top < 0) target.scrollIntoView({ block: "start" });
}

// How many ems of formula fit into an element, so that the server breaks lines to suit the screen.
export function widthOf(container) {
  const size = parseFloat(getComputedStyle(document.documentElement).fontSize) * 1.05;
  return Math.floor((container.clientWidth || document.getElementById("main").clientWidth) / size) - 2;
}
