// The card beside the map: what is selected, and what can be done to it.

import { worded } from "./advice.js";
import { button, field, html, labelled, menu, part, refill } from "./dom.js";
import { ROLES } from "./drawing.js";
import { distance, headingOf, middleOf } from "./geometry.js";
import { cross } from "./keyboard.js";
import { rounded } from "./picking.js";
import { moveStop } from "./pointer.js";
import { change, inMetres, onChange, pinchOf, places, select, studio } from "./studio.js";
import { fixDirection } from "./tools.js";

/** @typedef {import("./dom.js").Child} Child */

export const SERVICE = { served: "Served", unserved: "Not served", skipped: "Needs no service", null: "" };
/** What only a whole layer can be. @type {[string, string][]} */
export const LAYER_ROLES = [
  ["departments", "Departments"],
  ["racks", "Racks to serve"],
  ["stops", "Stops"],
];
const COMPASS = ["→", "↗", "↑", "↖", "←", "↙", "↓", "↘"];

/** @param {Change} asked @param {Selected | null} next */
async function act(asked, next = null) {
  const before = studio.selected;
  if ((await change(asked)) && studio.selected === before) select(next);
}

/** @param {string} kind */
function editsOf(kind) {
  return (studio.state?.edits ?? []).map((each) => each.edit).filter((edit) => edit.do === kind);
}

/** @param {string} title @param {string} facts @param {Child[]} more */
function card(title, facts, ...more) {
  const close = button("✕", () => select(null), { class: "quiet", "aria-label": "Close" });
  return [
    html("header", {}, html("h2", {}, title), close),
    facts && html("p", { class: "muted" }, facts),
    ...more,
  ];
}

/** @param {Child[]} buttons */
function actions(...buttons) {
  return html("div", { class: "actions" }, ...buttons);
}

/** @param {string} name */
function whyNot(name) {
  const pinch = pinchOf(name);
  return pinch && html("p", { class: "why" }, ...worded(pinch));
}

/** @param {string[]} names */
function departments(names) {
  const chosen = names.flatMap((name) => studio.scene?.departments.find((each) => each.name === name) ?? []);
  if (!chosen.length) return [];
  const whom = {
    departments: chosen.map((each) => each.name),
    points: chosen.map((each) => rounded(each.at)),
  };
  const remove = button("Remove", () => act({ add: [{ do: "remove", ...whom }] }), {
    title: "It is no department",
  });
  const skip = button("Skip", () => act({ add: [{ do: "skip", ...whom }] }), {
    title: "It needs no vehicle",
  });
  if (chosen.length > 1) {
    const merge = button("Merge", () => act({ add: [{ do: "merge", ...whom }] }), { class: "primary" });
    return card(`${chosen.length} departments`, whom.departments.join(", "), actions(merge, skip, remove));
  }
  const [{ name, area, state }] = chosen;
  const rename = (/** @type {string} */ to) =>
    act({ add: [{ do: "rename", name: to, ...whom }] }, { kind: "departments", names: [to] });
  const skips = editsOf("skip").filter((edit) => edit.departments?.includes(name));
  const serve = button("Serve it again", () =>
    act({ remove: skips, add: skips.flatMap((edit) => without(edit, name)) }),
  );
  return card(
    name,
    [area, SERVICE[`${state}`]].filter(Boolean).join(" · "),
    whyNot(name),
    state === "unserved" &&
      !pinchOf(name) &&
      html("p", { class: "why" }, "Lanes of this shape cannot take it in as well. A tree serves the most."),
    labelled("Name", field(name, rename)),
    actions(skips.length ? serve : state !== "skipped" && skip, remove),
    html("p", { class: "muted" }, "Shift-click another to merge them."),
  );
}

/** The edit for its other departments, if it has any. @param {Edit} edit @param {string} name */
function without(edit, name) {
  const isKept = (/** @type {unknown} */ _, /** @type {number} */ i) => edit.departments?.[i] !== name;
  const departments = edit.departments?.filter(isKept);
  return departments?.length ? [{ ...edit, departments, points: edit.points?.filter(isKept) }] : [];
}

