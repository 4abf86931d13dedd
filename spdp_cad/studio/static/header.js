// Above and below the map: the result, progress, undo, downloads, the command and the legend.

import { button, html, part, refill } from "./dom.js";
import { ROLES } from "./drawing.js";
import { hidden } from "./map.js";
import { announce, complain, isBusy, isSimulating, onChange, request, send, studio } from "./studio.js";

/** @type {Record<string, string>} */
const FORMATS = {
  dxf: "The drawing with its lanes",
  html: "Report",
  pdf: "Picture to print",
  png: "Picture",
  svg: "Picture, as vectors",
  csv: "Waypoints",
  json: "The whole result",
  "lif.json": "VDMA LIF",
  "opentcs.xml": "openTCS",
  "nav2.geojson": "Nav2 route graph",
  "building.yaml": "Open-RMF building",
  yaml: "ROS map, zipped",
  pgm: "The map's image alone",
  "keepout.yaml": "Keep-out mask",
  "keepout.pgm": "The mask's image alone",
  "flows.csv": "Flow table to fill in",
  xlsx: "Flow table to fill in",
  lp: "The model, for a solver",
  mps: "The model, for a solver",
};
/** A shorter wait is not worth a button that flickers. */
const PATIENCE_MS = 700;
let busySince = 0;

/** @param {string} ending */
async function download(ending) {
  part("formats").hidePopover();
  try {
    const response = await request(`export/${encodeURIComponent(ending)}`);
    const name = decodeURIComponent(response.headers.get("Content-Disposition")?.split("''")[1] ?? ending);
    const link = html("a", { href: URL.createObjectURL(await response.blob()), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  } catch (problem) {
    complain(problem);
  }
}

/** @param {string[]} endings */
function formats(endings) {
  const known = Object.keys(FORMATS).filter((ending) => endings.includes(ending));
  return [...new Set([...known, ...endings])].map((ending) =>
    html(
      "button",
      { type: "button", class: "row", onclick: () => download(ending) },
      html("span", {}, FORMATS[ending] ?? "From a plugin"),
      html("code", {}, `.${ending}`),
    ),
  );
}

/** @param {Scene} scene */
function result(scene) {
  const needed = new Map(
    [...scene.departments, ...scene.stops]
      .filter((each) => each.state !== "skipped")
      .map((each) => [each.name, each.state]),
  );
  const served = [...needed.values()].filter((state) => state === "served").length;
  const kind = !served ? "error" : served < needed.size ? "warning" : "served";
  const isCounted = scene.status !== "error" && needed.size > 0;
  const figures = scene.figures.filter(([name]) => name !== "Length" && name !== "Stations");
  return [
    html("strong", { title: scene.verdict }, scene.headline),
    isCounted && html("span", { class: `chip ${kind}` }, `${served} of ${needed.size} served`),
    ...figures.map(([name, value]) => html("span", { class: "muted" }, `${name} ${value}`)),
  ];
}

function showProgress() {
  const [busy, isCancelled] = [
    isBusy() || isSimulating(),
    studio.state?.phase === "cancelled" && !studio.sending,
  ];
  busySince = busy ? busySince || Date.now() : 0;
  const waited = busy ? Date.now() - busySince : 0;
  const isLong = waited > PATIENCE_MS;
  document.body.dataset.phase = busy ? "busy" : studio.state?.phase;
  part("progress").hidden = !isLong && !isCancelled;
  part("activity").textContent = isCancelled
    ? "Cancelled"
    : `${studio.state?.traffic?.activity ?? studio.state?.activity ?? "Starting"} · ${Math.round(waited / 1000)} s`;
  part("cancel").hidden = isCancelled;
  part("again").hidden = !isCancelled;
}

/** @param {string} name @param {string} label */
function legendKey(name, label) {
  const key = button(
    label,
    () => {
      if (!hidden.delete(name)) hidden.add(name);
      key.setAttribute("aria-pressed", `${!hidden.has(name)}`);
      announce();
    },
    { class: `role ${name}`, "aria-pressed": "true", title: "Show or hide" },
  );
  return key;
}

part("legend").append(
  ...ROLES.map((role) => legendKey(role.name, role.label)),
  legendKey("floor", "Too narrow"),
);
for (const deed of ["undo", "redo", "cancel", "again"])
  part(deed).addEventListener("click", () => send(deed));
part("dismiss").addEventListener("click", () => complain(""));
part("copy").addEventListener("click", () =>
  navigator.clipboard.writeText(studio.state?.command ?? "").catch(complain),
);

onChange(() => {
  const { state, solved, choices, refusal } = studio;
  const failure = isBusy() ? "" : studio.scene?.findings.find((each) => each.severity === "error")?.message;
  const alert = refusal || state?.trouble || state?.traffic?.error || failure || "";
  refill(part("trouble"), alert, () => [alert]);
  part("alert").hidden = !alert;
  part("dismiss").hidden = !refusal;
  showProgress();
  if (!state) return;
  document.title = `${state.name} · spdp-cad studio`;
  refill(part("name"), state.name, () => [state.name]);
  refill(part("command"), state.command, () => [state.command]);
  part("undo").toggleAttribute("disabled", !state.canUndo);
  part("redo").toggleAttribute("disabled", !state.canRedo);
  part("download").toggleAttribute("disabled", isBusy() || state.phase !== "done");
  refill(part("formats"), choices?.exports, () => formats(choices?.exports ?? []));
  refill(part("result"), studio.editions.scene, () => (solved ? result(solved) : []));
});
