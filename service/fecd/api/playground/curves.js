// Simulating several codes at once.
import { post, postForLines } from "./api.js";
import { $, html, latestOnly, onSubmit } from "./page.js";
import * as plot from "./plot.js";

// Whether each is ticked at first.
const RIVALS = {
  "hamming-7-4": true,
  "golay-24-12": false,
  "rs-255-223": true,
  "ccsds-conv": true,
  "wifi-ldpc-648-324": true,
  "lte-turbo-1024": true,
};
const [STEP, BITS_A_POINT] = [0.25, 4e6];
const run = latestOnly($("curves-error"));

async function measure(curve, curves, signal) {
  const { code, k, q } = await post("codes/describe", { code: curve.name }, signal);
  if (!Number.isInteger(Math.log2(q))) {
    throw new Error(`BPSK sends bits, and the ${q} symbols of ${curve.name} are not made of them.`);
  }
  const bits = code.last_block ? Math.ceil(200 / k) * k * Math.log2(q) : 1000;
  const request = {
    code: curve.name,
    channel: {
      type: "awgn",
      ebn0_db: Array.from({ length: plot.RIGHT / STEP + 1 }, (_, j) => j * STEP),
    },
    message_bits: bits,
    min_frame_errors: 200,
    max_frames: Math.ceil(BITS_A_POINT / bits),
    stream: true,
  };
  for await (const line of postForLines("simulate", request, signal)) {
    if ("shannon_limit" in line) {
      curve.limit = line.shannon_limit;
    } else {
      curve.points.push(line);
      const cells = [
        curve.name,
        line.ebn0_db,
        line.ber.toExponential(1),
        `${line.frame_errors} of ${line.frames}`,
      ];
      $("points").append(html("tr", {}, ...cells.map((cell) => html("td", {}, cell))));
    }
    plot.show(curves);
    if (line.ber < plot.FLOOR) break;
  }
}

async function simulate(signal) {
  const ticked = [...$("rivals").querySelectorAll(":checked")].map((box) => box.value);
  const names = new Set([...ticked, $("rival").value.trim()].filter(Boolean));
  if (!names.size) throw new Error("Choose a code first.");
  const curves = [...names].map((name) => ({ name, points: [] }));
  $("points").replaceChildren();
  $("curves-error").textContent = "";
  $("curves-status").textContent = "Simulating…";
  plot.show(curves);
  const outcomes = await Promise.allSettled(curves.map((curve) => measure(curve, curves, signal)));
  signal.throwIfAborted();
  const failure = outcomes.find((outcome) => outcome.reason);
  const outcome = failure ? "Not every code finished." : "Done.";
  $("curves-status").textContent = `${outcome} BPSK in Gaussian noise. Further left is better.`;
  if (failure) throw failure.reason;
}

for (const [name, checked] of Object.entries(RIVALS)) {
  const box = Object.assign(html("input", { type: "checkbox", value: name }), { checked });
  $("rivals").append(html("label", {}, box, name));
}
onSubmit($("curves-form"), () => run(simulate));
$("stop").addEventListener("click", () => run(() => ($("curves-status").textContent = "Stopped.")));
