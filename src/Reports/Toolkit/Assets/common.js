// What every widget uses. Text reaches the page only as text nodes: no script here sets innerHTML.

/** For each data-widget name, a function from the element and its JSON to an object that may have show(owner). */
const widgetMakers = {};
const mountedWidgets = new Map();

/** Widgets are made when first needed, so a long page opens as fast as a short one. */
function widgetOf(element) {
  if (!mountedWidgets.has(element)) {
    const json = element.querySelector(":scope > script");
    mountedWidgets.set(element, widgetMakers[element.dataset.widget](element, json && JSON.parse(json.textContent)));
  }
  return mountedWidgets.get(element);
}

/** The widgets in a part of the page, without those that another widget there looks after. */
function widgetsIn(part) {
  const owner = part.closest("[data-widget]");
  return [...part.querySelectorAll("[data-widget]")].filter((element) => element.parentElement.closest("[data-widget]") === owner);
}

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child != null));
  return element;
}

const button = (text, title, onclick) => make("button", { type: "button", title, onclick }, text);
const range = (count) => Array.from({ length: count }, (_, index) => index);
const textAt = (texts, index) => texts.distinct[texts.codes[index]];
const numberAt = (numbers, index) => Number(numbers[index] ?? NaN);
const counted = (count) => count.toLocaleString("en-US");
const styleValue = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

/** The indices that belong to the selected row of the table around a widget: all of them, where it has no owners. */
const ownedBy = (owner, owners, count) => (owners ? range(count).filter((index) => owners[index] === owner) : range(count));

function significant(value, digits) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "" : value > 0 ? "∞" : "-∞";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size >= 1e5 || (size < 1e-3 && size > 0) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

function save(title, extension, href) {
  make("a", { href, download: `${title.toLowerCase().replace(/[^a-z0-9]+/g, "-") || "ionweave"}.${extension}` }).click();
}

const linkedTable = (links) => widgetOf(document.getElementById(links.table));

function followLink(links, index) {
  if (links && links.rows[index] >= 0) linkedTable(links).open(links.rows[index]);
}

