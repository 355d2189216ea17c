// A table's data: how cells read, and which rows a search and a sort leave, in what order.

const naturalOrder = new Intl.Collator("en", { numeric: true }).compare;

function cellText(column, row) {
  if (column.texts) return textAt(column.texts, row);
  const value = numberAt(column.numbers, row);
  if (column.kind === "magnitude" && value >= 1e4 && value < Infinity) return value.toExponential(2).replace("e+", "e");
  if (column.kind === "magnitude" || !Number.isFinite(value)) return significant(value, 3);
  return value.toFixed(column.kind === "probability" ? 3 : column.decimals).replace(/^-(?=[0.]+$)/, "");
}

/** A number also finds the values that round to it or start with it: 181.07 finds 181.0707, and 181.071 does too. */
function markMatches(column, word, found) {
  if (column.texts) {
    column.lowered ??= column.texts.distinct.map((text) => text.toLowerCase());
    const matches = column.lowered.map((text) => text.includes(word));
    column.texts.codes.forEach((code, row) => (found[row] ||= matches[code]));
  } else if (column.kind === "number" && column.decimals > 0 && /^\d+\.?\d*$/.test(word)) {
    const step = 10 ** -(word.split(".")[1]?.length ?? 0);
    const [from, to] = [Number(word) - step / 2, Number(word) + step];
    column.numbers.forEach((value, row) => (found[row] ||= value !== null && value >= from && value < to));
  }
}

/** Reads a word such as "rt>300", in which a numeric column is named by its first letters. */
function comparison(columns, word) {
  const [, name, sign, bound] = word.match(/^([^<>]+)([<>]=?)(.+)$/) ?? [];
  const letters = (text) => text.toLowerCase().replace(/[^a-z0-9]/g, "");
  const column = name && columns.find((candidate) => candidate.numbers && letters(candidate.name).startsWith(letters(name)));
  const limit = Number(bound);
  if (!column || Number.isNaN(limit)) return null;
  return (row) => {
    const value = numberAt(column.numbers, row);
    return (sign[0] === "<" ? value < limit : value > limit) || (sign.length > 1 && value === limit);
  };
}

function searchRows({ columns, rowCount }, rows, query) {
  const words = query.toLowerCase().replace(/\s*([<>]=?)\s*(?=[-.\d])/g, "$1").match(/\S+/g) ?? [];
  return words.reduce((left, word) => {
    const compares = comparison(columns, word);
    if (compares) return left.filter(compares);
    const found = new Uint8Array(rowCount);
    columns.forEach((column) => markMatches(column, word, found));
    return left.filter((row) => found[row]);
  }, rows);
}

function sortKeys({ texts, numbers }) {
  if (numbers) return Float64Array.from(numbers, (value) => value ?? NaN);
  const ranks = new Float64Array(texts.distinct.length);
  range(ranks.length)
    .sort((a, b) => naturalOrder(texts.distinct[a], texts.distinct[b]))
    .forEach((code, rank) => (ranks[code] = texts.distinct[code] ? rank : NaN));
  return Float64Array.from(texts.codes, (code) => ranks[code]);
}

/** Blanks come last in either direction. */
function sortRows(rows, column, direction) {
  const keys = (column.keys ??= sortKeys(column));
  const filled = rows.filter((row) => !Number.isNaN(keys[row])).sort((a, b) => direction * (keys[a] - keys[b]) || a - b);
  return filled.concat(rows.filter((row) => Number.isNaN(keys[row])));
}

/** As in the result tables, text that a spreadsheet would run gets a leading apostrophe. */
function rowsAsCsv(columns, rows) {
  const quoted = (text) => `"${(/^[=+\-@\t\r]/.test(text) && Number.isNaN(Number(text)) ? "'" : "") + text.replaceAll('"', '""')}"`;
  const cell = (column, row) => (column.texts ? quoted(textAt(column.texts, row)) : (column.numbers[row] ?? ""));
  const lines = [columns.map((column) => quoted(column.name)), ...rows.map((row) => columns.map((column) => cell(column, row)))];
  return `\ufeff${lines.map((cells) => cells.join(",")).join("\n")}\n`;
}

