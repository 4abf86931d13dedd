const PAGE = 200;
const STATUS_ORDER = ["optimal", "feasible", "infeasible", "stopped", "error"];
const [body, count, statuses, search, more] = ["rows", "count", "statuses", "search", "more"].map(
  (id) => document.getElementById(id),
);
const rows = [...body.rows].map((element) => ({
  element,
  status: element.dataset.status,
  text: element.cells[1].textContent.toLowerCase(),
}));
let chosenStatus = null;

/** Only the first rows are in the page at a time, which keeps it quick at any size of batch. */
function show(limit = PAGE) {
  const wanted = search.value.trim().toLowerCase();
  const matching = rows.filter(
    (row) => (chosenStatus ?? row.status) === row.status && row.text.includes(wanted),
  );
  const page = document.createDocumentFragment();
  body.replaceChildren();
  for (const row of matching.slice(0, limit)) page.append(row.element);
  body.append(page);
  more.hidden = matching.length <= limit;
  const total = `${rows.length.toLocaleString("en")} drawing${rows.length === 1 ? "" : "s"}`;
  count.textContent = matching.length < rows.length ? `${matching.length.toLocaleString("en")} of ${total}` : total;
}

function addFilter(status, number) {
  const button = document.createElement("button");
  button.className = "status";
  button.dataset.status = status ?? "";
  button.textContent = `${status ?? "all"} ${number.toLocaleString("en")}`;
  button.setAttribute("aria-pressed", status === chosenStatus);
  button.addEventListener("click", () => {
    chosenStatus = status;
    for (const other of statuses.children) other.setAttribute("aria-pressed", other === button);
    show();
  });
  statuses.append(button);
}

/** Rows without a value come last in either direction. */
function sortBy(button) {
  const head = button.parentElement;
  const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of head.parentElement.cells) other.removeAttribute("aria-sort");
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = "numeric" in button.dataset ? (a, b) => a - b : new Intl.Collator(undefined, { numeric: true }).compare;
  for (const row of rows) row.key = row.element.cells[head.cellIndex].dataset.value;
  rows.sort(({ key: a }, { key: b }) =>
    a === undefined || b === undefined ? (a === undefined) - (b === undefined) : sign * compare(a, b),
  );
  show();
}

addFilter(null, rows.length);
for (const status of new Set([...STATUS_ORDER, ...rows.map((row) => row.status)])) {
  const number = rows.filter((row) => row.status === status).length;
  if (number) addFilter(status, number);
}
for (const button of document.querySelectorAll("thead button")) {
  button.addEventListener("click", () => sortBy(button));
}
search.addEventListener("input", () => show());
more.addEventListener("click", () => show(body.rows.length + 5 * PAGE));
addEventListener("beforeprint", () => show(Infinity));
addEventListener("afterprint", () => show());
show();
body.classList.remove("loading");
