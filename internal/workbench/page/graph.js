import { isStale, part } from "./dom.js";
import { lemmaMatches, matches, sameKey, select, state } from "./store.js";

const canvas = part("canvas");
/** The camera shows the whole graph until the user moves it. */
const camera = { x: 0, y: 0, scale: 1, moved: false };
/** Below this scale names cannot be read, so a selection is shown closer. */
const legibleScale = 0.7;

function applyCamera() {
  canvas.querySelector("svg")?.style.setProperty("transform", `translate(${camera.x}px,${camera.y}px) scale(${camera.scale})`);
}

function fit() {
  const box = canvas.querySelector("g")?.getBBox();
  if (!box?.width) return;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  camera.scale = Math.max(0.05, Math.min((width - 24) / box.width, (height - 90) / box.height, 1.25));
  camera.x = width / 2 - (box.x + box.width / 2) * camera.scale;
  camera.y = height / 2 - (box.y + box.height / 2) * camera.scale;
  camera.moved = false;
  applyCamera();
}

/** @param {number} factor */
function zoom(factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) {
  const scale = Math.min(Math.max(camera.scale * factor, 0.05), 4);
  const ratio = scale / camera.scale;
  Object.assign(camera, { x: x - (x - camera.x) * ratio, y: y - (y - camera.y) * ratio, scale, moved: true });
  applyCamera();
}

/** Brings an element into sight, at a size that can be read. @param {SVGGElement} element */
function reveal(element) {
  const [inner, outer] = [element.getBoundingClientRect(), canvas.getBoundingClientRect()];
  const inSight = inner.left >= outer.left && inner.right <= outer.right && inner.top >= outer.top && inner.bottom <= outer.bottom;
  if (inSight && camera.scale >= legibleScale) return;
  const box = element.getBBox();
  camera.scale = Math.max(camera.scale, 0.85);
  // Support lies to the right, so more room is left there.
  camera.x = Math.max(16, outer.width / 3 - (box.width / 2) * camera.scale) - box.x * camera.scale;
  camera.y = outer.height / 2 - (box.y + box.height / 2) * camera.scale;
  camera.moved = true;
  applyCamera();
}

/** @param {SVGElement} element @returns {Key} */
const keyOf = (element) => ({ lemma: element.dataset.lemma ?? "", action: element.dataset.action ?? "" });

export function startGraph() {
  let travelled = 0;
  canvas.onpointerdown = () => (travelled = 0);
  canvas.onpointermove = (event) => {
    if (event.buttons !== 1) return;
    travelled += Math.abs(event.movementX) + Math.abs(event.movementY);
    if (travelled < 4) return;
    canvas.setPointerCapture(event.pointerId);
    Object.assign(camera, { x: camera.x + event.movementX, y: camera.y + event.movementY, moved: true });
    applyCamera();
  };
  canvas.onclick = (event) => {
    if (travelled >= 4 || !(event.target instanceof Element)) return;
    const node = event.target.closest("[data-lemma]");
    select(node instanceof SVGElement ? keyOf(node) : undefined);
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    const corner = canvas.getBoundingClientRect();
    zoom(Math.exp(-event.deltaY / (event.ctrlKey ? 100 : 500)), event.clientX - corner.left, event.clientY - corner.top);
  };
  part("zoom-in").onclick = () => zoom(1.3);
  part("zoom-out").onclick = () => zoom(1 / 1.3);
  part("fit").onclick = fit;
  new ResizeObserver(() => camera.moved || fit()).observe(canvas);
}

/** The picture comes from the server, which has escaped all text in it. @param {string} text */
function showPicture(text) {
  const svg = document.importNode(new DOMParser().parseFromString(text, "image/svg+xml").documentElement, true);
  svg.querySelector(".paper")?.remove();
  canvas.replaceChildren(svg);
  const legend = svg.querySelector(".legend");
  if (legend instanceof SVGGElement) {
    const box = legend.getBBox();
    const frame = /** @type {Element} */ (svg.cloneNode());
    frame.setAttribute("viewBox", `${box.x - 8} ${box.y - 8} ${box.width + 16} ${box.height + 16}`);
    frame.setAttribute("width", `${box.width + 16}`);
    frame.setAttribute("height", `${box.height + 16}`);
    frame.setAttribute("aria-label", "Legend");
    frame.append(legend);
    part("legend").replaceChildren(frame);
  }
  if (camera.moved) applyCamera();
  else fit();
}

/** @param {View} view */
export function drawGraph(view) {
  if (isStale(canvas, view.svg)) showPicture(view.svg);
  const { selected } = state;
  const found = new Set(view.lemmas.filter(lemmaMatches).map((lemma) => lemma.name));
  /** @type {SVGGElement | undefined} */
  let focus;
  for (const element of canvas.querySelectorAll("g")) {
    const { lemma, action, support } = element.dataset;
    if (lemma === undefined) continue;
    const isChosen = sameKey(keyOf(element), selected);
    if (support !== undefined) {
      const near = isChosen || (selected?.action === "" && [lemma, support].includes(selected.lemma));
      element.classList.toggle("near", near);
      element.classList.toggle("faint", !near && (state.search !== "" || (Boolean(selected?.lemma) && view.lemmas.length > 12)));
      continue;
    }
    element.classList.toggle("chosen", isChosen);
    element.classList.toggle("faint", !found.has(lemma) && !matches(action));
    if (isChosen || (!focus && lemma === selected?.lemma)) focus = element;
  }
  if (isStale(camera, selected, selected && camera.moved && focus?.getBBox().y) && focus) reveal(focus);
}
