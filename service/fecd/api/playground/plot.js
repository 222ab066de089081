// Bit error rate against Eb/N0. Each code has a shape as well as a colour.
import { $, html, svg } from "./page.js";

export const [LEFT, RIGHT, FLOOR] = [-1, 8, 1e-5];
const STYLES = [
  ["#3b82d6", "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0"],
  ["#d9730d", "M-4-4h8v8h-8z"],
  ["#1f9d6b", "M0-5.5l5.5 9.5h-11z"],
  ["#d1495b", "M0-6l6 6-6 6-6-6z"],
  ["#9467d0", "M0 5.5l5.5-9.5h-11z"],
  ["#a88a00", "M-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z"],
  ["#1a9cb0", "M-5 0l9.5 5.5v-11z"],
];
const plot = $("plot");
let curves = [];

const marker = (index, x, y, kind = "") =>
  svg("path", { class: `marker ${kind}`, d: STYLES[index][1], transform: `translate(${x} ${y})` });

function draw() {
  const [right, bottom] = [plot.clientWidth - 10, plot.clientHeight - 42];
  const x = (db) => 56 + ((db - LEFT) / (RIGHT - LEFT)) * (right - 56);
  const y = (rate) => 8 + Math.min(1, Math.log(rate) / Math.log(FLOOR)) * (bottom - 8);
  const line = (kind, x1, y1, x2, y2) => svg("line", { class: kind, x1, y1, x2, y2 });
  const label = (text, at, anchor = "middle") =>
    svg("text", { ...at, "text-anchor": anchor }, text);
  const path = (kind, points) =>
    svg("polyline", {
      class: `curve ${kind}`,
      points: points.map(([db, rate]) => [x(db), y(rate)]).join(" "),
    });

  const parts = [
    label("Eb/N0, dB", { x: x((LEFT + RIGHT) / 2), y: bottom + 38 }),
    label("Bit error rate", { transform: `translate(11 ${bottom / 2}) rotate(-90)` }),
  ];
  for (let db = LEFT; db <= RIGHT; db++) {
    parts.push(line("rule", x(db), 8, x(db), bottom), label(db, { x: x(db), y: bottom + 20 }));
  }
  for (let power = 0; power >= Math.log10(FLOOR); power--) {
    const level = y(10 ** power);
    const text = power ? `1e${power}` : "1";
    parts.push(
      line("rule", x(LEFT), level, right, level),
      label(text, { x: 48, y: level + 4 }, "end"),
    );
  }
  const uncoded = new Map(
    curves.flatMap(({ points }) => points.map((p) => [p.ebn0_db, p.uncoded_ber])),
  );
  parts.push(
    path(
      "uncoded",
      [...uncoded].filter(([, rate]) => rate >= FLOOR).sort(([a], [b]) => a - b),
    ),
  );
  curves.forEach(({ points, limit }, index) => {
    const seen = points.filter((p) => p.ber >= FLOOR).map((p) => [p.ebn0_db, p.ber]);
    const group = svg("g", { color: STYLES[index][0] }, path("", seen));
    group.append(...seen.map(([db, rate]) => marker(index, x(db), y(rate))));
    if ((limit ?? -Infinity) >= LEFT) {
      group.append(
        line("limit", x(limit), 8, x(limit), bottom),
        marker(index, x(limit), bottom - 8 - 13 * index, "hollow"),
      );
    }
    parts.push(group);
  });
  plot.replaceChildren(...parts);
}

/** Each curve has a `name`, its `points` so far, and the Shannon `limit` at its rate. */
export function show(latest) {
  curves = latest;
  const entry = (text, color, sign) =>
    html("span", {}, svg("svg", { width: 20, height: 14, color, "aria-hidden": true }, sign), text);
  const stroke = (kind) => svg("path", { class: kind, d: "M0 7h20" });
  $("plot-legend").replaceChildren(
    ...curves.map(({ name }, index) => entry(name, STYLES[index][0], marker(index, 10, 7))),
    entry("uncoded", "grey", stroke("curve uncoded")),
    entry("Shannon limit at each code's rate", "grey", stroke("limit")),
  );
  draw();
}

new ResizeObserver(draw).observe(plot);
