// Every action by keyboard: the map moves under a cross in its middle, and Space clicks there.

import { part } from "./dom.js";
import { box, pointAt, view } from "./map.js";
import { click, finish, hover, retreat, take } from "./pointer.js";
import { change, select, send, studio } from "./studio.js";
import { TOOLS } from "./tools.js";

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** @type {Record<string, () => void>} */
const ZOOMS = {
  "+": () => view.zoom(1.5),
  "=": () => view.zoom(1.5),
  "-": () => view.zoom(1 / 1.5),
  0: () => view.fit(),
};
const [STRIDE, STEP] = [40, 4];

export function cross() {
  return pointAt({ left: view.width / 2, top: view.height / 2 });
}

/** @param {KeyboardEvent} event @returns {boolean} Whether the key has a meaning on the map. */
function onMap(event) {
  const { key } = event;
  if (key in ARROWS) {
    const size = event.shiftKey ? STEP : STRIDE;
    view.pan(size * ARROWS[key][0], size * ARROWS[key][1]);
    view.draw();
  } else if (key === " ") click(cross(), event);
  else if (key === "Enter") finish();
  else if (key === "Backspace") retreat(false);
  else return false;
  if (key === " " || key in ARROWS) {
    box.classList.add("keyboard");
    hover(cross(), event);
  }
  return true;
}

/** @param {KeyboardEvent} event */
function anywhere({ key, ctrlKey, metaKey, altKey, shiftKey }) {
  const letter = key.toLowerCase();
  const tool = Object.values(TOOLS).find((each) => each.key === letter);
  if (ctrlKey || metaKey) {
    if (letter !== "z" && letter !== "y") return false;
    send(letter === "y" || shiftKey ? "redo" : "undo");
  } else if (altKey) return false;
  else if (key in ZOOMS) zoom(key);
  else if (tool) take(tool);
  else if (key === "Escape") {
    retreat(true);
    box.focus();
  } else if (key === "Delete" && studio.selected?.kind === "edit") {
    change({ remove: [studio.selected.edit] });
    select(null);
  } else return false;
  return true;
}

/** @param {string} key */
function zoom(key) {
  ZOOMS[key]();
  view.draw();
}

addEventListener("keydown", (event) => {
  const { target } = event;
  if (!(target instanceof Element) || document.querySelector("dialog, :popover-open")) return;
  if (target.matches("input:not([type=checkbox], [type=radio]), select") && event.key !== "Escape") return;
  if ((target === box && onMap(event)) || anywhere(event)) event.preventDefault();
});
for (const button of part("zoom").querySelectorAll("button"))
  button.addEventListener("click", () => zoom(button.value));
