import { part } from "./dom.js";

/** The view of a page that has no server. @type {View | null} */
export const fixedView = JSON.parse(part("fixed").textContent ?? "null");

export const state = {
  /** @type {Key | undefined} */
  selected: undefined,
  /** Those of the selected obligation, once they are known. @type {CTI[] | undefined} */
  ctis: undefined,
  /** That of the text in the editor. @type {Trial | undefined} */
  trial: undefined,
  search: "",
  /** Why the last request failed. */
  failure: "",
};

export function redraw() {
  document.dispatchEvent(new Event("redraw"));
}

/** @param {Key | undefined} key */
export function select(key) {
  state.selected = key && { lemma: key.lemma, action: key.action };
  state.failure = "";
  history.replaceState(null, "", `#${key ? new URLSearchParams({ ...state.selected }) : ""}`);
  redraw();
}

/**
 * @template {keyof Answers} Name
 * @param {Name} name @param {object} request @param {AbortSignal} [signal]
 * @returns {Promise<Answers[Name]>}
 */
export async function ask(name, request, signal) {
  const headers = { "X-Lemmine-Token": new URLSearchParams(location.search).get("token") ?? "" };
  const response = await fetch(`/api/${name}`, { method: "POST", headers, body: JSON.stringify(request), signal });
  if (!response.ok) throw new Error((await response.text()).trimEnd());
  return response.json();
}

/**
 * Is ask, but shows a failure on the page. It then gives undefined, as it does when it is aborted.
 * @template {keyof Answers} Name
 * @param {Name} name @param {object} request @param {AbortSignal} [signal]
 */
export async function attempt(name, request = {}, signal = undefined) {
  state.failure = "";
  if (!["suggest", "ctis", "try"].includes(name)) document.dispatchEvent(new Event("request"));
  try {
    return await ask(name, request, signal);
  } catch (error) {
    if (!signal?.aborted) state.failure = error instanceof Error ? error.message : String(error);
    redraw();
    return undefined;
  }
}

/** Returns a source of signals, each of which aborts the one before. */
export function latestOnly() {
  let controller = new AbortController();
  return () => {
    controller.abort();
    controller = new AbortController();
    return controller.signal;
  };
}

/** @param {Key} a @param {Key | undefined} b */
export const sameKey = (a, b) => a.lemma === b?.lemma && a.action === b.action;

/** @param {View} view */
export const selectedLemma = (view) => view.lemmas.find((lemma) => lemma.name === state.selected?.lemma);

/** @param {View} view */
export const selectedObligation = (view) => view.obligations.find((o) => sameKey(o, state.selected));

/** Those of the type invariant come last: lemmas written for the others often close them. @param {View} view */
export function openObligations(view) {
  const isOfType = (/** @type {Obligation} */ o) => Number(o.lemma === view.lemmas[0].name);
  return view.obligations.filter((o) => o.status === "open").sort((a, b) => isOfType(a) - isOfType(b));
}

/** Returns all on which the answers about the selection depend. @param {View} view */
export function context(view) {
  const o = selectedObligation(view);
  const settled = view.phase !== "compiling" && view.phase !== "inferring";
  return [state.selected, view.generation, settled && [view.bounds, view.lemmas.map((l) => l.tla), o?.barred]];
}

/** @param {View} view @param {Lemma} lemma @returns {Look} */
export function lookOf(view, lemma) {
  const has = (/** @type {string} */ status) => view.obligations.some((o) => o.lemma === lemma.name && o.status === status);
  if (has("open")) return "open";
  if (has("unchecked")) return "unchecked";
  return lemma.status === "proved" ? "proved" : "waiting";
}

/** @param {...(string | undefined)} texts */
export const matches = (...texts) => texts.some((text) => text?.toLowerCase().includes(state.search));

/** @param {Lemma} lemma */
export const lemmaMatches = (lemma) => matches(lemma.name, lemma.tla, lemma.definition, lemma.origin);
