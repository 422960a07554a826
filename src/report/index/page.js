"use strict";
const byId = (id) => document.getElementById(id);
const fields = ["text", "material", "customer", "since", "until", "state"].map(byId);
const pageSize = Number(document.querySelector("main").dataset.firstShown);

// Searches ignore case and accents.
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

const studies = Array.from(document.querySelectorAll("article"), (row) => ({
  row,
  text: folded(row.textContent),
  material: folded(row.dataset.material),
  customer: folded(row.dataset.customer),
  date: row.dataset.date,
  states: row.dataset.states.split(" "),
}));

function passes(study, [text, material, customer, since, until, state]) {
  // A retired study shows only to those who ask for it.
  const hasState = study.states.includes("retired") ? state === "retired" : state === "any" || study.states.includes(state);
  return hasState
    && text.split(" ").every((word) => study.text.includes(word))
    && study.material.includes(material)
    && study.customer.includes(customer)
    && study.date >= since
    && (until === "" || study.date <= until);
}

let limit = pageSize;

function show() {
  const wanted = fields.map((field) => folded(field.value.trim()));
  let found = 0;
  for (const study of studies) {
    const isShown = passes(study, wanted) && ++found <= limit;
    if (study.row.hidden === isShown) study.row.hidden = !isShown;
  }
  const count = byId("count");
  count.textContent = count.dataset.wording.replace("{found}", found).replace("{total}", studies.length);
  byId("more").hidden = found <= limit;
}

// The filters are kept in the address, so that they outlast a reload and can be bookmarked.
function readAddress() {
  const kept = new URLSearchParams(location.hash.slice(1));
  for (const field of fields) field.value = kept.get(field.id) ?? (field.id === "state" ? "any" : "");
  byId("state").value ||= "any";
  show();
}

function filter() {
  limit = pageSize;
  show();
  const used = fields.filter((field) => field.value !== "" && field.value !== "any");
  history.replaceState(null, "", "#" + new URLSearchParams(used.map((field) => [field.id, field.value])));
}

byId("filters").hidden = false;
byId("filters").addEventListener("input", filter);
byId("filters").addEventListener("change", filter);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("more").addEventListener("click", () => {
  limit += 5 * pageSize;
  show();
});
addEventListener("hashchange", readAddress);
readAddress();

// A watcher that was killed could not say so. A live one rewrites this page every minute or so.
const silentMinutes = (Date.now() - Date.parse(document.documentElement.dataset.looked)) / 60000;
if (byId("silent") && silentMinutes > 15) byId("silent").hidden = false;
