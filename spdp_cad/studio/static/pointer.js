// The tool in hand, under the mouse or under the keyboard's cross in the middle of the map.

import { html, icon, part, svg } from "./dom.js";
import { cornersOf, distance, middleOf } from "./geometry.js";
import { box, focusOn, focusOnPlan, pixels, pointAt, view } from "./map.js";
import { departmentAt, pick, placeAt, rounded, snap } from "./picking.js";
import { path, pin } from "./shapes.js";
import { change, inMetres, onChange, select, studio } from "./studio.js";
import { areaOf, TOOLS } from "./tools.js";

const snapping = /** @type {HTMLInputElement} */ (part("snap"));
let tool = TOOLS.select;
/** @type {Point[]} */
let points = [];
/** @type {{ stop: Stop, from: Point, moved: boolean } | null} */
let dragged = null;

const buttons = Object.values(TOOLS).map((each) => {
  const attributes = {
    type: "button",
    title: `${each.label} (${each.key.toUpperCase()})`,
    "aria-keyshortcuts": each.key,
  };
  const button = html("button", attributes, icon(each.icon), each.label);
  button.addEventListener("click", () => take(each));
  return { each, button };
});
part("tools").append(...buttons.map(({ button }) => button));
onChange(() => {
  for (const { each, button } of buttons) button.hidden = !isOffered(each);
});

/** @param {import("./tools.js").Tool} tool */
function isOffered({ needsDrawing }) {
  return !(needsDrawing && studio.scene?.isMap);
}

/** @param {import("./tools.js").Tool} next */
export function take(next) {
  if (!isOffered(next)) return;
  const was = tool;
  [tool, points] = [next, []];
  for (const { each, button } of buttons) button.setAttribute("aria-pressed", `${each === tool}`);
  part("hint").textContent = tool.hint;
  box.classList.toggle("drawing", tool !== TOOLS.select);
  if (tool === TOOLS.plan && studio.drawing) focusOn(studio.drawing.bounds);
  else if (was === TOOLS.plan) focusOnPlan();
  if (tool !== TOOLS.select) select(null);
  if (tool !== was) box.focus({ preventScroll: true });
  sketch(null);
}

/** The plans on the sheet, each with the place of its number. */
function plans() {
  const all = tool === TOOLS.plan && !points.length ? (studio.floor?.plans ?? []) : [];
  return all.map(cornersOf).map((corners) => ({ corners, at: middleOf(corners[0], corners[2]) }));
}

/** @param {Point} at @param {boolean} isFree */
function aimed(at, isFree) {
  if (isFree || !snapping.checked) return { at: rounded(at), snapped: false };
  return snap(
    at,
    tool.isArea && points.length === 1 ? undefined : points.at(-1),
    Boolean(tool.isDriven || dragged),
  );
}

/** @param {{ at: Point, snapped: boolean } | null} cursor */
function sketch(cursor) {
  const line = cursor ? [...points, cursor.at] : points;
  const length = cursor && points.length ? inMetres(distance(points[points.length - 1], cursor.at)) : "";
  part("sketch").replaceChildren(
    ...plans().flatMap(({ corners, at }, i) => [
      path([corners], "sketched", true),
      pin(at, "number", svg("circle", { r: 16 }), svg("text", {}, `${i + 1}`)),
    ]),
    ...(line.length > 1
      ? [path([tool.isArea ? areaOf(line) : line], `sketched ${tool.isArea ? "" : "open"}`, tool.isArea)]
      : []),
    ...points.map((at) => pin(at, "corner", svg("circle", { r: 3.5 }))),
    ...(cursor?.snapped || (cursor && dragged)
      ? [pin(cursor.at, "snapped", svg("rect", { x: -6, y: -6, width: 12, height: 12 }))]
      : []),
    ...(cursor && length ? [pin(cursor.at, "name", svg("text", { y: -18 }, length))] : []),
  );
}

/** @param {Point} at @param {{ altKey: boolean }} keys */
export function hover(at, { altKey }) {
  if (tool !== TOOLS.select || dragged) sketch(aimed(at, altKey));
  else box.classList.toggle("grabbing", Boolean(placeAt(at)));
}

/** @param {Point} at @param {{ altKey: boolean, shiftKey: boolean }} keys */
export function click(at, { altKey, shiftKey }) {
  if (tool === TOOLS.select) return shiftKey ? toggleDepartment(at) : select(pick(at));
  const plan = plans().find((each) => distance(each.at, at) < pixels(18));
  if (plan) {
    // A little beyond its walls, so that the rooms along them lie wholly within.
    const [[left, bottom], , [right, top]] = plan.corners;
    const spare = studio.scene?.metre ?? 0;
    points = [rounded([left - spare, bottom - spare]), rounded([right + spare, top + spare])];
    return finish();
  }
  const point = aimed(at, altKey).at;
  const isAt = (/** @type {Point | undefined} */ other) => other && distance(other, point) < pixels(4);
  if (isAt(points.at(-1)) || (tool.isArea && points.length > 2 && isAt(points[0]))) return finish();
  points.push(point);
  if (points.length === tool.clicks) finish();
  else sketch(null);
}

/** @param {Point} at */
function toggleDepartment(at) {
  const name = departmentAt(at)?.name;
  const before = studio.selected?.kind === "departments" ? studio.selected.names : [];
  if (name === undefined) return;
  const names = before.includes(name) ? before.filter((each) => each !== name) : [...before, name];
  select(names.length ? { kind: "departments", names } : null);
}

export function finish() {
  if (points.length < (tool.clicks ?? 2)) return;
  const [used, clicked] = [tool, points];
  take(tool.stays ? tool : TOOLS.select);
  used.finish?.(used.isArea ? areaOf(clicked) : clicked);
}

/** One step back: the last point, the tool, the selection. @param {boolean} isWhole */
export function retreat(isWhole) {
  if (points.length) points = isWhole ? [] : points.slice(0, -1);
  else if (isWhole && tool !== TOOLS.select) take(TOOLS.select);
  else if (isWhole) select(null);
  sketch(null);
}

/** A station that is moved becomes a stop of its name. @param {Stop} stop @param {Point} to */
export function moveStop({ name, heading }, to) {
  const isStop = studio.scene?.stops.some((each) => each.name === name);
  return change({ add: [{ do: "stop", name, heading: isStop ? heading : null, points: [to] }] });
}

const under = (/** @type {MouseEvent} */ event) => pointAt(view.within(event));

box.addEventListener(
  "pointerdown",
  (event) => {
    box.classList.remove("keyboard");
    const stop = tool === TOOLS.select && event.button === 0 && placeAt(under(event));
    if (!stop) return;
    // The viewport would pan.
    event.stopImmediatePropagation();
    box.setPointerCapture(event.pointerId);
    dragged = { stop, from: under(event), moved: false };
  },
  true,
);
box.addEventListener("pointermove", (event) => {
  if (dragged) dragged.moved ||= distance(dragged.from, under(event)) > pixels(4);
  if (!box.classList.contains("dragged")) hover(under(event), event);
});
box.addEventListener("pointerup", (event) => {
  if (dragged?.moved) {
    moveStop(dragged.stop, aimed(under(event), event.altKey).at);
    select({ kind: "stop", name: dragged.stop.name });
  } else if (
    event.button === 0 &&
    (dragged || view.pointers.size === 1) &&
    !box.classList.contains("dragged")
  ) {
    click(under(event), event);
  }
  if (dragged) sketch(null);
  dragged = null;
});
box.addEventListener("pointerleave", () => sketch(null));
take(TOOLS.select);
