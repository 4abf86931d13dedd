// What is under the pointer: the thing to select, and the point to snap to.

import { ROLES } from "./drawing.js";
import { boundsOf, distance, isInside, nearestOnLine } from "./geometry.js";
import { hidden, pixels } from "./map.js";
import { MARKS } from "./overlay.js";
import { places, studio } from "./studio.js";

const [TO_A_POINT, TO_A_LINE] = [10, 6];

/** @param {Point} at */
export function placeAt(at) {
  const near = places().filter((each) => distance(each.at, at) <= pixels(TO_A_POINT));
  return near.sort((a, b) => distance(a.at, at) - distance(b.at, at))[0];
}

/** The smallest that holds the point. @param {Point} at */
export function departmentAt(at) {
  const size = (/** @type {Department} */ { bounds: [left, bottom, right, top] }) =>
    (right - left) * (top - bottom);
  const holding = studio.scene?.departments.filter((each) => isInside(at, each.rings)) ?? [];
  return holding.sort((a, b) => size(a) - size(b))[0];
}

/** @param {Point} at @param {number} reach Pixels. */
function curvesAt(at, reach) {
  const { drawing } = studio;
  return (
    drawing?.near(at, pixels(reach)).filter(({ index }) => !hidden.has(ROLES[drawing.roles[index]].name)) ??
    []
  );
}

/** @param {Point} at */
function laneAt(at) {
  const hits = (studio.solved?.lanes ?? []).map((lane) => ({ lane, ...nearestOnLine(at, lane.points) }));
  return hits.filter((hit) => hit.gap <= pixels(TO_A_LINE)).sort((a, b) => a.gap - b.gap)[0];
}

/** From the top of the picture down. @param {Point} at @returns {Selected | null} */
export function pick(at) {
  const isOn = (/** @type {Point[]} */ line) => nearestOnLine(at, line).gap <= pixels(TO_A_LINE);
  const place = placeAt(at);
  if (place) return { kind: "stop", name: place.name };
  const marks = (studio.state?.edits ?? [])
    .map((each) => each.edit)
    .filter((edit) => MARKS.includes(edit.do));
  const mark = marks.find(
    ({ points = [], do: kind }) => isOn(points) || (kind === "keep-out" && isInside(at, [points])),
  );
  if (mark) return { kind: "edit", edit: mark };
  const lane = laneAt(at);
  if (lane) return { kind: "lane", lane: lane.lane, side: lane.side, at: lane.at };
  const jambs = studio.floor?.doors.find(isOn);
  if (jambs) return { kind: "door", jambs };
  const [curve] = curvesAt(at, TO_A_LINE - 1);
  if (curve)
    return {
      kind: "curve",
      index: curve.index,
      scope: studio.drawing?.blockOf(curve.index) ? "placing" : "line",
    };
  const department = departmentAt(at);
  return department ? { kind: "departments", names: [department.name] } : null;
}

/** To a hundredth of a pixel or so, which keeps the edits file readable. @param {Point} at @returns {Point} */
export function rounded([x, y]) {
  const digits = Math.max(0, Math.min(12, Math.ceil(-Math.log10(pixels(0.1)))));
  return [+x.toFixed(digits), +y.toFixed(digits)];
}

/**
 * To a corner, else square to the point before, else onto a line.
 * @param {Point} at
 * @param {Point | undefined} before
 * @param {boolean} isDriven A vehicle is to stand there, so lanes attract it and solids do not.
 * @returns {{ at: Point, snapped: boolean }}
 */
export function snap(at, before, isDriven) {
  const roles = studio.drawing?.roles ?? [];
  const curves = curvesAt(at, TO_A_POINT).filter(({ index }) => !isDriven || roles[index] > 2);
  const lane = isDriven ? laneAt(at) : undefined;
  const lines = lane ? [lane] : curves;
  const corners = lines.flatMap((hit) => hit.side).sort((a, b) => distance(a, at) - distance(b, at));
  if (corners.length && distance(corners[0], at) <= pixels(TO_A_POINT))
    return { at: corners[0], snapped: true };
  const line = lines.find((hit) => hit.gap <= pixels(TO_A_LINE));
  const point = rounded(line?.at ?? at);
  const [left, bottom, right, top] = line ? boundsOf(line.side) : [0, 0, 1, 1];
  // A square line is met exactly.
  if (left === right) point[0] = left;
  if (bottom === top) point[1] = bottom;
  let snapped = Boolean(line);
  for (const [axis, isFree] of [
    left !== right && (!line || bottom === top),
    bottom !== top && (!line || left === right),
  ].entries()) {
    if (!before || !isFree || Math.abs(before[axis] - point[axis]) > pixels(TO_A_LINE)) continue;
    point[axis] = before[axis];
    snapped = true;
  }
  return { at: point, snapped };
}
