import { button, fill, find, isStale, make, part, plural, quiet } from "./dom.js";
import { traceList } from "./states.js";
import { attempt, context, fixedView, latestOnly, redraw, select, selectedLemma, selectedObligation, state } from "./store.js";

const editor = find("editor", HTMLFormElement);
const formula = find("formula", HTMLTextAreaElement);
const nameField = find("name", HTMLInputElement);
const submit = find("submit", HTMLButtonElement);
const nextTrial = latestOnly();
const nextSuggestions = latestOnly();
/** In milliseconds. */
const typingPause = 120;
/** What was typed for each selection and not yet added. @type {Map<string, string>} */
const drafts = new Map();

const draftKey = () => JSON.stringify(state.selected);
const isRewriting = () => Boolean(state.selected?.lemma) && state.selected?.action === "";

function tryFormula() {
  const signal = nextTrial();
  state.trial = undefined;
  if (formula.value.trim() === "") return;
  setTimeout(async () => {
    if (signal.aborted) return;
    const trial = await attempt("try", { ...state.selected, text: formula.value }, signal);
    if (signal.aborted) return;
    state.trial = trial;
    redraw();
  }, typingPause);
}

/** @param {Trial} trial */
function effectOf(trial) {
  const total = state.ctis?.length ?? 0;
  if (trial.closes) return "Excludes every CTI, and closes this obligation.";
  const others = trial.excludes.length === total ? " shown, but others remain" : "";
  return total > 0 ? `Excludes ${trial.excludes.length} of ${plural(total, "CTI")}${others}.` : "";
}

/** @param {Trial} trial @returns {Child[]} */
function verdictOf(trial) {
  if (trial.mistake) return [make("p", { className: "is-open" }, trial.mistake.message)];
  if (trial.trace) {
    const where = trial.trace.length === 1 ? "in an initial state" : `after ${plural(trial.trace.length - 1, "step")}`;
    const verdict = trial.undefined ? `✗ Cannot be evaluated ${where}: ${trial.undefined}` : `✗ False ${where}:`;
    return [make("p", { className: "is-open" }, verdict), traceList(trial.trace)];
  }
  const states = trial.allStates ? `all ${plural(trial.states, "reachable state")}` : `a sample of ${plural(trial.states, "reachable state")}`;
  return [make("p", {}, make("span", { className: "is-proved" }, `✓ Holds in ${states}. `), effectOf(trial))];
}

/** @param {string} text @param {string} name */
async function addLemma(text, name) {
  const key = draftKey();
  const rewriting = isRewriting();
  const added = await attempt(rewriting ? "rewrite" : "add", { ...state.selected, text, name });
  if (added === undefined) return;
  drafts.delete(key);
  if (rewriting || key !== draftKey()) return;
  formula.value = nameField.value = "";
  tryFormula();
  // The view with the new lemma may still be on its way, and a selection that it lacks shows nothing.
  select(state.selected?.action ? state.selected : { lemma: added, action: "" });
}

async function suggest() {
  const signal = nextSuggestions();
  const list = part("suggestions");
  fill(list, quiet("Mining lemmas… ", button("Stop", dropSuggestions, "link")));
  // The server answers one request at a time, and mining can take long. So it gives way to any other.
  document.addEventListener("request", dropSuggestions);
  const trials = await attempt("suggest", { ...state.selected }, signal);
  if (signal.aborted) return;
  document.removeEventListener("request", dropSuggestions);
  const rows = (trials ?? []).map((trial) =>
    make("div", { className: "suggestion" },
      make("div", {}, make("code", {}, trial.text), make("div", { className: trial.closes ? "is-proved" : "quiet" }, effectOf(trial))),
      button("Add", () => addLemma(trial.text, ""))));
  fill(list, ...rows, trials?.length === 0 && quiet("No lemma of the grammar excludes these CTIs. Write one, or add atoms to the grammar."));
  list.firstElementChild?.scrollIntoView({ block: "nearest" });
}

function dropSuggestions() {
  document.removeEventListener("request", dropSuggestions);
  nextSuggestions();
  fill(part("suggestions"));
}

export function startEditor() {
  formula.oninput = () => {
    document.dispatchEvent(new Event("request"));
    drafts.set(draftKey(), formula.value);
    tryFormula();
    redraw();
  };
  formula.onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) submit.click();
  };
  editor.onsubmit = (event) => {
    event.preventDefault();
    addLemma(formula.value, nameField.value.trim());
  };
  part("suggest").onclick = suggest;
  part("infer").onclick = () => {
    dropSuggestions();
    attempt("infer", { ...state.selected });
  };
  part("new").onclick = () => {
    select({ lemma: "", action: "" });
    formula.focus();
  };
}

/** Returns the title and the verb of the editor, or nothing if the selection takes no formula. @param {View} view */
function purposeOf(view) {
  const [lemma, o] = [selectedLemma(view), selectedObligation(view)];
  if (fixedView || view.phase === "compiling" || view.phase === "inferring") return undefined;
  if (o) return o.status !== "proved" && o.action !== "Init" && !lemma?.error ? ["Write a lemma that rules out the “before” state", "Add as support"] : undefined;
  if (lemma) return lemma.role === "given" || lemma.role === "mined" ? [`Change ${lemma.name}`, "Change"] : undefined;
  return state.selected?.lemma === "" ? ["Write a lemma", "Add"] : undefined;
}

/** @param {View} view */
export function drawEditor(view) {
  const purpose = purposeOf(view);
  const original = (isRewriting() && selectedLemma(view)?.tla) || "";
  if (isStale(formula, state.selected, original)) formula.value = drafts.get(draftKey()) ?? original;
  editor.hidden = !purpose;
  if (isStale(editor, context(view), purpose)) {
    dropSuggestions();
    nextTrial();
    state.trial = undefined;
    if (purpose) tryFormula();
  }
  if (!purpose) return;
  [part("editor-title").textContent, submit.textContent] = purpose;
  nameField.hidden = isRewriting();
  part("suggest").hidden = part("infer").hidden = !state.selected?.action;

  const { trial } = state;
  const text = `${formula.value} `;
  const place = trial?.mistake && trial.mistake.start >= 0 ? trial.mistake : undefined;
  const end = place ? Math.max(place.end, place.start + 1) : 0;
  fill(part("underlay"), text.slice(0, place?.start ?? 0), place && make("mark", {}, text.slice(place.start, end)), text.slice(end));
  submit.disabled = !trial || Boolean(trial.mistake ?? trial.trace) || formula.value === original;
  if (isStale(part("trial"), trial, state.ctis?.length, formula.value.trim() === "")) {
    fill(part("trial"), ...(trial ? verdictOf(trial) : [formula.value.trim() !== "" && quiet("…")]));
  }
}
