// SVG shapes at the drawing's coordinates.

import { svg } from "./dom.js";
import { distance, headingOf } from "./geometry.js";
import { toPage } from "./map.js";

/** @param {Point[][]} lines @param {string} kind Its classes. */
export function path(lines, kind, isClosed = false) {
  const d = lines.map(
    (line) => `M${line.map((point) => toPage(point).join(" ")).join("L")}${isClosed ? "Z" : ""}`,
  );
  return svg("path", { d: d.join(""), class: kind });
}

/**
 * Something that keeps its size in pixels at every zoom.
 * @param {Point} at @param {string} kind @param {import("./dom.js").Child[]} children
 */
export function pin(at, kind, ...children) {
  return svg(
    "g",
    { transform: `translate(${toPage(at).join(" ")})`, class: kind },
    svg("g", { class: "fixed" }, ...children),
  );
}

/** @param {string} d Pointing along the x axis. @param {number} degrees */
export function turned(d, degrees) {
  return svg("path", { d, transform: `rotate(${-degrees})` });
}

/** Arrowheads on the longer sides of a line. @param {Point[]} line @param {number} spacing @param {string} kind */
export function arrows(line, spacing, kind) {
  return line.slice(1).flatMap((to, i) => {
    const from = line[i];
    const count = distance(from, to) > spacing / 5 ? Math.ceil(distance(from, to) / spacing) : 0;
    return Array.from({ length: Math.min(count, 40) }, (_, k) => {
      const share = (k + 0.5) / Math.min(count, 40);
      /** @type {Point} */
      const at = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
      return pin(at, kind, turned("M-6 -6L7 0L-6 6L-3 0Z", headingOf(from, to)));
    });
  });
}
