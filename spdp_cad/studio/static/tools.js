// The tools, and the change that each makes of the points that were clicked.

import { ask } from "./dom.js";
import { boundsOf, cornersOf, distance } from "./geometry.js";
import { change, inMetres, studio, unusedName } from "./studio.js";

/**
 * @typedef {object} Tool
 * @property {string} label
 * @property {string} key
 * @property {string} icon
 * @property {string} hint
 * @property {number} [clicks] It ends by itself after so many. Otherwise Enter ends it.
 * @property {boolean} [isArea]
 * @property {boolean} [isDriven] Its points are for a vehicle to stand on.
 * @property {boolean} [needsDrawing] It has no use on a ROS map.
 * @property {boolean} [stays] In hand, for the next.
 * @property {(points: Point[]) => unknown} [finish]
 */

const LINE = "then press Enter or double-click.";
const AREA = `Click its corners, ${LINE} Two corners make a rectangle.`;

/** @param {Point[]} points */
export function areaOf(points) {
  return points.length === 2 ? cornersOf(boundsOf(points)) : points;
}

/** @param {string} kind */
function adding(kind) {
  return (/** @type {Point[]} */ points) => change({ add: [{ do: kind, points }] });
}

/** Only a network has directions. @param {Point[]} points */
export function fixDirection(points) {
  return change({ add: [{ do: "one-way", points }], options: { shape: "network" } });
}

/** @param {Point[]} points */
async function addStop(points) {
  // The name is taken only once the stops before it have been.
  while (studio.sending) await new Promise((resolve) => setTimeout(resolve, 20));
  change({ add: [{ do: "stop", name: unusedName("Stop"), points }] });
}

/** @param {Point[]} points */
async function addDepartment(points) {
  const name = await ask("Name of the department", unusedName("Department"));
  if (name) change({ add: [{ do: "department", name, points }] });
}

/** @param {Point[]} points */
async function setScale(points) {
  const now = inMetres(distance(points[0], points[1])).replaceAll(",", "");
  const length = await ask("How far apart are they really? Such as 12 m or 40 ft", now);
  if (length) change({ add: [{ do: "scale", points, length: /\d$/.test(length) ? `${length}m` : length }] });
}

/** @type {Record<string, Tool>} */
export const TOOLS = {
  select: {
    label: "Select",
    key: "v",
    icon: "M6 3l13 9-6 1.500L10 20z",
    hint: "Click a line, a door, a lane or a department to correct it. Drag a station to move it.",
  },
  stop: {
    label: "Stop",
    key: "s",
    icon: "M12 21s-6-6-6-11a6 6 0 0112 0c0 5-6 11-6 11zM10 8h4v4h-4z",
    hint: "Click where a vehicle is to stop, as often as you like. Esc ends it.",
    clicks: 1,
    isDriven: true,
    stays: true,
    finish: addStop,
  },
  department: {
    label: "Department",
    key: "d",
    icon: "M4 5h10v6h6v8H4z",
    hint: AREA,
    isArea: true,
    finish: addDepartment,
  },
  split: {
    label: "Split",
    key: "x",
    icon: "M9 6H3v12h6M15 6h6v12h-6M12 3v4m0 3v4m0 3v4",
    hint: `Click along a line right across a department, ${LINE}`,
    finish: adding("split"),
  },
  door: {
    label: "Door",
    key: "o",
    icon: "M2 19h5V7a12 12 0 0111 12h4",
    hint: "Click the two sides of the opening, on the wall.",
    clicks: 2,
    finish: adding("door"),
  },
  wall: {
    label: "Wall",
    key: "w",
    icon: "M3 6h18v12H3zM3 12h18M9 6v6m6 0v6",
    hint: `Click along the wall that is missing, ${LINE}`,
    needsDrawing: true,
    finish: adding("wall"),
  },
  "keep-out": {
    label: "Keep out",
    key: "k",
    icon: "M4 4h16v16H4zM4 12l8-8M4 20L20 4m-8 16l8-8",
    hint: AREA,
    isArea: true,
    finish: adding("keep-out"),
  },
  require: {
    label: "Require",
    key: "r",
    icon: "M3 19h9V8h9M3 17v4M21 6v4",
    hint: `Click along the lane that you want, ${LINE}`,
    isDriven: true,
    finish: adding("require"),
  },
  forbid: {
    label: "Forbid",
    key: "f",
    icon: "M12 3a9 9 0 100 18 9 9 0 000-18zM7 12h10",
    hint: "Click the two ends of a line that no lane may cross.",
    clicks: 2,
    finish: adding("forbid"),
  },
  "one-way": {
    label: "One way",
    key: "a",
    icon: "M3 12h17m-6-6l6 6-6 6",
    hint: "Click two points of an aisle, in the direction of travel. The shape becomes a network.",
    clicks: 2,
    isDriven: true,
    finish: fixDirection,
  },
  plan: {
    label: "Plan",
    key: "p",
    icon: "M7 2v15h15M2 7h15v15",
    hint: "Click a numbered plan, or two corners round the one that you want.",
    clicks: 2,
    isArea: true,
    finish: (corners) => adding("plan")([corners[0], corners[2]]),
  },
  scale: {
    label: "Scale",
    key: "m",
    icon: "M2 9h20v7H2zM6 9v3m4-3v4m4-4v3m4-3v4",
    hint: "Click two points whose distance you know.",
    clicks: 2,
    needsDrawing: true,
    finish: setScale,
  },
};
