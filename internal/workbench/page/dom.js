// Elements are made only here, and a string only ever becomes a text node.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {...Child} children */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no ${id}`);
  return element;
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/** @param {string} label @param {() => unknown} onclick */
export const button = (label, onclick, className = "") => make("button", { type: "button", className, onclick }, label);

/** @param {...Child} children */
export const quiet = (...children) => make("p", { className: "quiet" }, ...children);

/** @param {number} count @param {string} noun */
export const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @type {WeakMap<object, string>} */
const lastInputs = new WeakMap();

/**
 * Reports whether the inputs of an element differ from the last time. One that is left alone keeps its
 * focus, its selection and a click that is under way.
 * @param {object} element @param {...unknown} inputs
 */
export function isStale(element, ...inputs) {
  const text = JSON.stringify(inputs);
  const stale = lastInputs.get(element) !== text;
  lastInputs.set(element, text);
  return stale;
}
