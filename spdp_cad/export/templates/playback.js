/**
 * @typedef {object} Track  A vehicle moves straight and evenly from each time's place to the next.
 * @property {number[]} times  Seconds, rising from 0.
 * @property {number[]} x
 * @property {number[]} y
 * @property {number[]} angles  Its heading from each time on, in degrees clockwise.
 * @property {number[]} handled  When it picks a load up, puts it down, picks one up, and so on.
 *
 * @typedef {object} Run  Places and sizes are in the units of the SVG.
 * @property {number} seconds
 * @property {number} length
 * @property {number} width
 * @property {Track[]} vehicles
 *
 * @typedef {object} Controls
 * @property {HTMLButtonElement} play
 * @property {HTMLInputElement} slider
 * @property {HTMLSelectElement} pace  Its value is simulated seconds to a real one.
 * @property {HTMLElement} clock
 */

/** Plays a simulated run back in an SVG group. */
class Playback {
  static LOADED = "#1c2733";
  static EMPTY = "#ffffff";

  /**
   * @param {Run} run
   * @param {SVGGElement} group
   * @param {Controls} controls
   */
  constructor(run, group, controls) {
    this.run = run;
    this.controls = controls;
    /** The pending animation frame, or 0 while paused. */
    this.frame = 0;
    this.time = 0;
    this.bodies = run.vehicles.map(() => this.body());
    group.replaceChildren(...this.bodies);
    Object.assign(controls.slider, { min: 0, max: run.seconds, step: "any" });
    controls.slider.oninput = () => this.show(controls.slider.valueAsNumber);
    controls.play.onclick = () => (this.frame ? this.pause() : this.play());
    this.pause();
    this.show(0);
  }

  /** A footprint at its true size. Its outline keeps it visible from afar. */
  body() {
    const { length, width } = this.run;
    const body = document.createElementNS("http://www.w3.org/2000/svg", "rect");
    const shape = { x: -length / 2, y: -width / 2, width: length, height: width };
    for (const [name, value] of Object.entries(shape)) body.setAttribute(name, String(value));
    body.style.cssText = `stroke: ${Playback.LOADED}; stroke-width: 2px; vector-effect: non-scaling-stroke`;
    return body;
  }

  play() {
    if (this.time >= this.run.seconds) this.show(0);
    this.controls.play.textContent = "Pause";
    let before = performance.now();
    const step = () => {
      const now = performance.now();
      this.show(this.time + ((now - before) / 1000) * Number(this.controls.pace.value));
      before = now;
      if (this.time < this.run.seconds) this.frame = requestAnimationFrame(step);
      else this.pause();
    };
    this.frame = requestAnimationFrame(step);
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    this.controls.play.textContent = "Play";
  }

  /** @param {number} time */
  show(time) {
    time = this.time = Math.min(time, this.run.seconds);
    this.run.vehicles.forEach(({ times, x, y, angles, handled }, vehicle) => {
      const row = Math.min(Playback.countUpTo(times, time), times.length - 1) - 1;
      const share = Math.min(1, (time - times[row]) / (times[row + 1] - times[row]) || 0);
      const [left, top] = [x, y].map((axis) => axis[row] + share * (axis[row + 1] - axis[row]));
      const loaded = Playback.countUpTo(handled, time) % 2;
      this.bodies[vehicle].setAttribute("transform", `translate(${left} ${top}) rotate(${angles[row]})`);
      this.bodies[vehicle].setAttribute("fill", loaded ? Playback.LOADED : Playback.EMPTY);
    });
    this.controls.slider.valueAsNumber = time;
    this.controls.clock.textContent = new Date(1000 * time).toISOString().slice(14, 19);
  }

  /**
   * How many of the rising `times` are not after `time`.
   * @param {number[]} times
   * @param {number} time
   */
  static countUpTo(times, time) {
    let [low, high] = [0, times.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (times[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
