// The vehicle, the shape and the tables.

import { button, field, html, labelled, menu, part, refill } from "./dom.js";
import { change, complain, onChange, send, studio } from "./studio.js";

const MOST_BYTES = 16 * 2 ** 20;
/** @type {Record<string, string>} */
const SHAPES = { tree: "Tree", path: "Path", loop: "Loop", network: "One-way network" };
/** @type {[option: string, figure: "length" | "width" | "turn_radius" | "clearance", label: string][]} */
const FIGURES = [
  ["vehicle_length", "length", "Length"],
  ["vehicle_width", "width", "Width"],
  ["turn_radius", "turn_radius", "Turn radius"],
  ["clearance", "clearance", "Clearance"],
];
/** Another vehicle brings its own figures. */
const OWN_FIGURES = { vehicle_length: null, vehicle_width: null, turn_radius: null };

/** @param {Options} options */
function set(options) {
  return change({ options });
}

/** @param {string} option @param {string} label @param {Options} options @param {Choices} choices */
function upload(option, label, options, choices) {
  const endings = choices.uploads[option];
  const input = html("input", {
    type: "file",
    accept: endings.join(),
    hidden: true,
    tabindex: -1,
    "data-option": option,
  });
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    if (file && file.size > MOST_BYTES) complain(`${file.name} is too large for a table.`);
    else if (file) send(`upload/${option}?name=${encodeURIComponent(file.name)}`, file);
  });
  const name = `${options[option] ?? ""}`;
  const isFile = endings.some((ending) => name.toLowerCase().endsWith(ending));
  const choose = button(isFile ? name : "Choose a file…", () => input.click(), {
    class: "file",
    "aria-label": label,
    title: name,
  });
  const drop = button("✕", () => set({ [option]: null }), {
    class: "quiet",
    "aria-label": `Remove the ${label.toLowerCase()}`,
  });
  return html(
    "div",
    { class: "labelled wide" },
    html("span", {}, label),
    html("div", { class: "pair" }, choose, isFile && drop, input),
  );
}

/** @param {Options} options @param {Choices} choices */
function main(options, choices) {
  const vehicle = `${options.vehicle ?? choices.vehicles[0].name}`;
  /** @type {[string, string][]} */
  const vehicles = choices.vehicles.map(({ name, length, width }) => [
    name,
    `${name}, ${length} × ${width} m`,
  ]);
  if (!vehicles.some(([name]) => name === vehicle)) vehicles.push([vehicle, vehicle]);
  /** @type {[string, string][]} */
  const shapes = choices.shapes.map((shape) => [shape, SHAPES[shape] ?? shape]);
  return [
    labelled(
      "Vehicle",
      menu(vehicles, vehicle, (to) => set({ vehicle: to, ...OWN_FIGURES })),
    ),
    labelled(
      "Shape",
      menu(shapes, `${options.shape ?? "tree"}`, (shape) => set({ shape })),
    ),
    upload("flows", "Flow table", options, choices),
  ];
}

/** @param {Options} options @param {Choices} choices */
function more(options, choices) {
  const figures = FIGURES.map(([option, figure, label]) => {
    const enter = (/** @type {string} */ text) =>
      set({ [option]: /\d$/.test(text) ? `${text}m` : text || null });
    const now = studio.scene?.vehicle?.[figure];
    return labelled(
      label,
      field(`${options[option] ?? ""}`, enter, { placeholder: now === undefined ? "" : `${now} m` }),
    );
  });
  /** @type {[string, string][]} */
  const grounds = [
    ["floor", "On the floor"],
    ["yard", "Floor and yard"],
    ["boundaries", "On boundaries"],
  ];
  const ground = (/** @type {string} */ to) =>
    set({ lanes: to === "yard" ? "floor" : to, yard: to === "yard" || null });
  const limit = (/** @type {string} */ text) => set({ time_limit: text || null });
  return [
    ...figures,
    labelled("Lanes run", menu(grounds, options.yard ? "yard" : `${options.lanes ?? "floor"}`, ground)),
    labelled("Longest search", field(`${options.time_limit ?? ""}`, limit, { placeholder: "60 s" })),
    upload("stops", "Table of stops", options, choices),
    upload("vehicle", "Vehicle file", options, choices),
  ];
}

onChange(() => {
  const { state, choices, scene, refusal } = studio;
  if (!state || !choices || studio.sending) return;
  refill(part("setup"), [state.options, refusal], () => main(state.options, choices));
  refill(part("more"), [state.options, refusal, scene?.vehicle], () => more(state.options, choices));
});