/** @param {number} index @param {Scope} scope */
function curve(index, scope) {
  const { drawing } = studio;
  if (!drawing) return [];
  const [layer, block, role] = [drawing.layerOf(index), drawing.blockOf(index), ROLES[drawing.roles[index]]];
  if (studio.scene?.isMap)
    return card(role.label, "A map's cells say what is solid. Draw a Keep out to add to that.");
  /** @type {[Scope, string][]} */
  const scopes = [
    ["line", "This line"],
    ["placing", "This block"],
    ["block", `Every block ${block}`],
    ["layer", `The layer ${layer}`],
  ];
  const offered = scopes.filter(([own]) => block || own === "line" || own === "layer");
  const subject = {
    line: { do: "entity", curve: index },
    placing: { do: "entity", curve: index, placing: true },
    block: { do: "block", block },
    layer: { do: "layer", layer },
  }[scope];
  const choice = (/** @type {[string, string]} */ [name, label]) =>
    button(label, () => act({ add: [{ ...subject, role: name }] }), { class: `role ${name}` });
  return card(
    role.label,
    `On the layer ${layer}${block ? `, in the block ${block}` : ""}`,
    labelled(
      "Change",
      menu(offered, scope, (to) => select({ kind: "curve", index, scope: /** @type {Scope} */ (to) })),
    ),
    html(
      "div",
      { class: "roles" },
      ...ROLES.map((each) => choice([each.name, each.label])),
      ...(scope === "layer" ? LAYER_ROLES.map(choice) : []),
    ),
    html("p", { class: "muted" }, "Walls and obstacles are solid. A vehicle drives over the rest."),
  );
}

/** @param {string} name */
function stop(name) {
  const place = places().find((each) => each.name === name);
  if (!place) return [];
  const own = editsOf("stop").find((edit) => edit.name === name);
  const move = button("Move to the middle of the map", () => moveStop(place, rounded(cross())));
  if (!own) return card(name, "Drag it to where a vehicle is to stop.", whyNot(name), actions(move));
  const replace = (/** @type {Partial<Edit>} */ changes) =>
    act({ remove: [own], add: [{ ...own, ...changes }] }, { kind: "stop", name: changes.name ?? name });
  const turn = (/** @type {string} */ degrees) => replace({ heading: degrees ? Number(degrees) : null });
  return card(
    name,
    "Named like a department, it is that department's station.",
    whyNot(name),
    labelled(
      "Name",
      field(name, (to) => replace({ name: to })),
    ),
    labelled(
      "Heading in degrees",
      field(`${own.heading ?? ""}`, turn, { type: "number", step: "any", placeholder: "any" }),
    ),
    actions(
      move,
      button("Delete", () => act({ remove: [own] })),
    ),
  );
}

/** @param {Lane} lane @param {[Point, Point]} side @param {Point} at */
function lane(lane, [from, to], at) {
  const oneWay = (/** @type {Point} */ a, /** @type {Point} */ b) =>
    button(`One way ${COMPASS[Math.round(headingOf(a, b) / 45) % 8]}`, () =>
      fixDirection([a, b]).then(() => select(null)),
    );
  /** @type {Point} */
  const ahead = [at[0] + to[0] - from[0], at[1] + to[1] - from[1]];
  return card(
    lane.oneWay ? "One-way lane" : "Two-way lane",
    `This stretch is ${inMetres(distance(from, to))} long.`,
    actions(
      button("Require", () => act({ add: [{ do: "require", points: [from, to] }] })),
      button("Forbid", () => act({ add: [{ do: "forbid", across: [at, ahead] }] })),
    ),
    actions(oneWay(from, to), oneWay(to, from)),
  );
}

/** @param {Selected | null} selected @returns {Child[]} */
function content(selected) {
  switch (selected?.kind) {
    case "departments":
      return departments(selected.names);
    case "curve":
      return curve(selected.index, selected.scope);
    case "stop":
      return stop(selected.name);
    case "lane":
      return lane(selected.lane, selected.side, selected.at);
    case "door": {
      const close = () =>
        act({ add: [{ do: "close-door", points: [rounded(middleOf(...selected.jambs))] }] });
      return card(
        "Door",
        `${inMetres(distance(...selected.jambs))} wide`,
        actions(button("Close the door", close)),
      );
    }
    case "edit": {
      const row = studio.state?.edits.find(
        (each) => JSON.stringify(each.edit) === JSON.stringify(selected.edit),
      );
      return row
        ? card("Your edit", row.text, actions(button("Delete", () => act({ remove: [row.edit] }))))
        : [];
    }
    default:
      return [];
  }
}

onChange(() => {
  const box = part("inspector");
  refill(box, [studio.selected, studio.editions, studio.state?.edits], () => content(studio.selected));
  box.hidden = !box.childElementCount;
});
