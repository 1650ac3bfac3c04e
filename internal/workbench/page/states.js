import { button, make, plural, quiet } from "./dom.js";
import { redraw, state } from "./store.js";

/** Which groups of CTIs are unfolded, and which member of each is shown. */
export const browsing = {
  /** @type {Record<number, boolean>} */
  unfolded: {},
  /** @type {Record<number, number>} */
  shown: {},
};

/** In a table with more rows than this the changes come first, so that they are in sight. */
const longTable = 10;

/** @param {Piece[]} pieces */
const valueOf = (pieces) => pieces.map((piece) => (piece.marked ? make("mark", {}, piece.text) : piece.text));

/** @param {CTI} cti */
function ctiTable(cti) {
  const head = make("tr", {}, ...["", "before", "after"].map((text) => make("th", {}, text)));
  const ordered = cti.rows.length > longTable ? [...cti.rows].sort((a, b) => Number(b.changed) - Number(a.changed)) : cti.rows;
  const rows = ordered.map((row) =>
    make("tr", { className: row.changed ? "changed" : "" },
      make("th", {}, row.name), make("td", {}, ...valueOf(row.before)), make("td", {}, ...valueOf(row.after))));
  return make("table", {}, make("thead", {}, head), make("tbody", {}, ...rows));
}

/** @param {CTI[]} ctis @param {number} group */
function ctiGroup(ctis, group) {
  const members = ctis.flatMap((cti, index) => (cti.group === group ? [{ cti, index }] : []));
  const at = (browsing.shown[group] ?? 0) % members.length;
  const { cti, index } = members[at];
  const changes = new Set(cti.rows.filter((row) => row.changed).map((row) => row.name.split("[")[0]));
  const excluded = state.trial && !state.trial.mistake && !state.trial.trace ? state.trial.excludes : undefined;
  const count = members.filter((member) => excluded?.includes(member.index)).length;
  const turn = (/** @type {number} */ by) => () => {
    browsing.shown[group] = (at + by + members.length) % members.length;
    redraw();
  };
  const details = make("details", { className: "group", open: browsing.unfolded[group] ?? group === 0 },
    make("summary", {}, plural(members.length, "CTI"), changes.size > 0 && ` changing ${[...changes].join(", ")}`,
      excluded && make("b", { className: count === members.length ? "is-proved" : "is-waiting" }, ` · your lemma excludes ${count}`)),
    cti.note && quiet(cti.note),
    ctiTable(cti),
    members.length > 1 && make("div", { className: "buttons" },
      button("‹", turn(-1), "small"), `${at + 1} of ${members.length}`, button("›", turn(1), "small"),
      excluded && make("span", { className: "quiet" }, excluded.includes(index) ? "This one is excluded." : "This one remains.")));
  details.ontoggle = () => (browsing.unfolded[group] = details.open);
  return details;
}

/** @param {CTI[]} ctis */
export const ctiGroups = (ctis) => [...new Set(ctis.map((cti) => cti.group))].map((group) => ctiGroup(ctis, group));

/** Shows the first state whole, and then what each step changes. @param {Step[]} steps */
export function traceList(steps) {
  const item = (/** @type {Step} */ step, /** @type {number} */ index) =>
    make("li", {}, make("b", {}, step.action),
      ...step.rows.filter((row) => index === 0 || row.changed).flatMap((row) => [" ", make("code", {}, `${row.name} = `, ...valueOf(row.after))]));
  return make("ol", { className: "trace", start: 0 }, ...steps.map(item));
}
