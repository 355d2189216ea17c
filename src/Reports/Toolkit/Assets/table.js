// A table draws only the rows in view. They stay in place while an empty spacer scrolls behind them.

const ROW_PIXELS = 30;
const [MIN_TEXT_PIXELS, LONG_TEXT_PIXELS] = [120, 170];
// Browsers cap the height of an element.
const MAX_SPACER_PIXELS = 8e6;

function cellContent(column, row) {
  const text = cellText(column, row);
  let parts = [text];
  if (column.kind === "formula") {
    parts = text.split(/(?<=[A-Za-z\])])(\d+)/).map((part, index) => (index % 2 ? make("sub", {}, part) : part));
  } else if (column.kind === "probability" && text) {
    const bar = make("i", { className: "bar" });
    bar.style.setProperty("--share", column.numbers[row]);
    parts = [bar, text];
  }
  if (!(column.links?.rows[row] >= 0)) return parts;
  const onclick = (event) => {
    event.preventDefault();
    event.stopPropagation();
    followLink(column.links, row);
  };
  return [make("a", { href: `#${column.links.table}`, onclick }, ...parts)];
}

/** Widths are fixed from the data, so that they do not shift as rows scroll by. */
function columnPixels(column, rowCount) {
  const step = Math.ceil(rowCount / 300);
  let longest = 0;
  for (let row = 0; row < rowCount; row += step) longest = Math.max(longest, cellText(column, row).length);
  const content = Math.min(longest, 34) * 7.8 + (column.kind === "probability" ? 46 : column.texts ? 10 : 0);
  return Math.ceil(Math.max(content, column.name.length * 7)) + 18;
}

function rowFacts(columns, row) {
  const pairs = columns.filter((column) => cellText(column, row));
  const pair = (column) => [make("dt", { title: column.help ?? "" }, column.name), make("dd", {}, ...cellContent(column, row))];
  return make("dl", { className: "facts" }, ...pairs.flatMap(pair));
}

class TableWidget {
  constructor(element, data) {
    Object.assign(this, { element, data, owned: [], rows: [], selected: -1, order: null });
    this.columns = data.columns.filter((column) => !column.isDetail);
    this.details = element.querySelector(":scope > .details");
    this.isNested = element.parentElement.closest(".details") !== null;
    this.addTools();
    this.addGrid();
    this.details?.prepend((this.summary = make("div", { className: "summary" })));
    if (!data.owners) this.show();
  }

  addTools() {
    const { title, columns, filters, rowCount, visibleRows, owners } = this.data;
    const example = columns.find((column) => column.numbers)?.name.toLowerCase().match(/[a-z/]+/)?.[0] ?? "value";
    this.search = make("input", {
      type: "search",
      placeholder: "Search",
      ariaLabel: `Search ${title}`,
      title: `Every word must match. A number finds values that start with it, and ${example}>0.5 compares a column.`,
      oninput: () => this.refresh(),
    });
    for (const filter of filters) {
      filter.kept = new Set(filter.rows);
      filter.button = button(filter.name, "Keep only these rows", () => {
        filter.isOn = !filter.isOn;
        // Filters that share no row are alternatives.
        for (const other of filters) other.isOn &&= other === filter || other.rows.some((row) => filter.kept.has(row));
        this.refresh();
      });
    }
    this.count = make("span", { className: "count", role: "status" });
    const download = button("CSV", "Save the rows that are listed", () =>
      save(title, "csv", URL.createObjectURL(new Blob([rowsAsCsv(columns, this.rows)], { type: "text/csv" }))),
    );
    if (owners) return;
    const useful = filters.filter(({ rows }) => rows.length > 0 && rows.length < rowCount);
    const isLong = rowCount > visibleRows;
    const tools = [this.count, ...useful.map((filter) => filter.button), isLong ? this.search : null, download];
    this.element.querySelector("header").append(make("div", { className: "tools" }, ...tools));
  }

  addGrid() {
    const widths = this.columns.map((column) => columnPixels(column, this.data.rowCount));
    const total = widths.reduce((sum, width) => sum + width, 0);
    // Columns of long text take what the others leave, so that a number is never cut short.
    const isLong = widths.map((width, index) => this.columns[index].kind === "text" && width > LONG_TEXT_PIXELS);
    const least = widths.reduce((sum, width, index) => sum + (isLong[index] ? MIN_TEXT_PIXELS : width), 0);
    this.headings = this.columns.map((column, index) => {
      const heading = make("th", { className: column.kind, scope: "col" }, button(column.name, column.help ?? "", () => this.sort(column)));
      if (!isLong[index]) heading.style.width = isLong.includes(true) ? `${widths[index]}px` : `${(100 * widths[index]) / total}%`;
      return heading;
    });
    this.body = make("tbody");
    const table = make("table", {}, make("thead", {}, make("tr", {}, ...this.headings)), this.body);
    table.style.minWidth = `${least}px`;
    this.spacer = make("div");
    this.scroller = make("div", { className: "scroller", tabIndex: 0, onscroll: () => this.draw() }, table, this.spacer);
    this.scroller.onkeydown = (event) => this.step(event);
    this.empty = make("p", { className: "empty" });
    this.element.querySelector("script").after(this.scroller, this.empty);
  }

