// Findings name the command's flags. This says what does the same here.

import { html } from "./dom.js";
import { studio } from "./studio.js";

const ROLE = "Click a line to change its role, or see Layers.";
const SCALE = "Use the Scale tool.";
/** @type {Record<string, string>} */
const HERE = {
  "not-reached": "Click what bars the way to change its role, add a Door, or Skip the department.",
  "layers-chosen": "Under Layers, give the right one the role Departments.",
  "no-departments": "Draw each Department, place a Stop, or name their layer under Layers.",
  "no-free-floor": ROLE,
  "no-outer-wall": "Draw what is missing with the Wall tool.",
  "unknown-lines-solid": ROLE,
  "unknown-lines-crossed": ROLE,
  "units-needed": SCALE,
  "units-inferred": SCALE,
  "units-doubtful": SCALE,
  "several-plans": "Use the Plan tool.",
  "vehicle-too-large": "Choose a smaller vehicle, or use the Scale tool.",
  "stop-blocked": "Drag the stop, or undo.",
  "mask-unused": "Start the studio again with that option.",
};
/** On a ROS map, which has no roles or scale to change. @type {Record<string, string>} */
const ON_A_MAP = {
  "not-reached": "Drag the stop, add a Door, or choose a smaller vehicle.",
  "no-free-floor": "",
  "vehicle-too-large": "Choose a smaller vehicle.",
};

/** Its message, with no flag broken across lines, and then the advice. @param {Finding} finding */
export function worded({ message, code }) {
  const pieces = message.split(/(?<=\s)(--[a-z][a-z-]*)/);
  const advice = (studio.scene?.isMap ? ON_A_MAP[code] : undefined) ?? HERE[code];
  return [
    ...pieces.map((piece, i) => (i % 2 ? html("span", { class: "flag" }, piece) : piece)),
    " ",
    html("code", { class: "flag" }, code),
    advice && html("em", { class: "advice" }, advice),
  ];
}
