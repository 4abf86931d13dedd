// What lies over the drawing: departments, doors, the user's marks, lanes, stops and the selection.

import { part, refill, svg } from "./dom.js";
import { box, pixels } from "./map.js";
import { arrows, path, pin, turned } from "./shapes.js";
import { isBusy, onChange, pinchOf, places, studio } from "./studio.js";

/** The edits that are seen as shapes of their own. */
export const MARKS = ["keep-out", "forbid", "require", "one-way", "wall", "close-door"];
const ARROW_METRES = 9;
const LETTER_PIXELS = 6.5;

/** Each name, and the drawing units that it may take. @type {[SVGElement, number, number][]} */
let names = [];

/** @param {Point} at @param {string} text @param {string} kind @param {number} room */
function name(at, text, kind, room, y = 0) {
  const label = pin(at, `name ${kind}`, svg("text", { y }, text));
  names.push([label, text.length, room]);
  return label;
}

function thinNames() {
  for (const [label, letters, room] of names)
    label.toggleAttribute("hidden", pixels(letters * LETTER_PIXELS) > room);
}

/** @param {Scene} scene */
function departments(scene) {
  return scene.departments.map(({ name, rings, state }) => {
    const shape = path(rings, `department ${state}`, true);
    shape.dataset.name = name;
    return shape;
  });
}

/** @param {Scene} scene */
function labels(scene) {
  names = [];
  const rooms = new Set(scene.departments.map((each) => each.name));
  return [
    ...scene.departments.map((each) => {
      const text = each.state === "unserved" ? `✕ ${each.name}` : each.name;
      return name(each.at, text, `${each.state}`, 1.4 * (each.bounds[2] - each.bounds[0]));
    }),
    ...scene.stops
      .filter((stop) => !rooms.has(stop.name))
      .map((stop) => name(stop.at, stop.name, "", 25 * scene.metre, -17)),
  ];
}

/** @param {Scene} scene */
function lanes({ lanes, metre }) {
  const lines = lanes.map((lane) => lane.points);
  const heads = lanes.flatMap((lane) =>
    lane.oneWay ? arrows(lane.points, ARROW_METRES * metre, "arrow") : [],
  );
  return [path(lines, "casing"), path(lines, "lane"), ...heads];
}

/** @param {Stop} stop */
function marker({ name, at, heading, state }) {
  const isStop = studio.scene?.stops.some((each) => each.name === name);
  const body = isStop
    ? svg("rect", { x: -6, y: -6, width: 12, height: 12, rx: 2 })
    : svg("circle", { r: 5.5 });
  const shape = pin(
    at,
    `${isStop ? "stop" : "station"} ${state}`,
    heading !== null && turned("M8 -4L14 0L8 4Z", heading),
    body,
  );
  shape.dataset.name = name;
  return shape;
}

/** @param {State["edits"]} edits */
function marks(edits) {
  const spacing = (ARROW_METRES * (studio.scene?.metre ?? 1)) / 3;
  return edits.flatMap(({ edit, unfit }) => {
    const points = edit.points ?? [];
    if (!MARKS.includes(edit.do))
      return unfit && points.length ? [pin(points[0], "misfit", svg("text", {}, "?"))] : [];
    if (edit.do === "close-door") {
      return [pin(points[0], "closed", svg("circle", { r: 7 }), svg("path", { d: "M-4 0H4" }))];
    }
    const line = path([points], `mark ${edit.do}${unfit ? " unfit" : ""}`, edit.do === "keep-out");
    return edit.do === "one-way" ? [line, ...arrows(points, spacing, "arrow wanted")] : [line];
  });
}

/** @param {Point} at */
function ring(at) {
  return pin(at, "ring", svg("circle", { r: 19 }));
}

/** @param {string[]} wanted */
function outlines(wanted) {
  const lit = studio.scene?.departments.filter((each) => wanted.includes(each.name)) ?? [];
  return lit.map((each) => path(each.rings, "lit", true));
}

/** @param {string} name @param {Point | undefined} from */
function pinch(name, from) {
  const at = pinchOf(name)?.at;
  return at && from ? [path([[from, at]], "leader"), ring(at)] : [];
}

/** @param {Selected | null} selected */
function highlight(selected) {
  switch (selected?.kind) {
    case "departments": {
      const middle = (/** @type {string} */ name) =>
        studio.scene?.departments.find((each) => each.name === name)?.at;
      return [...outlines(selected.names), ...selected.names.flatMap((name) => pinch(name, middle(name)))];
    }
    case "finding":
      return [...outlines(selected.finding.departments), selected.finding.at && ring(selected.finding.at)];
    case "stop": {
      const at = places().find((each) => each.name === selected.name)?.at;
      return at ? [pin(at, "lit", svg("circle", { r: 13 })), ...pinch(selected.name, at)] : [];
    }
    case "door":
      return [path([selected.jambs], "glow")];
    case "lane":
      return [path([selected.side], "glow")];
    case "edit": {
      const points = selected.edit.points ?? [];
      const isShape = points.length > 1 && !selected.edit.departments && selected.edit.do !== "plan";
      return isShape
        ? [path([points], "glow", ["keep-out", "department"].includes(selected.edit.do))]
        : points.map(ring);
    }
    default:
      return [];
  }
}

box.addEventListener("drawn", thinNames);
onChange(() => {
  const { drawing, scene, solved, floor, state, selected, editions } = studio;
  if (!drawing || !scene) return;
  refill(part("departments"), editions.scene, () => departments(scene));
  refill(part("doors"), editions.floor, () => [path(floor?.doors ?? [], "doorway")]);
  refill(part("marks"), state?.edits, () => marks(state?.edits ?? []));
  refill(part("lanes"), editions.scene, () => (solved ? lanes(solved) : []));
  refill(part("places"), [editions.scene, studio.sending], () => places().map(marker));
  refill(part("names"), editions.scene, () => labels(scene));
  refill(part("highlight"), [editions.scene, selected], () => highlight(selected));
  part("lanes").classList.toggle("outdated", isBusy() || state?.phase !== "done");
  thinNames();
});
