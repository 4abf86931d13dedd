// The map: the report's viewport over the painted drawing, in the drawing's own coordinates.

import { part } from "./dom.js";
import { Painter } from "./painter.js";
import { onChange, studio } from "./studio.js";

/** The SVG's units across the drawing. Its own coordinates may be too large for an SVG's floats. */
const PAGE = 1000;
const MARGIN = 0.07;
/** With more departments, the overlay is only moved during a gesture, and not redrawn. */
const HEAVY_OVERLAY = 150;

export const box = part("map");
export const overlay = /** @type {SVGSVGElement} */ (box.querySelector("#overlay"));
/** The names of what the legend has switched off. @type {Set<string>} */
export const hidden = new Set();
const painter = new Painter(/** @type {HTMLCanvasElement} */ (part("paper")));
/** The drawing's point at the SVG's origin, and SVG units for each of its own. */
export let frame = { left: 0, top: 0, scale: 1 };
let [painted, focused] = ["", ""];

export const view = new Viewport(box, overlay, {
  alone: true,
  onMove({ x, y, scale, width, height }) {
    const [left, top] = fromPage(x, y);
    painter.look({ left, top, scale: scale * frame.scale, width, height });
    setScaleBar(scale);
  },
  onDraw({ scale }) {
    overlay.style.setProperty("--pixel", `${1 / scale}`);
    box.dispatchEvent(new Event("drawn"));
  },
});

/** @param {Point} point @returns {Point} */
export function toPage([x, y]) {
  return [(x - frame.left) * frame.scale, (frame.top - y) * frame.scale];
}

/** @param {number} x @param {number} y @returns {Point} */
function fromPage(x, y) {
  return [frame.left + x / frame.scale, frame.top - y / frame.scale];
}

/** @param {Pixel} pixel */
export function pointAt({ left, top }) {
  const { x, y } = view.toPlan(left, top);
  return fromPage(x, y);
}

/** In drawing units. @param {number} count */
export function pixels(count) {
  return count / view.scale / frame.scale;
}

/** @param {Bounds} bounds @param {number} margin A share of its size. @returns {Rectangle} */
function rectangle([left, bottom, right, top], margin = 0) {
  const [[x, y], [farX, farY]] = [toPage([left, top]), toPage([right, bottom])];
  const spare = margin * Math.max(farX - x, farY - y) || 1e-9;
  return { x: x - spare, y: y - spare, width: farX - x + 2 * spare, height: farY - y + 2 * spare };
}

/** Never so close that less than a few rooms show. @param {Bounds} bounds */
export function reveal(bounds) {
  const fewRooms = 16 * (studio.scene?.metre ?? 1) * frame.scale;
  view.reveal(rectangle(bounds), Math.max(1.5, Math.min(view.whole.width, view.whole.height) / fewRooms));
}

/** Make this what the fit shows. @param {Bounds} bounds */
export function focusOn(bounds) {
  view.whole = rectangle(bounds, MARGIN);
  view.measure();
  view.fit();
}

/** A building whose outline is a guess may be only a part of the plan. */
function planBounds() {
  const isGuess = studio.scene?.findings.some((each) => each.code === "no-outer-wall");
  return (!isGuess && studio.floor?.bounds) || studio.drawing?.bounds;
}

export function focusOnPlan() {
  const bounds = planBounds();
  if (bounds) focusOn(bounds);
}

/** @param {number} scale */
function setScaleBar(scale) {
  const perMetre = scale * frame.scale * (studio.scene?.metre ?? 1);
  const power = 10 ** Math.floor(Math.log10(120 / perMetre));
  const length = power * ([5, 2].find((step) => step * power * perMetre <= 120) ?? 1);
  const bar = part("scale");
  bar.style.width = `${length * perMetre}px`;
  bar.textContent = `${length.toLocaleString("en", { maximumSignificantDigits: 1 })} m`;
  bar.hidden = !studio.scene?.units;
}

onChange(() => {
  const { drawing, floor, scene, selected, editions } = studio;
  if (!drawing) return;
  const [left, bottom, right, top] = drawing.bounds;
  if (!focused) frame = { left, top, scale: PAGE / (Math.max(right - left, top - bottom) || 1) };
  box.toggleAttribute("data-heavy", (scene?.departments.length ?? 0) > HEAVY_OVERLAY);
  // The view stays as the user left it, unless the building has become quite another.
  const plan = rectangle(planBounds() ?? drawing.bounds, MARGIN);
  const shifts = /** @type {const} */ (["x", "y", "width", "height"]).map((key) =>
    Math.abs(plan[key] - view.whole[key]),
  );
  const key = JSON.stringify(plan);
  if (key !== focused && (!focused || Math.max(...shifts) > 0.1 * Math.max(plan.width, plan.height)))
    focusOnPlan();
  focused = key;

  const curve = selected?.kind === "curve" ? selected : null;
  const departments = scene?.departments ?? [];
  const names = departments.map((each) => [each.name, each.at]);
  const subject = JSON.stringify([editions.drawing, editions.floor, curve, [...hidden], names]);
  if (subject === painted) return;
  painted = subject;
  painter.show({
    drawing,
    floor,
    hidden,
    departments,
    lit: curve ? drawing.kin(curve.index, curve.scope) : [],
  });
  setScaleBar(view.scale);
});
