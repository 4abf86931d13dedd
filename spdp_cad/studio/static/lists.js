// The tabs beside the map: findings, departments, layers and edits.

import { worded } from "./advice.js";
import { button, html, menu, part, refill } from "./dom.js";
import { ROLES } from "./drawing.js";
import { boundsOf, cornersOf } from "./geometry.js";
import { LAYER_ROLES, SERVICE } from "./inspector.js";
import { reveal } from "./map.js";
import { announce, change, onChange, pinchOf, select, studio } from "./studio.js";

const SIGNS = { error: "✕", warning: "!", info: "i", served: "✓", unserved: "✕", skipped: "–", null: "" };
const ORDER = ["unserved", "served", "null", "skipped"];
let open = "Findings";

/** @param {keyof typeof SIGNS} kind @param {string} meaning */
function sign(kind, meaning) {
  return html(
    "span",
    { class: `sign ${kind}`, role: "img", "aria-label": meaning, title: meaning },
    SIGNS[kind],
  );
}

/** @param {Selected} selected @param {Point[]} points */
function show(selected, points) {
  select(selected);
  if (points.length) reveal(boundsOf(points));
}

/** @param {string[]} names */
function cornersOfAll(names) {
  return (studio.scene?.departments ?? []).flatMap((each) =>
    names.includes(each.name) ? cornersOf(each.bounds) : [],
  );
}

/** Selects it, and brings the pinch that bars it into view too. @param {string} name */
export function showDepartment(name) {
  const pinch = pinchOf(name)?.at;
  show({ kind: "departments", names: [name] }, [...cornersOfAll([name]), ...(pinch ? [pinch] : [])]);
}

function findings() {
  const rows = (studio.scene?.findings ?? []).map((finding) => {
    const { at, departments, severity, code, layer } = finding;
    const onclick = () => {
      const index = layer ? studio.drawing?.census().find((row) => row.name === layer)?.first : undefined;
      const isOfLines = index !== undefined && !departments.length && code !== "edit-unfit";
      show(
        isOfLines ? { kind: "curve", index, scope: "layer" } : { kind: "finding", finding },
        at ? [at] : cornersOfAll(departments),
      );
    };
    const text = html("span", {}, ...worded(finding));
    return html(
      "li",
      {},
      html("button", { type: "button", class: "row", onclick }, sign(severity, severity), text),
    );
  });
  return [html("ul", {}, ...rows), !rows.length && html("p", { class: "empty" }, "Nothing to remark on.")];
}

function departments() {
  const all = [...(studio.scene?.departments ?? [])].sort(
    (a, b) => ORDER.indexOf(`${a.state}`) - ORDER.indexOf(`${b.state}`),
  );
  if (!all.length) {
    return [
      html(
        "p",
        { class: "empty" },
        "There are none. Draw them, name their layer under Layers, or place stops instead.",
      ),
    ];
  }
  const rows = all.map(({ name, area, state }) => {
    const onclick = (/** @type {MouseEvent} */ { shiftKey }) => {
      const before = shiftKey && studio.selected?.kind === "departments" ? studio.selected.names : null;
      return before
        ? select({ kind: "departments", names: [...new Set([...before, name])] })
        : showDepartment(name);
    };
    const cells = [sign(`${state}`, SERVICE[`${state}`]), html("span", {}, name), html("small", {}, area)];
    return html("li", {}, html("button", { type: "button", class: "row", onclick }, ...cells));
  });
  return [
    html("ul", {}, ...rows),
    button("Remove all departments", () => change({ add: [{ do: "remove-all" }] }), { class: "last" }),
  ];
}

function layers() {
  if (studio.scene?.isMap) return [html("p", { class: "muted" }, "A map has no layers to give a role.")];
  const edits = (studio.state?.edits ?? []).map((each) => each.edit).filter((edit) => edit.do === "layer");
  const rows = (studio.drawing?.census() ?? []).map(({ name, first, counts }) => {
    const [own, most] = [
      edits.find((edit) => edit.layer === name),
      ROLES[counts.indexOf(Math.max(...counts))],
    ];
    const isMixed = counts.filter(Boolean).length > 1;
    /** @type {[string, string][]} */
    const roles = ROLES.map((role) => [role.name, role.label]);
    const choose = (/** @type {string} */ role) =>
      change(role ? { add: [{ do: "layer", layer: name, role }] } : { remove: own && [own] });
    const found = own ? "As found" : `${isMixed ? "Mixed" : most.label} (found)`;
    const options = menu([["", found], ...roles, ...LAYER_ROLES], own?.role ?? "", choose, {
      "aria-label": `Role of ${name}`,
      class: own ? "edited" : "",
    });
    const light = button(name, () => select({ kind: "curve", index: first, scope: "layer" }), {
      class: `row role ${most.name}`,
    });
    return html("li", {}, light, options);
  });
  return [html("ul", {}, ...rows)];
}

function edits() {
  const rows = (studio.state?.edits ?? []).map(({ edit, text, unfit }) => {
    const onclick = () => show({ kind: "edit", edit }, edit.points ?? []);
    const mark = unfit ? sign("warning", "Does not fit") : sign("served", "Applied");
    const remove = button("✕", () => change({ remove: [edit] }), {
      class: "quiet",
      "aria-label": `Delete: ${text}`,
    });
    return html(
      "li",
      {},
      html("button", { type: "button", class: "row", onclick }, mark, html("span", {}, text)),
      remove,
    );
  });
  const note = rows.length
    ? `Saved in ${studio.state?.file}.`
    : "None yet. Each is saved as you make it, and the drawing is never changed.";
  return [html("ul", {}, ...rows), html("p", { class: "empty" }, note)];
}

onChange(() => {
  const { scene, state, drawing, editions } = studio;
  /** @type {[string, number, () => import("./dom.js").Child[]][]} */
  const tabs = [
    ["Findings", scene?.findings.length ?? 0, findings],
    ["Departments", scene?.departments.length ?? 0, departments],
    ["Layers", drawing?.layers.length ?? 0, layers],
    ["Edits", state?.edits.length ?? 0, edits],
  ];
  refill(part("tabs"), [open, tabs], () =>
    tabs.map(([name, count]) => {
      const onclick = () => {
        open = name;
        announce();
      };
      return html(
        "button",
        { type: "button", role: "tab", "aria-selected": `${name === open}`, onclick },
        `${name} `,
        html("small", {}, `${count}`),
      );
    }),
  );
  refill(
    part("list"),
    [open, editions, state?.edits],
    () => tabs.find(([name]) => name === open)?.[2]() ?? [],
  );
});
