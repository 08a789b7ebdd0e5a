// Taking a solution away: a step's LaTeX, or the whole as a file.

import { button, element, fill, refusal } from "./dom.js";
import { ask, request } from "./server.js";

const NOTICE = 1600;

// `place` shows the LaTeX where the browser keeps the clipboard shut, as it does for a page on another machine.
export function copyButton(query, label, place) {
  const copy = async () => {
    const latex = ask("latex", query).then((answer) => answer.latex);
    try {
      // Safari lets a page write only at the click itself, so it is handed the promise.
      const content = latex.then((text) => new Blob([text], { type: "text/plain" }));
      await navigator.clipboard.write([new ClipboardItem({ "text/plain": content })]);
      control.textContent = "Copied";
      setTimeout(() => (control.textContent = "LaTeX"), NOTICE);
    } catch {
      latex.then(
        (text) => showSource(text, place),
        (error) => fill(place, refusal(error)),
      );
    }
  };
  const control = button("LaTeX", copy, "copy-latex", {
    "aria-label": `Copy the LaTeX of step ${label}`,
    title: "Copy this step’s LaTeX",
  });
  return control;
}

function showSource(text, place) {
  const rows = Math.min(text.split("\n").length + 1, 12);
  const source = element(
    "textarea.source",
    { readonly: true, rows, "aria-label": "LaTeX, selected for you to copy" },
    text,
  );
  fill(place, source);
  source.focus();
  source.select();
}

export function downloads(query, hasTex, place) {
  const offer = (format) => {
    const missing = format === "pdf" && !hasTex;
    const title = missing ? "A PDF needs TeX, which is not installed" : null;
    const attributes = { disabled: missing, title, "aria-label": `Download as .${format}` };
    return button(`.${format}`, (event) => download(query, format, event.currentTarget, place), "quiet", attributes);
  };
  return element(
    "div.downloads",
    { role: "group", "aria-label": "Download" },
    element("span", {}, "Download"),
    ["tex", "pdf", "html", "md"].map(offer),
  );
}

async function download(query, format, control, place) {
  if (control.hasAttribute("aria-busy")) return;
  control.setAttribute("aria-busy", "true");
  fill(place);
  try {
    const href = URL.createObjectURL(await (await request("download", { ...query, format })).blob());
    element("a", { href, download: `${query.task}.${format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    fill(place, refusal(error));
  }
  control.removeAttribute("aria-busy");
}