  show(owner) {
    this.owned = ownedBy(owner, this.data.owners, this.data.rowCount);
    this.refresh();
  }

  sort(column) {
    const first = column.kind === "probability" || column.kind === "magnitude" ? -1 : 1;
    if (this.order?.column !== column) this.order = { column, direction: first };
    else this.order = this.order.direction === first ? { column, direction: -first } : null;
    this.headings.forEach((heading, index) => {
      heading.ariaSort = this.columns[index] !== this.order?.column ? null : this.order.direction > 0 ? "ascending" : "descending";
    });
    this.refresh();
  }

  refresh() {
    const { filters, visibleRows, whenEmpty } = this.data;
    filters.forEach((filter) => (filter.button.ariaPressed = Boolean(filter.isOn)));
    const kept = this.owned.filter((row) => filters.every((filter) => !filter.isOn || filter.kept.has(row)));
    this.rows = searchRows(this.data, kept, this.search.value);
    if (this.order) this.rows = sortRows(this.rows, this.order.column, this.order.direction);

    const [count, all] = [this.rows.length, this.owned.length];
    this.count.textContent = `${count < all ? `${counted(count)} of ` : ""}${counted(all)} ${all === 1 ? "row" : "rows"}`;
    this.empty.textContent = count ? "" : all ? "No row matches." : whenEmpty;
    this.scroller.hidden = all === 0;
    this.hiddenRows = Math.max(0, count - visibleRows);
    this.scrollPixels = Math.min(this.hiddenRows * ROW_PIXELS, MAX_SPACER_PIXELS);
    this.spacer.style.height = `${this.scrollPixels}px`;
    const scrollbarPixels = this.scroller.offsetHeight - this.scroller.clientHeight;
    this.scroller.style.height = `${(Math.min(count, visibleRows) + 1) * ROW_PIXELS + 1 + scrollbarPixels}px`;
    this.scroller.scrollTop = 0;
    this.select(!this.details || this.rows.includes(this.selected) ? this.selected : (this.rows[0] ?? -1));
  }

  get firstInView() {
    return this.hiddenRows && Math.min(this.hiddenRows, Math.round((this.scroller.scrollTop / this.scrollPixels) * this.hiddenRows));
  }

  draw() {
    const first = this.firstInView;
    const line = (row) => {
      const cell = (column) => make("td", { className: column.kind, title: cellText(column, row) }, ...cellContent(column, row));
      return make("tr", { ariaSelected: row === this.selected, onclick: () => this.select(row) }, ...this.columns.map(cell));
    };
    this.body.replaceChildren(...this.rows.slice(first, first + this.data.visibleRows).map(line));
  }

  select(row) {
    this.selected = row;
    this.draw();
    if (!this.details) return;
    this.details.hidden = row < 0;
    if (row < 0) return;
    const [name, ...others] = this.data.columns;
    const heading = /^\d+$/.test(cellText(name, row)) ? `${name.name} ${cellText(name, row)}` : cellText(name, row);
    const facts = rowFacts(others.filter((column) => column.isDetail), row);
    this.summary.replaceChildren(...(this.isNested ? [] : [make("h3", {}, heading), facts]));
    widgetsIn(this.details).forEach((element) => widgetOf(element).show?.(row));
  }

  step(event) {
    const page = this.data.visibleRows;
    const move = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity }[event.key];
    if (!move || !this.rows.length) return;
    event.preventDefault();
    this.reveal(Math.max(0, Math.min(this.rows.length - 1, this.rows.indexOf(this.selected) + move)));
  }

  reveal(place) {
    const first = Math.min(place, Math.max(this.firstInView, place - this.data.visibleRows + 1));
    this.scroller.scrollTop = this.hiddenRows && (first / this.hiddenRows) * this.scrollPixels;
    this.select(this.rows[place]);
  }

  /** Where a link leads. The browser's Back returns to the link. */
  open(row) {
    if (!this.rows.includes(row)) {
      this.search.value = "";
      this.data.filters.forEach((filter) => (filter.isOn &&= filter.kept.has(row)));
      this.refresh();
    }
    this.reveal(this.rows.indexOf(row));
    makeTablesAbove(this.element);
    location.hash = this.element.id;
    this.element.scrollIntoView();
    this.scroller.focus({ preventScroll: true });
  }

  /** What a tooltip says of a row. */
  describe(row) {
    return rowFacts(this.columns, row);
  }
}

widgetMakers.table = (element, data) => new TableWidget(element, data);

