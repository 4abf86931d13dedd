// The drawing's curves in flat arrays, which a quarter of a million of them need.

import { nearestOnLine } from "./geometry.js";

/** In the order of the floor's digits. Okabe and Ito's colours, and no two alike in weight too. */
export const ROLES = [
  { name: "wall", label: "Wall", color: "#1c2733", width: 1.5, dashes: [] },
  { name: "obstacle", label: "Obstacle", color: "#0072b2", width: 1, dashes: [] },
  { name: "door", label: "Door", color: "#009e73", width: 1, dashes: [4, 2] },
  { name: "marking", label: "Marking", color: "#e69f00", width: 1, dashes: [] },
  { name: "overhead", label: "Overhead", color: "#cc79a7", width: 1, dashes: [9, 4] },
  { name: "annotation", label: "Annotation", color: "#a9b0b8", width: 0.6, dashes: [] },
];
const [COUNT, CLOSED, LAYER, BLOCK, PLACING, FIELDS] = [0, 1, 2, 3, 4, 5];

export class Drawing {
  /** @param {ArrayBuffer} packed As linework.py packs it. */
  constructor(packed) {
    const length = new DataView(packed).getUint32(0, true);
    const header = JSON.parse(new TextDecoder().decode(new Uint8Array(packed, 8, length)));
    /** @type {number} */
    this.count = header.curves;
    /** @type {Bounds} */
    this.bounds = header.bounds;
    /** @type {string[]} */
    this.layers = header.layers;
    /** @type {string[]} */
    this.blocks = header.blocks;
    /** @type {[text: string, x: number, y: number, height: number, degrees: number][]} */
    this.labels = header.labels;
    this.xy = new Float64Array(packed, 8 + length, 2 * header.points);
    this.table = new Int32Array(packed, 8 + length + this.xy.byteLength);
    /** Where each curve starts in `xy`, and where the last ends. */
    this.starts = new Uint32Array(this.count + 1);
    this.boxes = new Float64Array(4 * this.count);
    this.roles = new Uint8Array(this.count).fill(ROLES.length - 1);
    for (let i = 0; i < this.count; i++) this.#measure(i);
  }

  /** @param {number} i */
  #measure(i) {
    const { xy, starts } = this;
    starts[i + 1] = starts[i] + 2 * this.table[FIELDS * i + COUNT];
    let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let k = starts[i]; k < starts[i + 1]; k += 2) {
      left = Math.min(left, xy[k]);
      right = Math.max(right, xy[k]);
      bottom = Math.min(bottom, xy[k + 1]);
      top = Math.max(top, xy[k + 1]);
    }
    this.boxes.set([left, bottom, right, top], 4 * i);
  }

  /** @param {string} digits */
  setRoles(digits) {
    if (digits.length === this.count) this.roles = Uint8Array.from(digits, Number);
  }

  /** @param {number} i */
  isClosed(i) {
    return this.table[FIELDS * i + CLOSED] === 1;
  }

  /** @param {number} i */
  layerOf(i) {
    return this.layers[this.table[FIELDS * i + LAYER]];
  }

  /** @param {number} i @returns {string | undefined} */
  blockOf(i) {
    return this.blocks[this.table[FIELDS * i + BLOCK]];
  }

  /** @param {number} i @param {Bounds} bounds */
  meets(i, bounds) {
    const { boxes } = this;
    const k = 4 * i;
    return (
      boxes[k] <= bounds[2] &&
      boxes[k + 2] >= bounds[0] &&
      boxes[k + 1] <= bounds[3] &&
      boxes[k + 3] >= bounds[1]
    );
  }

  /** The curves that an edit of this scope is about. @param {number} i @param {Scope} scope */
  kin(i, scope) {
    if (scope === "line") return [i];
    const field = { placing: PLACING, block: BLOCK, layer: LAYER }[scope];
    const found = [];
    for (let k = 0; k < this.count; k++) {
      if (this.table[FIELDS * k + field] === this.table[FIELDS * i + field]) found.push(k);
    }
    return found;
  }

  /** Each layer with its first curve, and how many curves of each role it has. */
  census() {
    const rows = this.layers.map((name) => ({ name, first: -1, counts: ROLES.map(() => 0) }));
    for (let i = 0; i < this.count; i++) {
      const row = rows[this.table[FIELDS * i + LAYER]];
      if (row.first < 0) row.first = i;
      row.counts[this.roles[i]]++;
    }
    return rows.sort((a, b) => a.name.localeCompare(b.name));
  }

  /** A closed one ends where it starts. @param {number} i */
  line(i) {
    /** @type {Point[]} */
    const points = [];
    for (let k = this.starts[i]; k < this.starts[i + 1]; k += 2) points.push([this.xy[k], this.xy[k + 1]]);
    return this.isClosed(i) ? [...points, points[0]] : points;
  }

  /** The curves within reach of a point, the nearest first. @param {Point} at @param {number} reach */
  near(at, reach) {
    /** @type {Bounds} */
    const around = [at[0] - reach, at[1] - reach, at[0] + reach, at[1] + reach];
    const found = [];
    for (let index = 0; index < this.count; index++) {
      if (!this.meets(index, around)) continue;
      const hit = nearestOnLine(at, this.line(index));
      if (hit.gap <= reach) found.push({ index, ...hit });
    }
    return found.sort((a, b) => a.gap - b.gap || this.roles[a.index] - this.roles[b.index]);
  }
}
