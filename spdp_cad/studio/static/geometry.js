// The little geometry that pointing takes.

/** @param {Point} a @param {Point} b */
export function distance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** @param {Point} at @param {Point} a @param {Point} b @returns {Point} */
export function nearestOnSide(at, a, b) {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const share = Math.max(
    0,
    Math.min(1, ((at[0] - a[0]) * dx + (at[1] - a[1]) * dy) / (dx * dx + dy * dy || 1)),
  );
  return [a[0] + share * dx, a[1] + share * dy];
}

/** @param {Point} at @param {Point[]} line */
export function nearestOnLine(at, line) {
  let best = {
    at: line[0],
    side: /** @type {[Point, Point]} */ ([line[0], line[0]]),
    gap: distance(at, line[0]),
  };
  for (let i = 1; i < line.length; i++) {
    const on = nearestOnSide(at, line[i - 1], line[i]);
    const gap = distance(at, on);
    if (gap <= best.gap) best = { at: on, side: [line[i - 1], line[i]], gap };
  }
  return best;
}

/** @param {Point} at @param {Point[][]} rings */
export function isInside([x, y], rings) {
  let inside = false;
  for (const ring of rings) {
    ring.forEach(([ax, ay], i) => {
      const [bx, by] = ring[(i + 1) % ring.length];
      if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) inside = !inside;
    });
  }
  return inside;
}

/** @param {Point[]} points @returns {Bounds} */
export function boundsOf(points) {
  return points.reduce(
    (/** @type {Bounds} */ [left, bottom, right, top], [x, y]) => [
      Math.min(left, x),
      Math.min(bottom, y),
      Math.max(right, x),
      Math.max(top, y),
    ],
    [Infinity, Infinity, -Infinity, -Infinity],
  );
}

/** @param {Bounds} bounds @returns {Point[]} */
export function cornersOf([left, bottom, right, top]) {
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}

/** @param {Point} a @param {Point} b @returns {Point} */
export function middleOf(a, b) {
  return [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
}

/** Degrees anticlockwise from the x axis. @param {Point} a @param {Point} b */
export function headingOf(a, b) {
  return ((Math.atan2(b[1] - a[1], b[0] - a[0]) * 180) / Math.PI + 360) % 360;
}
