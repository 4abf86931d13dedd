// The report includes this file as a template, in which two braces would open an expression.
/** @typedef {Record<"left" | "top", number>} Pixel */
/** @typedef {Record<"x" | "y" | "width" | "height", number>} Rectangle */

/**
 * Pan and zoom of an SVG that fills `box`. `x`, `y` and `scale` map its units to pixels.
 * The report and the studio share it.
 */
class Viewport {
  static SETTLE_MS = 140;
  x = 0;
  y = 0;
  scale = 1;
  fitScale = 1;
  width = 1;
  height = 1;
  timer = 0;
  drawn = { x: 0, y: 0, scale: 1 };
  /** @type {(Rectangle & { scale: number }) | null} */
  printing = null;

  /**
   * @param {HTMLElement} box
   * @param {SVGSVGElement} svg
   * @param {object} options
   * @param {(view: Viewport) => void} options.onMove
   * @param {(view: Viewport) => void} options.onDraw
   * @param {boolean} [options.alone] There is no page to scroll, and much to see beyond `whole`.
   */
  constructor(box, svg, { onMove, onDraw, alone = false }) {
    this.box = box;
    this.svg = svg;
    this.onMove = onMove;
    this.onDraw = onDraw;
    this.alone = alone;
    this.zooms = alone ? { least: 1 / 200, most: 1000 } : { least: 1 / 3, most: 120 };
    const { width, height } = svg.viewBox.baseVal;
    this.whole = { x: 0, y: 0, width, height };
    /** @type {Map<number, Pixel>} */
    this.pointers = new Map();
    box.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    box.addEventListener("pointerdown", (event) => this.press(event));
    box.addEventListener("pointermove", (event) => this.drag(event));
    addEventListener("pointerup", (event) => this.release(event));
    addEventListener("pointercancel", (event) => this.release(event));
    new ResizeObserver(() => this.resize()).observe(box);
    this.measure();
    this.fit();
  }

  measure() {
    this.width = this.box.clientWidth || 1;
    this.height = this.box.clientHeight || 1;
    this.fitScale = Math.min(this.width / this.whole.width, this.height / this.whole.height);
  }

  resize() {
    if (this.printing) return;
    const middle = this.toPlan(this.width / 2, this.height / 2);
    const zoom = this.scale / this.fitScale;
    this.measure();
    this.centre(middle.x, middle.y, zoom * this.fitScale);
  }

  fit() {
    const { x, y, width, height } = this.whole;
    this.centre(x + width / 2, y + height / 2, this.fitScale);
  }

  /**
   * Bring a rectangle to the middle, with enough around it to see where it is.
   * @param {Rectangle} rectangle
   * @param {number} mostZoom
   */
  reveal({ x, y, width, height }, mostZoom) {
    const scale = 0.6 * Math.min(this.width / width, this.height / height);
    const limited = Math.max(0.8 * this.fitScale, Math.min(scale, mostZoom * this.fitScale));
    this.centre(x + width / 2, y + height / 2, limited);
  }

  /** @param {number} x @param {number} y @param {number} scale */
  centre(x, y, scale) {
    Object.assign(this, { scale, x: x - this.width / 2 / scale, y: y - this.height / 2 / scale });
    this.draw();
  }

  /** @param {number} left @param {number} top */
  toPlan(left, top) {
    return { x: this.x + left / this.scale, y: this.y + top / this.scale };
  }

  /** @param {number} x @param {number} y */
  toScreen(x, y) {
    return { left: (x - this.x) * this.scale, top: (y - this.y) * this.scale };
  }

  /** @param {number} x @param {number} y */
  shows(x, y, margin = 0) {
    const { left, top } = this.toScreen(x, y);
    return Math.min(left, top, this.width - left, this.height - top) >= -margin;
  }

  /** @param {MouseEvent} event */
  within(event) {
    const { left, top } = this.box.getBoundingClientRect();
    return { left: event.clientX - left, top: event.clientY - top };
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    this.x -= right / this.scale;
    this.y -= down / this.scale;
  }

