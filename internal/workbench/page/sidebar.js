import { fill, find, isStale, make, part, quiet } from "./dom.js";
import { lemmaMatches, lookOf, matches, openObligations, redraw, sameKey, select, state } from "./store.js";

/** @type {Record<Look, string>} */
export const signs = { proved: "✓", open: "✗", waiting: "…", unchecked: "?" };

/** Returns a line of a list, which selects its key. @param {Key} key @param {Look} look @param {Child[]} label */
export function entry(key, look, label, aside = "") {
  const title = [key.lemma, key.action].filter(Boolean).join(" under ");
  return make("button", { className: "entry", title, ariaCurrent: String(sameKey(key, state.selected)), onclick: () => select(key) },
    make("span", { className: `is-${look}`, ariaLabel: look }, signs[look]),
    make("span", {}, ...label),
    aside !== "" && make("span", { className: "quiet" }, aside));
}

export function startSidebar() {
  const search = find("search", HTMLInputElement);
  search.oninput = () => {
    state.search = search.value.trim().toLowerCase();
    redraw();
  };
  search.onkeydown = (event) => {
    if (event.key === "Enter") part("lists").querySelector("button")?.click();
  };
}

/** @param {View} view */
export function drawSidebar(view) {
  const lists = part("lists");
  if (!isStale(lists, view.lemmas, view.obligations, state.selected, state.search)) return;
  const lemmas = view.lemmas.filter(lemmaMatches);
  const open = openObligations(view).filter((o) => lemmas.some((l) => l.name === o.lemma) || matches(o.action));
  const section = (/** @type {string} */ id, /** @type {string} */ title, /** @type {HTMLElement[]} */ entries) =>
    entries.length > 0 && make("section", { id }, make("h3", {}, `${title} (${entries.length})`), ...entries);
  const obligationEntry = (/** @type {Obligation} */ o) => entry(o, "open", [o.lemma, make("small", { className: "quiet" }, o.action)]);
  const lemmaEntry = (/** @type {Lemma} */ l) => entry({ lemma: l.name, action: "" }, lookOf(view, l), [l.name], l.refuted ? "false" : "");
  fill(lists,
    section("broken", "Broken by a change of the spec", open.filter((o) => o.broke).map(obligationEntry)),
    section("open", "Open obligations", open.filter((o) => !o.broke).map(obligationEntry)),
    section("lemmas", "Lemmas", lemmas.map(lemmaEntry)),
    lemmas.length + open.length === 0 && quiet("No lemma matches."));
}
