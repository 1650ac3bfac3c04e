import { button, fill, isStale, make, part, quiet } from "./dom.js";
import { entry, signs } from "./sidebar.js";
import { browsing, ctiGroups, traceList } from "./states.js";
import { attempt, context, fixedView, latestOnly, lookOf, openObligations, redraw, select, selectedLemma, selectedObligation, state } from "./store.js";

const inspector = part("inspector");
const nextInquiry = latestOnly();
/** The trace that breaks the selected lemma. @type {Step[] | undefined} */
let refutation;

const roles = {
  type: "The type invariant, which every obligation assumes",
  property: "A safety property",
  given: "Added by hand",
  mined: "Inferred",
  refinement: "A refinement: each step must be one of the abstract spec, or leave its state unchanged",
};

/** @param {string} name */
const lemmaLink = (name) => button(name, () => select({ lemma: name, action: "" }), "link");

/** @param {string} text */
const heading = (text) => make("h3", {}, text);

/** @param {Look} look @param {...Child} words */
const statusLine = (look, ...words) => make("p", { className: `is-${look}` }, `${signs[look]} `, ...words);

/** @param {View} view @param {Lemma} lemma @returns {Child[]} */
function formulaOf(view, lemma) {
  return [
    lemma.definition ? make("pre", { className: "source" }, lemma.definition) : make("pre", { className: "formula" }, `${lemma.name} == ${lemma.tla}`),
    lemma.role === "type" && view.bounds.length > 0 && make("pre", { className: "source" }, ["\\* Derived bounds", ...view.bounds].join("\n/\\ ")),
    lemma.error && make("pre", { className: "is-open" }, lemma.error),
  ];
}

/** Asks for what the view does not hold: CTIs, or a trace. @param {View} view */
async function inquire(view) {
  const [lemma, o] = [selectedLemma(view), selectedObligation(view)];
  const isProved = o?.status === "proved";
  if (!isStale(nextInquiry, context(view), isProved, lemma?.refuted)) return;
  const signal = nextInquiry();
  Object.assign(browsing, { unfolded: {}, shown: {} });
  refutation = undefined;
  state.ctis = fixedView ? [o?.cti ?? []].flat() : undefined;
  if (fixedView || !lemma || lemma.error || view.phase === "compiling" || view.phase === "inferring") return;
  const ctis = o && !isProved ? await attempt("ctis", { ...state.selected }, signal) : [];
  const trial = !o && lemma.refuted ? await attempt("try", { text: lemma.tla }, signal) : undefined;
  if (signal.aborted) return;
  [state.ctis, refutation] = [ctis ?? [], trial?.trace];
  redraw();
}

/** @param {View} view @param {Lemma} lemma @returns {Child[]} */
function lemmaPanel(view, lemma) {
  const look = lookOf(view, lemma);
  const words = { proved: "Proved.", open: "Has open obligations.", waiting: "Its obligations hold, but rest on an unproved lemma.", unchecked: "Not checked yet." };
  const weight = (/** @type {Obligation} */ o) => (o.status === "open" ? 2 : Math.min(o.support.length, 1));
  const own = view.obligations.filter((o) => o.lemma === lemma.name).sort((a, b) => weight(b) - weight(a));
  const uses = view.obligations.filter((o) => o.support.includes(lemma.name));
  const removable = !fixedView && (lemma.role === "given" || lemma.role === "mined");
  return [
    make("div", { className: "buttons" }, make("h2", { className: "spacer" }, lemma.name),
      removable && button("Remove", async () => (await attempt("remove", { lemma: lemma.name })) && select(undefined))),
    lemma.refuted ? statusLine("open", "False in a reachable state.") : statusLine(look, lemma.error ? "No longer reads." : words[look]),
    quiet(roles[lemma.role], lemma.origin && `, from ${lemma.origin}`, "."),
    ...formulaOf(view, lemma),
    refutation && !removable && traceList(refutation),
    heading("Obligations"),
    ...own.map((o) => entry(o, o.status, [o.action], o.support.join(", "))),
    uses.length > 0 && heading("Supports"),
    ...uses.map((o) => entry(o, o.status, [o.lemma], o.action)),
  ];
}

