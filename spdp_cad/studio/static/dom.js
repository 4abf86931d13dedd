// Making elements. Strings only ever become text nodes, so a drawing's text stays text.

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * An attribute such as `onclick` adds a listener. One that is false or null is left out.
 * @template {Element} E
 * @param {E} element @param {Attributes} attributes @param {Child[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : `${value}`);
  }
  for (const child of children) if (child) element.append(child);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag @param {Attributes} attributes @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
export function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} label @param {() => unknown} onclick @param {Attributes} more */
export function button(label, onclick, more = {}) {
  return html("button", { type: "button", onclick, ...more }, label);
}

/** @param {string} outline A path within 24 by 24. */
export function icon(outline) {
  return svg(
    "svg",
    { viewBox: "0 0 24 24", class: "icon", "aria-hidden": "true" },
    svg("path", { d: outline }),
  );
}

/**
 * @param {[value: string, label: string][]} options
 * @param {string} value @param {(value: string) => unknown} choose @param {Attributes} more
 */
export function menu(options, value, choose, more = {}) {
  const entries = options.map(([own, label]) =>
    html("option", { value: own, selected: own === value }, label),
  );
  return html("select", { onchange: (event) => choose(event.target.value), ...more }, ...entries);
}

/** @param {string} value @param {(value: string) => unknown} enter @param {Attributes} more */
export function field(value, enter, more = {}) {
  return html("input", { value, onchange: (event) => enter(event.target.value.trim()), ...more });
}

/** @param {string} label @param {HTMLElement} control */
export function labelled(label, control) {
  control.setAttribute("aria-label", label);
  return html("label", { class: "labelled" }, html("span", {}, label), control);
}

/** @type {WeakMap<Element, string>} */
const shownIn = new WeakMap();
const CONTROLS = "button, input, select, summary";

/**
 * Fill a box anew if what it shows has changed. The keyboard stays where it was, mid-word too.
 * @param {HTMLElement} box @param {unknown} shown @param {() => Child[]} make
 */
export function refill(box, shown, make) {
  const key = JSON.stringify(shown);
  if (shownIn.get(box) === key) return;
  const active = document.activeElement;
  const place = active ? [...box.querySelectorAll(CONTROLS)].indexOf(active) : -1;
  if (place >= 0 && active instanceof HTMLInputElement && active.dataset.typing) return;
  shownIn.set(box, key);
  box.replaceChildren();
  filled(box, {}, make());
  const controls = /** @type {HTMLElement[]} */ ([...box.querySelectorAll(CONTROLS)]);
  if (place >= 0) (controls[Math.min(place, controls.length - 1)] ?? part("map")).focus();
}

for (const type of ["input", "change", "focusout"]) {
  addEventListener(
    type,
    ({ target }) => {
      if (target instanceof HTMLInputElement) target.dataset.typing = type === "input" ? "yes" : "";
    },
    true,
  );
}

/**
 * @param {string} question @param {string} suggestion
 * @returns {Promise<string | null>} Null if it is cancelled.
 */
export function ask(question, suggestion) {
  const input = html("input", { value: suggestion, required: true, maxlength: 255 });
  const actions = html(
    "div",
    { class: "actions" },
    html("button", { value: "ok", class: "primary" }, "OK"),
    button("Cancel", () => dialog.close()),
  );
  /** @type {HTMLDialogElement} */
  const dialog = html("dialog", {}, html("form", { method: "dialog" }, labelled(question, input), actions));
  document.body.append(dialog);
  dialog.showModal();
  input.select();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "ok" ? input.value.trim() : null);
    });
  });
}
