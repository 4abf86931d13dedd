// The floor and the drawing, on a canvas. A large drawing is painted aside, a slice each frame,
// and until that is done the last picture is only moved.

import { ROLES } from "./drawing.js";

/** @typedef {import("./drawing.js").Drawing} Drawing */
/** @typedef {{ left: number, top: number, scale: number, width: number, height: number }} Sight The drawing's point at the top left, and pixels for each of its units. */
/** @typedef {{ drawing: Drawing | null, floor: Floor | null, lit: number[], hidden: Set<string>, departments: Department[] }} Subject */
/** @typedef {{ canvas: HTMLCanvasElement, sight: Sight }} Picture */

const [PAPER, TOO_NARROW, DRIVABLE, LIT, TEXT] = ["#e9edf1", "#f8f0b8", "#ffffff", "#56b4e9", "#7b8590"];
const [SLICE_MS, SETTLE_MS] = [9, 90];
const POINTS_A_STROKE = 2000;
/** Dashes are slow, and in a crowd they cannot be seen. */
const MOST_DASHED = 5000;

export class Painter {
  /** @type {Subject} */ #subject = {
    drawing: null,
    floor: null,
    lit: [],
    hidden: new Set(),
    departments: [],
  };
  /** @type {Picture | null} */ #latest = null;
  /** Fills the margins that zooming out uncovers. @type {Picture | null} */ #widest = null;
  /** @type {Sight | null} */ #sight = null;
  #isLight = true;
  #turn = 0;
  #timer = 0;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
  }

  /** @param {Subject} subject */
  show(subject) {
    this.#subject = subject;
    this.#widest = null;
    this.#start();
  }

  /** @param {Sight} sight */
  look(sight) {
    this.#sight = sight;
    this.#turn++;
    clearTimeout(this.#timer);
    if (this.#isLight) return this.#start();
    this.#present();
    this.canvas.dataset.painted = "no";
    this.#timer = setTimeout(() => this.#start(), SETTLE_MS);
  }

  #start() {
    const [sight, turn] = [this.#sight, ++this.#turn];
    if (!sight) return;
    const canvas = document.createElement("canvas");
    const pen = penFor(canvas, sight, true);
    const steps = painting(pen, sight, this.#subject);
    const slice = (/** @type {boolean} */ isFirst) => {
      if (turn !== this.#turn) return;
      const end = performance.now() + (isFirst ? 2 : 1) * SLICE_MS;
      while (!steps.next().done) {
        pen.getImageData(0, 0, 1, 1); // Strokes are put off until something is read.
        if (performance.now() < end) continue;
        this.#isLight = false;
        this.canvas.dataset.painted = "no";
        if (isFirst) this.#present();
        return void requestAnimationFrame(() => slice(false));
      }
      this.#isLight = isFirst;
      this.#latest = { canvas, sight };
      if (!this.#widest || sight.scale <= this.#widest.sight.scale) this.#widest = this.#latest;
      this.#present();
      this.canvas.dataset.painted = "yes";
    };
    slice(true);
  }

  #present() {
    const now = this.#sight;
    if (!now) return;
    const pen = penFor(this.canvas, now, false);
    for (const picture of new Set([this.#latest?.sight === now ? null : this.#widest, this.#latest])) {
      if (!picture) continue;
      const { left, top, scale, width, height } = picture.sight;
      const stretch = now.scale / scale;
      const [x, y] = [(left - now.left) * now.scale, (now.top - top) * now.scale];
      pen.drawImage(picture.canvas, x, y, width * stretch, height * stretch);
    }
  }
}

/** On blank paper. @param {HTMLCanvasElement} canvas @param {Sight} sight @param {boolean} isAside */
function penFor(canvas, { width, height }, isAside) {
  const [across, down] = [width, height].map((size) => Math.ceil(size * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down)
    Object.assign(canvas, { width: across, height: down });
  const options = { alpha: false, willReadFrequently: isAside };
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", options));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.fillStyle = PAPER;
  pen.fillRect(0, 0, width + 1, height + 1);
  return pen;
}

/** @param {CanvasRenderingContext2D} pen @param {Sight} sight @param {Subject} subject */
function* painting(pen, sight, { drawing, floor, lit, hidden, departments }) {
  const { left, top, scale } = sight;
  /** @type {Bounds} */
  const seen = [left, top - sight.height / scale, left + sight.width / scale, top];
  if (floor && !hidden.has("floor")) {
    fill(pen, sight, floor.free, TOO_NARROW);
    fill(pen, sight, floor.drivable, DRIVABLE);
  }
  if (!drawing) return;
  /** @type {number[][]} */
  const byRole = ROLES.map(() => []);
  for (let i = 0; i < drawing.count; i++) if (drawing.meets(i, seen)) byRole[drawing.roles[i]].push(i);
  Object.assign(pen, { strokeStyle: LIT, lineWidth: 6, lineJoin: "bevel" });
  yield* strokes(
    pen,
    sight,
    drawing,
    lit.filter((i) => drawing.meets(i, seen)),
  );
  if (!hidden.has("annotation")) write(pen, sight, seen, drawing, departments);
  for (const [role, { name, color, width, dashes }] of [...ROLES.entries()].reverse()) {
    if (hidden.has(name)) continue;
    const isCrowd = byRole[role].length > MOST_DASHED;
    Object.assign(pen, {
      strokeStyle: color,
      lineWidth: isCrowd ? Math.min(width, 1 / devicePixelRatio) : width,
    });
    pen.setLineDash(isCrowd ? [] : dashes);
    yield* strokes(pen, sight, drawing, byRole[role]);
  }
}

/** @param {CanvasRenderingContext2D} pen @param {Sight} sight @param {Point[][]} rings @param {string} color */
function fill(pen, { left, top, scale }, rings, color) {
  pen.beginPath();
  for (const ring of rings) {
    pen.moveTo((ring[0][0] - left) * scale, (top - ring[0][1]) * scale);
    for (const [x, y] of ring) pen.lineTo((x - left) * scale, (top - y) * scale);
  }
  pen.fillStyle = color;
  pen.fill("evenodd");
}

/** @param {CanvasRenderingContext2D} pen @param {Sight} sight @param {Drawing} drawing @param {number[]} curves */
function* strokes(pen, { left, top, scale }, drawing, curves) {
  const { xy, starts } = drawing;
  let points = 0;
  pen.beginPath();
  for (const i of curves) {
    const [firstX, firstY] = [(xy[starts[i]] - left) * scale, (top - xy[starts[i] + 1]) * scale];
    let [lastX, lastY] = [firstX, firstY];
    pen.moveTo(firstX, firstY);
    for (let k = starts[i] + 2; k < starts[i + 1]; k += 2) {
      const x = (xy[k] - left) * scale;
      const y = (top - xy[k + 1]) * scale;
      if (k < starts[i + 1] - 2 && Math.abs(x - lastX) + Math.abs(y - lastY) < 1) continue;
      pen.lineTo(x, y);
      lastX = x;
      lastY = y;
      points++;
    }
    if (drawing.isClosed(i)) pen.lineTo(firstX, firstY);
    if (points < POINTS_A_STROKE) continue;
    pen.stroke();
    yield;
    points = 0;
    pen.beginPath();
  }
  pen.stroke();
}

/**
 * The texts that can be read, but for those that a department's name repeats or covers.
 * @param {CanvasRenderingContext2D} pen @param {Sight} sight @param {Bounds} seen
 * @param {Drawing} drawing @param {Department[]} departments
 */
function write(pen, { left, top, scale }, seen, drawing, departments) {
  Object.assign(pen, { fillStyle: TEXT, textAlign: "center", textBaseline: "middle" });
  const shown = drawing.labels.filter(
    ([, x, y, height]) => height * scale > 5 && x > seen[0] && x < seen[2] && y > seen[1] && y < seen[3],
  );
  for (const [text, x, y, height, degrees] of shown.slice(0, 400)) {
    const isUnder = (/** @type {Point} */ at) =>
      Math.abs(at[0] - x) * scale < 50 && Math.abs(at[1] - y) * scale < 14;
    if (departments.some(({ name, at }) => name === text || isUnder(at))) continue;
    pen.save();
    pen.translate((x - left) * scale, (top - y) * scale);
    pen.rotate((-degrees * Math.PI) / 180);
    pen.font = `${Math.min(Math.round(height * scale), 16)}px sans-serif`;
    pen.fillText(text.slice(0, 80), 0, 0);
    pen.restore();
  }
}