/** @param {View} view @param {Obligation} o @returns {Child[]} */
function supportPanel(view, o) {
  const change = (/** @type {"link" | "unlink"} */ how, /** @type {string} */ name) => attempt(how, { lemma: o.lemma, action: o.action, name });
  const chips = o.support.map((name) =>
    make("span", { className: "chip" }, lemmaLink(name), " ",
      !fixedView && make("button", { className: "link", title: `Do without ${name} here`, onclick: () => change("unlink", name) }, "×")));
  const others = view.lemmas.slice(1).filter((lemma) => lemma.role !== "refinement" && lemma.name !== o.lemma && !o.support.includes(lemma.name));
  const picker = make("select", { ariaLabel: "Add support" },
    make("option", { value: "" }, "Add support…"),
    ...others.map(({ name }) => make("option", { value: name }, o.barred?.includes(name) ? `${name} (taken away)` : name)));
  picker.addEventListener("change", () => change("link", picker.value));
  return [
    heading("Support"),
    make("div", { className: "buttons" }, ...chips, chips.length === 0 && (o.status === "proved" ? "None is needed." : "None yet."),
      !fixedView && others.length > 0 && picker),
  ];
}

/** @param {View} view @param {Lemma} lemma @param {Obligation} o @returns {Child[]} */
function obligationPanel(view, lemma, o) {
  const isInitial = o.action === "Init";
  const isImplied = !Object.hasOwn(view.actions, o.action);
  const words = {
    proved: isInitial ? "Holds in every initial state." : `Holds${o.support.length > 0 ? ", given its support" : ""}.`,
    open: isInitial ? "Open: an initial state breaks the lemma." : `Open: ${o.broke ? "it held before the spec changed, but now " : ""}a step can break the lemma.`,
    unchecked: "Not checked yet.",
  };
  const waiting = view.phase === "compiling" || view.phase === "inferring" ? `CTIs are shown when ${view.phase} is done.` : "Checking…";
  return [
    make("h2", {}, lemmaLink(lemma.name), isInitial ? " in " : " under ", o.action),
    statusLine(o.status, words[o.status]),
    ...formulaOf(view, lemma),
    !isImplied && make("pre", { className: "source" }, view.actions[o.action]),
    o.status !== "proved" && !lemma.error && !state.ctis && quiet(waiting),
    ...(state.ctis?.length ? [heading("Counterexamples to induction (CTIs)"), ...ctiGroups(state.ctis)] : []),
    ...(isInitial ? [] : supportPanel(view, o)),
    heading("Slice: the variables that matter"),
    o.slice.length > 0 ? make("code", {}, o.slice.join(", ")) : quiet(o.status === "proved" ? "None: the action cannot break the lemma." : "Not known."),
  ];
}

/** @param {View} view @returns {Child[]} */
function overview(view) {
  const [next] = openObligations(view);
  return [
    make("h2", {}, state.selected?.lemma === "" ? "New lemma" : "How to read the graph"),
    make("p", {}, "Each box is a lemma. It has an obligation for each action: that the action keeps it true. Those that need other lemmas, or are open, hang below it."),
    make("p", {}, "An arrow leads from a lemma to an obligation that it supports. Lemmas may support each other: an arrow that leads back is dashed."),
    quiet("Click a box to see it. Drag to pan, and scroll to zoom."),
    next && button("Go to an open obligation", () => select(next), "primary"),
  ];
}

/** @param {View} view */
export function drawInspector(view) {
  inquire(view);
  const [lemma, o] = [selectedLemma(view), selectedObligation(view)];
  const { selected, ctis, trial } = state;
  if (!isStale(inspector, selected, view.generation, view.phase, view.lemmas, view.obligations, ctis, trial?.text, browsing.shown, refutation)) return;
  const [next] = openObligations(view);
  const onward = o?.status === "proved" && next && make("p", {}, button("Next open obligation", () => select(next), "primary"));
  fill(inspector, ...(lemma && o ? obligationPanel(view, lemma, o) : lemma ? lemmaPanel(view, lemma) : overview(view)), onward);
  if (isStale(roles, selected)) inspector.scrollTop = 0;
}
