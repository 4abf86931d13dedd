// Findings name the command's flags. This says what does the same here.

import { html } from "./dom.js";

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
  "mask-unused": "Draw each Keep out here, or open the DXF that route writes with the mask.",
};

/** Its message, with no flag broken across lines, and then the advice. @param {Finding} finding */
export function worded({ message, code }) {
  const pieces = message.split(/(?<=\s)(--[a-z][a-z-]*)/);
  return [
    ...pieces.map((piece, i) => (i % 2 ? html("span", { class: "flag" }, piece) : piece)),
    " ",
    html("code", { class: "flag" }, code),
    HERE[code] && html("em", { class: "advice" }, HERE[code]),
  ];
}
