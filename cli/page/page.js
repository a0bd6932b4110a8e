// Shows a card of facts for the mark that is pointed at or has the focus. Text from the program
// enters the page through `textContent` alone.

/**
 * @typedef {object} Tables
 * @property {[text: string, anchor: string | null][]} items
 * @property {number[][]} lists
 * @property {[title: string, list: number][]} facts
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Tables} */
const tables = JSON.parse(byId("facts").textContent ?? "");
const [source, card, graph] = ["source", "card", "graph"].map(byId);
const marks = [.../** @type {NodeListOf<HTMLElement>} */ (source.querySelectorAll("[data-facts]"))];

/** Long enough for the pointer to cross the gap between a mark and its card, in milliseconds. */
const LINGER = 200;

/** The source is one stop for the Tab key: this mark. */
let current = marks.at(0);
/** @type {HTMLElement | undefined} The mark whose card is open. */
let shown;
let timer = 0;

/**
 * @param {Event} event
 * @returns {HTMLElement | undefined}
 */
function markOf({ target }) {
  return target instanceof HTMLElement && "facts" in target.dataset ? target : undefined;
}

/**
 * @param {string} tag
 * @param {HTMLElement} parent
 */
const append = (tag, parent, textContent = "") =>
  parent.appendChild(Object.assign(document.createElement(tag), { textContent }));

/** @param {HTMLElement | undefined} mark */
function show(mark) {
  clearTimeout(timer);
  shown = mark;
  card.replaceChildren();
  for (const fact of mark?.dataset.facts?.match(/\d+/g) ?? []) {
    const [title, list] = tables.facts[Number(fact)];
    append("p", card, title);
    const lines = append("ul", card);
    for (const [text, anchor] of tables.lists[list].map((item) => tables.items[item])) {
      if (anchor === null) append("li", lines, text);
      else append("a", append("li", lines), text).setAttribute("href", `#${anchor}`);
    }
  }
  card.hidden = !card.hasChildNodes();
  place();
}

/** Puts the card under its mark, or over it if there is no room. */
function place() {
  if (!shown) return;
  const { left, top, bottom } = shown.getBoundingClientRect();
  const view = source.getBoundingClientRect();
  const fits = bottom + card.offsetHeight + 8 < innerHeight;
  card.style.visibility = bottom < view.top || top > view.bottom ? "hidden" : "";
  card.style.left = `${Math.max(0, Math.min(left, innerWidth - card.offsetWidth - 4))}px`;
  card.style.top = `${fits ? bottom + 2 : top - card.offsetHeight - 2}px`;
}

/** @param {HTMLElement | undefined} mark */
function showSoon(mark) {
  clearTimeout(timer);
  if (card.hidden) show(mark);
  else if (mark !== shown) timer = window.setTimeout(() => show(mark), LINGER);
}

/**
 * The nearest mark in the next line that has any, going down (1) or up (-1).
 * @param {HTMLElement} mark
 * @param {number} step
 */
function vertical(mark, step) {
  let at = marks.indexOf(mark);
  while (marks[at]?.parentElement === mark.parentElement) at += step;
  const line = marks.filter((other) => other.parentElement === marks[at]?.parentElement);
  /** @param {HTMLElement} other */
  const gap = (other) => Math.abs(other.offsetLeft - mark.offsetLeft);
  return line.sort((a, b) => gap(a) - gap(b)).at(0);
}

/** @type {Record<string, (mark: HTMLElement) => HTMLElement | null | undefined>} */
const moves = {
  ArrowLeft: (mark) => marks[marks.indexOf(mark) - 1],
  ArrowRight: (mark) => marks[marks.indexOf(mark) + 1],
  ArrowUp: (mark) => vertical(mark, -1),
  ArrowDown: (mark) => vertical(mark, 1),
  Home: () => marks.at(0),
  End: () => marks.at(-1),
  Enter: (mark) => {
    show(mark);
    return card.querySelector("a");
  },
};

/** @param {Event} event */
function lightEdges({ target }) {
  const node = target instanceof Element && target.closest("[data-node]")?.getAttribute("data-node");
  for (const edge of graph.querySelectorAll(".lit")) edge.classList.remove("lit");
  for (const edge of graph.querySelectorAll(`[data-ends~="${node}"]`)) edge.classList.add("lit");
}

const focused = () => (document.activeElement === current ? current : undefined);

current?.setAttribute("tabindex", "0");
source.addEventListener("scroll", place);
source.addEventListener("mousemove", (event) => showSoon(markOf(event) ?? focused()));
source.addEventListener("mouseleave", () => showSoon(focused()));
card.addEventListener("mouseenter", () => clearTimeout(timer));
graph.addEventListener("mouseover", lightEdges);
graph.addEventListener("focusin", lightEdges);

document.addEventListener("focusin", (event) => {
  if (card.contains(document.activeElement)) return;
  const mark = markOf(event);
  if (mark) {
    current?.setAttribute("tabindex", "-1");
    current = mark;
    current.setAttribute("tabindex", "0");
  }
  show(mark);
});

document.addEventListener("keydown", (event) => {
  const mark = markOf(event);
  if (event.key === "Escape") {
    current?.focus();
    show(undefined);
  } else if (mark && event.key in moves && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    moves[event.key](mark)?.focus();
  }
});
