// A reminder of how formulas are typed. docs/input.md has the whole of it.

import { element } from "./dom.js";

const EXAMPLES = [
  ["Matrices", "[0 1; -2 -3]", "[[0, 1], [-2, -3]]"],
  ["Fractions", "(s + 3)/(s(s + 1)^2)", "K/(Ts + 1)"],
  ["Signals", "t e^(-2t) + 3 sin(4t)", "u(t - 2)", "delta(t)", "(1/2)^k"],
  ["Equations", "y'' + 3y' + 2y = u", "y[k+1] - y[k]/2 = u[k]"],
  ["Numbers", "0.25", "sqrt(2)", "pi", "-1 + 2j"],
];

export function typingHelp() {
  const rows = EXAMPLES.map(([what, ...texts]) => [
    element("dt", {}, what),
    element(
      "dd",
      {},
      texts.map((text) => element("code", {}, text)),
    ),
  ]);
  const more = "Any other letter is a parameter. You can also paste LaTeX, MATLAB, Python or cells from a spreadsheet.";
  return element(
    "details.help",
    {},
    element("summary", {}, "How to type"),
    element("dl", {}, rows),
    element("p", {}, more),
  );
}
