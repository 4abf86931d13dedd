// What the page knows, and how it keeps in step with the server. All else only shows this.

import { Drawing } from "./drawing.js";

const ROOT = new URL("..", import.meta.url);
/** Between questions to the server: soon after a change, and ever more seldom. */
const [SOONEST_MS, LATEST_MS] = [40, 1200];
const GONE =
  "The studio has been closed. Your edits are saved: start it again, and open the address that it prints.";

export const studio = {
  /** @type {State | null} */ state: null,
  /** @type {Choices | null} */ choices: null,
  /** @type {Drawing | null} */ drawing: null,
  /** @type {Floor | null} */ floor: null,
  /** @type {Scene | null} */ scene: null,
  /** The last whole result, whose lanes stay in sight until there are new ones. @type {Scene | null} */
  solved: null,
  /** @type {Editions} */ editions: { drawing: null, floor: null, scene: null },
  /** @type {Selected | null} */ selected: null,
  /** Why the last request was refused. */ refusal: "",
  /** Changes on their way. */ sending: 0,
};

/** @type {(() => void)[]} */
const listeners = [];
let queue = Promise.resolve(false);
let [timer, pause] = [0, SOONEST_MS];

/** @param {() => void} listener */
export function onChange(listener) {
  listeners.push(listener);
}

export function announce() {
  for (const listener of listeners) listener();
}

/** @param {Selected | null} selected */
export function select(selected) {
  studio.selected = selected;
  announce();
}

/** @param {unknown} problem */
export function complain(problem) {
  studio.refusal = problem instanceof Error ? problem.message : `${problem}`;
  announce();
}

/** Throws the server's own words if it refuses. @param {string} path @param {BodyInit} [body] */
export async function request(path, body) {
  const init = body === undefined ? {} : { method: "POST", body };
  const response = await fetch(new URL(path, ROOT), init).catch(() => null);
  if (!response) throw new Error(GONE);
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

/** @param {Change} asked */
export function change(asked) {
  return send("change", JSON.stringify({ ...asked, drawing: studio.editions.drawing }));
}

/** @param {string} path @param {BodyInit} body @returns {Promise<boolean>} Whether it was done. */
export function send(path, body = "") {
  studio.refusal = "";
  studio.sending++;
  announce();
  return exchange(path, body);
}

/** One at a time, so that changes arrive in their order. @param {string} path @param {BodyInit} [body] */
export function exchange(path, body) {
  queue = queue.then(async () => {
    clearTimeout(timer);
    let done = false;
    try {
      studio.choices ??= await (await request("choices")).json();
      await catchUp(await (await request(path, body)).json());
      if (studio.refusal === GONE) studio.refusal = "";
      done = true;
    } catch (problem) {
      complain(problem);
    }
    if (body !== undefined) studio.sending--;
    const isWaiting = done && (isBusy() || isSimulating());
    pause = body === undefined ? Math.min(1.1 * pause, LATEST_MS / 3) : SOONEST_MS;
    timer = setTimeout(() => exchange("state"), isWaiting ? pause : LATEST_MS);
    announce();
    return done;
  });
  return queue;
}

/** Fetch the parts that are new, and take them over together. @param {State} state */
async function catchUp(state) {
  const editions = { ...studio.editions };
  /** @param {keyof Editions} part */
  const fetched = async (part) => {
    // A floor that is being surveyed again stays in sight.
    if (state.editions[part] === editions[part] || !state.editions[part]) return null;
    const response = await request(`view/${part}`);
    editions[part] = response.headers.get("Edition") || editions[part];
    if (!response.headers.get("Edition")) return null;
    return part === "drawing" ? response.arrayBuffer() : response.json();
  };
  const [packed, floor, scene] = await Promise.all([fetched("drawing"), fetched("floor"), fetched("scene")]);
  if (packed) Object.assign(studio, { drawing: new Drawing(packed), selected: null });
  studio.floor = floor ?? studio.floor;
  if ((packed || floor) && studio.floor) studio.drawing?.setRoles(studio.floor.roles);
  if (scene) studio.scene = scene;
  if (scene?.status) studio.solved = scene;
  // A change that a damaged file refused is no news once the file is mended.
  if (!state.trouble && studio.refusal === studio.state?.trouble) studio.refusal = "";
  Object.assign(studio, { state, editions });
}

export function isBusy() {
  return studio.sending > 0 || !studio.state || studio.state.phase === "busy";
}

export function isSimulating() {
  return Boolean(studio.state?.traffic?.activity);
}

/** Stops, and the stations that no stop stands for. */
export function places() {
  const stops = studio.scene?.stops ?? [];
  const named = new Set(stops.map((stop) => stop.name));
  return [...stops, ...(studio.solved?.stations ?? []).filter((station) => !named.has(station.name))];
}

/** The finding that says why no lane reaches it. @param {string} name */
export function pinchOf(name) {
  return studio.scene?.findings.find(
    (each) => each.code === "not-reached" && each.departments.includes(name),
  );
}

/** @param {string} stem */
export function unusedName(stem) {
  const edits = (studio.state?.edits ?? []).map((each) => each.edit);
  const taken = new Set(
    [...places(), ...(studio.scene?.departments ?? []), ...edits].map((each) => each.name),
  );
  let number = 1;
  while (taken.has(`${stem} ${number}`)) number++;
  return `${stem} ${number}`;
}

/** @param {number} length In drawing units. */
export function inMetres(length) {
  return `${(length / (studio.scene?.metre ?? 1)).toLocaleString("en", { maximumFractionDigits: 2 })} m`;
}
