const all = (selector) => [...document.querySelectorAll(selector)];
const [map, tip, pin, scaleBar] = ["map", "tip", "pin", "scale"].map((id) => document.getElementById(id));
const rooms = all("#rooms path");
const names = all("#plan text").map((text) => ({
  text,
  fitting: +text.getAttribute("font-size"),
  middle: [+text.firstChild.getAttribute("x"), +text.getAttribute("y")],
}));
const lines = all("#plan [stroke-width]").map((path) => [path, +path.getAttribute("stroke-width")]);
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
let pinned = null;
let activeRoom = null;

const view = new Viewport(map, document.getElementById("plan"), {
  onMove(view) {
    hideTip();
    setScaleBar(view);
    pin.hidden = !pinned;
    if (pinned) placeAt(pin, view.toScreen(...pinned));
  },
  onDraw(view) {
    sizeNames(view);
    weighLines(view);
  },
});
addEventListener("beforeprint", () => view.startPrinting());
addEventListener("afterprint", () => view.stopPrinting());

function placeAt(element, { left, top }) {
  element.style.left = `${left}px`;
  element.style.top = `${top}px`;
}

function setScaleBar({ scale, width }) {
  const pixelsPerUnit = scale * map.dataset.unitSize;
  const most = Math.min(150, width / 4) / pixelsPerUnit;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * ([5, 2].find((step) => step * power <= most) ?? 1);
  const figure = length.toLocaleString("en", { maximumSignificantDigits: 1 });
  scaleBar.style.width = `${(100 * length * pixelsPerUnit) / width}%`;
  scaleBar.firstChild.textContent = `${figure} ${map.dataset.unit}`;
  scaleBar.hidden = false;
}

/** A text grows with the plan up to reading size, and is left out while it would be a smudge. */
function sizeNames(view) {
  const [smallest, largest] = view.printing ? [2, 10] : [4.5, 13.5];
  for (const { text, fitting, middle } of names) {
    const size = Math.min(fitting, largest / view.scale);
    // Setting text is most of a redraw, so the names far out of sight are left out too.
    const shown = size * view.scale >= smallest && view.shows(...middle, 200);
    text.toggleAttribute("hidden", !shown);
    if (shown && size !== +text.getAttribute("font-size")) text.setAttribute("font-size", size);
  }
}

/** Lines and markers follow the zoom only a little: finer on a phone, bolder close up. */
function weighLines({ scale }) {
  const weight = Math.max(0.6, Math.min(Math.sqrt(scale), 1.6));
  for (const [path, width] of lines) path.setAttribute("stroke-width", width * weight);
}

function showTip(room, { left, top }) {
  if (room !== activeRoom) {
    hideTip();
    activeRoom = room;
    room.classList.add("active");
    const facts = [room.dataset.name, ...JSON.parse(room.dataset.facts)];
    tip.replaceChildren(...facts.map((textContent) => Object.assign(document.createElement("div"), { textContent })));
    tip.hidden = false;
  }
  const beside = (at, size, limit) => Math.max(4, at + 14 + size < limit ? at + 14 : at - 14 - size);
  placeAt(tip, {
    left: beside(left, tip.offsetWidth, view.width),
    top: beside(top, tip.offsetHeight, view.height),
  });
}

function hideTip() {
  activeRoom?.classList.remove("active");
  activeRoom = null;
  tip.hidden = true;
}

function middleOf(room) {
  const { x, y, width, height } = room.getBBox();
  return [x + width / 2, y + height / 2];
}

/** The nearest room in a direction. The last resort is the next in the list, so none is cut off. */
function neighbour(room, [right, down]) {
  const [fromX, fromY] = middleOf(room);
  let best = rooms.at((rooms.indexOf(room) + right + down) % rooms.length);
  let least = Infinity;
  for (const other of rooms) {
    const [x, y] = middleOf(other);
    const ahead = (x - fromX) * right + (y - fromY) * down;
    const effort = ahead + 2 * Math.abs((x - fromX) * down + (y - fromY) * right);
    if (ahead > 0.01 && effort < least) [best, least] = [other, effort];
  }
  return best;
}

function pressKey(key) {
  if (key in ARROWS) view.pan(-80 * ARROWS[key][0], -80 * ARROWS[key][1]);
  else if (key === "+" || key === "=") view.zoom(1.5);
  else if (key === "-") view.zoom(1 / 1.5);
  else if (key === "0" || key === "Home") view.fit();
  else if (key === "Escape") clearHighlight();
  else return false;
  view.draw();
  return true;
}

function clearHighlight() {
  pinned = null;
  for (const room of all("#rooms .lit")) room.classList.remove("lit");
  for (const button of all('[aria-pressed="true"]')) button.setAttribute("aria-pressed", "false");
}

/** Mark and bring into view the departments and the place that a button names. */
function highlight(button) {
  const again = button.getAttribute("aria-pressed") === "true";
  clearHighlight();
  if (again) return view.fit();
  button.setAttribute("aria-pressed", "true");
  pinned = button.dataset.place?.split(" ").map(Number);
  const lit = button.dataset.rooms?.split(" ").map((index) => document.getElementById(`room-${index}`)) ?? [];
  const departments = document.querySelector('.switches [value="Departments"]');
  if (lit.length && !departments.checked) departments.click();
  let [left, top, right, bottom] = pinned ? [...pinned, ...pinned] : [Infinity, Infinity, -Infinity, -Infinity];
  for (const room of lit) {
    room.classList.add("lit");
    const { x, y, width, height } = room.getBBox();
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
  }
  const closest = Math.max(2, Math.sqrt(rooms.length) / 3);
  view.reveal({ x: left, y: top, width: right - left, height: bottom - top }, closest);
  map.scrollIntoView({ block: "nearest" });
}

for (const type of ["pointermove", "pointerup"]) {
  map.addEventListener(type, (event) => {
    if (event.target.matches("#rooms path")) showTip(event.target, view.within(event));
    else hideTip();
  });
}
map.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hideTip());
map.addEventListener("focusout", hideTip);
map.addEventListener("focusin", ({ target: room }) => {
  if (!room.matches("#rooms path")) return;
  // One tab stop for all rooms: a thousand of them would be a trap.
  document.querySelector('#rooms [tabindex="0"]').setAttribute("tabindex", "-1");
  room.setAttribute("tabindex", "0");
  if (view.pointers.size) return;
  const middle = middleOf(room);
  if (!view.shows(...middle)) view.centre(...middle, view.scale);
  showTip(room, view.toScreen(...middle));
});
map.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target.matches("#rooms path") && event.key in ARROWS) {
    neighbour(event.target, ARROWS[event.key]).focus({ preventScroll: true });
  } else if (!pressKey(event.key)) return;
  event.preventDefault();
});
document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (button?.dataset.key) pressKey(button.dataset.key);
  else if (button?.matches("[data-rooms], [data-place]")) highlight(button);
});
document.addEventListener("change", ({ target: { value, checked } }) => {
  for (const layer of all(`[data-layer="${value}"]`)) layer.toggleAttribute("hidden", !checked);
});
