// Running a simulation, its figures, and the report's playback on the map.

import { html, part, refill } from "./dom.js";
import { frame } from "./map.js";
import { path } from "./shapes.js";
import { complain, isBusy, onChange, request, send, studio } from "./studio.js";

const form = /** @type {HTMLFormElement} */ (part("fleet"));
const group = /** @type {SVGGElement} */ (document.querySelector("#vehicles"));
const controls = /** @type {Controls} */ ({
  play: part("play"),
  slider: part("time"),
  pace: part("pace"),
  clock: part("clock"),
});
/** @type {Playback | null} */
let playback = null;
/** @type {string | null} */
let shown = null;

/** @param {Traffic | null} traffic */
function show(traffic) {
  playback?.pause();
  group.replaceChildren();
  playback = traffic && new Playback(traffic.run, group, controls);
  playback?.play();
  part("player").hidden = !traffic;
  part("bays").replaceChildren(path(traffic?.bays ?? [], "bay"));
  refill(part("figures"), traffic && shown, () =>
    traffic
      ? [
          html("h2", {}, traffic.headline),
          html(
            "dl",
            {},
            ...traffic.facts.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]),
          ),
          ...traffic.remarks.map((remark) => html("p", { class: "muted" }, remark)),
        ]
      : [],
  );
}

/** @param {string} edition */
async function fetchRun(edition) {
  const response = await request(
    `traffic?${new URLSearchParams({ frame: [frame.left, frame.top, frame.scale].join() })}`,
  );
  const traffic = await response.json();
  if (edition === shown) show(traffic);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  send("simulate", JSON.stringify(Object.fromEntries(new FormData(form))));
});

onChange(() => {
  const { state } = studio;
  const hasFlows = Boolean(state?.options.flows);
  part("simulate").toggleAttribute("disabled", isBusy() || !hasFlows);
  part("no-flows").hidden = hasFlows;
  const edition = state?.traffic?.edition ?? null;
  if (edition === shown) return;
  shown = edition;
  show(null);
  if (edition) fetchRun(edition).catch(complain);
});