  /** @param {number} factor */
  zoom(factor, { left, top } = { left: this.width / 2, top: this.height / 2 }) {
    const fixed = this.toPlan(left, top);
    const { least, most } = this.zooms;
    this.scale = Math.max(least * this.fitScale, Math.min(this.scale * factor, most * this.fitScale));
    this.x = fixed.x - left / this.scale;
    this.y = fixed.y - top / this.scale;
  }

  draw() {
    clearTimeout(this.timer);
    const { x, y, scale } = this;
    this.drawn = { x, y, scale };
    this.svg.setAttribute("viewBox", `${x} ${y} ${this.width / scale} ${this.height / scale}`);
    this.svg.style.transform = "";
    this.box.classList.toggle("zoomed", scale > 1.01 * this.fitScale);
    this.onMove(this);
    this.onDraw(this);
  }

  /** During a gesture, a heavy plan is only moved as a picture, and redrawn once it rests. */
  glide() {
    if (!("heavy" in this.box.dataset)) return this.draw();
    const { left, top } = this.toScreen(this.drawn.x, this.drawn.y);
    const stretch = this.scale / this.drawn.scale;
    this.svg.style.transform = `translate(${left}px, ${top}px) scale(${stretch})`;
    this.onMove(this);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.draw(), Viewport.SETTLE_MS);
  }

  /** Paper gets the whole plan. Its size is not known here, so names are set for A4. */
  startPrinting() {
    const { x, y, scale, width, height } = this;
    this.printing ??= { x, y, scale, width, height };
    const paper = Math.min(690 / this.whole.width, 510 / this.whole.height);
    this.width = this.whole.width * paper;
    this.height = this.whole.height * paper;
    this.centre(this.whole.width / 2, this.whole.height / 2, paper);
  }

  stopPrinting() {
    Object.assign(this, this.printing, { printing: null });
    this.draw();
  }

  /** @param {WheelEvent} event */
  wheel(event) {
    // The plan fills most of a screen: once all of it shows, the wheel goes on down the page.
    const unbounded = event.ctrlKey || this.alone;
    if (event.deltaY >= 0 && !unbounded && this.scale <= 1.01 * this.fitScale) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    // A touchpad's pinch arrives as a wheel with Ctrl, in much smaller steps.
    const steps = Math.max(-1, Math.min(1, pixels * (event.ctrlKey ? 0.01 : 0.002)));
    const least = unbounded ? 0 : Math.min(1, this.fitScale / this.scale);
    if (Math.exp(-steps) <= least) return this.fit();
    this.zoom(Math.exp(-steps), this.within(event));
    this.glide();
  }

  /** @param {PointerEvent} event */
  press(event) {
    if (event.button === 0) this.pointers.set(event.pointerId, this.within(event));
  }

  /** @param {PointerEvent} event */
  drag(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    const now = this.within(event);
    const dragging = this.box.classList.contains("dragged");
    if (!dragging && Math.hypot(now.left - before.left, now.top - before.top) < 4) return;
    this.box.classList.add("dragged");
    this.box.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, now);
    const other = [...this.pointers.values()].find((pointer) => pointer !== now);
    if (other) {
      const span = (/** @type {Pixel} */ { left, top }) => Math.hypot(left - other.left, top - other.top) || 1;
      const middle = { left: (now.left + other.left) / 2, top: (now.top + other.top) / 2 };
      this.pan((now.left - before.left) / 2, (now.top - before.top) / 2);
      this.zoom(span(now) / span(before), middle);
    } else {
      this.pan(now.left - before.left, now.top - before.top);
    }
    this.glide();
  }

  /** @param {PointerEvent} event */
  release(event) {
    this.pointers.delete(event.pointerId);
    if (!this.pointers.size && this.box.classList.contains("dragged")) {
      this.box.classList.remove("dragged");
      this.draw();
    }
  }
}
