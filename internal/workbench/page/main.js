import { fill, find, isStale, make, part, plural } from "./dom.js";
import { drawEditor, startEditor } from "./editor.js";
import { drawGraph, startGraph } from "./graph.js";
import { drawInspector } from "./inspector.js";
import { drawSidebar, startSidebar } from "./sidebar.js";
import { ask, attempt, fixedView, openObligations, redraw, select, state } from "./store.js";

let current = fixedView;
/** Why the server cannot be reached, while it cannot. */
let outage = "";
/** Until the user or the address has chosen, the first open obligation is selected. */
let hasChosen = location.hash !== "";

/** @param {View} view @returns {[Look, string]} */
function phaseOf(view) {
  const count = (/** @type {string} */ status) => view.obligations.filter((o) => o.status === status).length;
  const scopes = /** @type {Record<string, string>} */ ({ unbounded: "for every size", sizes: "on several sizes" });
  switch (view.phase) {
    case "complete":
      return ["proved", `✓ Proof complete ${scopes[view.scope] ?? "on this instance"}`];
    case "unfinished":
      return ["open", count("open") > 0 ? `✗ ${plural(count("open"), "open obligation")}` : "✗ Not proved"];
    case "checking":
      return ["unchecked", `Checking: ${count("unchecked")} to go`];
    case "paused":
      return ["unchecked", `${count("open")} open, ${count("unchecked")} not checked`];
    default:
      return ["unchecked", { compiling: "Compiling…", inferring: "Inferring…", certifying: "Certifying…" }[view.phase]];
  }
}

/** @param {View} view */
function drawFrame(view) {
  const [look, words] = phaseOf(view);
  document.title = `${view.spec} · lemmine`;
  Object.assign(part("phase"), { className: `is-${look}`, textContent: words });
  part("phase").dataset.phase = view.phase;
  const texts = {
    spec: view.spec,
    detail: view.phase === "paused" ? "An obligation is checked when you select it." : view.detail,
    outcome: view.outcome,
    instance: [...view.instance, ...view.constraints.map((name) => `within ${name}`)].join(";  "),
    file: fixedView ? "A read-only record: this page checks nothing." : `Edits are saved to ${view.file.split(/[/\\]/).pop()}`,
  };
  for (const [id, text] of Object.entries(texts)) Object.assign(part(id), { textContent: text, title: text });
  part("file").title = view.file;
  part("stop").hidden = view.phase !== "inferring" && view.phase !== "checking";
  part("check-all").hidden = view.phase !== "paused";
  find("undo", HTMLButtonElement).disabled = !view.canUndo || view.phase === "inferring";
  find("infer-all", HTMLButtonElement).disabled = ["inferring", "complete", "compiling"].includes(view.phase);
  find("new", HTMLButtonElement).disabled = ["inferring", "compiling"].includes(view.phase);
}

/** A problem with a trace is folded, so that it leaves room to work. @param {string} text */
function problemBox(text) {
  if (text.length < 600) return make("pre", {}, text);
  return make("details", {}, make("summary", {}, text.split("\n")[0].slice(0, 300)), make("pre", {}, text));
}

function draw() {
  const problems = [outage, state.failure, ...(current?.problems ?? [])].filter(Boolean);
  if (isStale(part("problems"), problems)) fill(part("problems"), ...problems.map(problemBox));
  if (!current) return;
  const [firstOpen] = openObligations(current);
  hasChosen ||= state.selected !== undefined;
  if (!hasChosen && firstOpen) {
    select(firstOpen);
    return;
  }
  for (const drawPart of [drawFrame, drawSidebar, drawGraph, drawEditor, drawInspector]) drawPart(current);
}

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

async function followServer() {
  for (;;) {
    try {
      current = await ask("view", { after: outage ? 0 : (current?.version ?? 0) });
      outage = "";
    } catch (error) {
      outage = error instanceof TypeError ? "lemmine explore has stopped. Start it again, and open the address that it prints." : String(error);
    }
    redraw();
    await pause(outage ? 2000 : 60);
  }
}

/** @param {string} format */
async function download(format) {
  find("export", HTMLDetailsElement).open = false;
  const file = await attempt("export", { format });
  if (!file) return;
  const href = URL.createObjectURL(new Blob([file.text], { type: "application/octet-stream" }));
  make("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function start() {
  document.body.classList.toggle("fixed", fixedView !== null);
  document.addEventListener("redraw", draw);
  startGraph();
  startSidebar();
  startEditor();
  part("stop").onclick = () => attempt(current?.phase === "inferring" ? "cancel" : "pause");
  part("check-all").onclick = () => attempt("check-all");
  part("infer-all").onclick = () => attempt("infer");
  part("undo").onclick = () => attempt("undo");
  for (const choice of part("export").querySelectorAll("button")) choice.onclick = () => download(choice.dataset.format ?? "");
  document.onkeydown = (event) => {
    if (event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement) return;
    if (event.key === "z" && (event.ctrlKey || event.metaKey) && !fixedView) part("undo").click();
  };
  const address = new URLSearchParams(location.hash.slice(1));
  if (address.has("lemma")) state.selected = { lemma: address.get("lemma") ?? "", action: address.get("action") ?? "" };
  if (fixedView) draw();
  else followServer();
}

start();
