// Turns a Plot's data into ECharts options.

// From this many points on, a series is drawn as one shape, and its points lose their own sizes.
const MANY_POINTS = 8000;

/** A series' marks as [x, y, index], with null for what its axes cannot show. */
function marksOf(plot, series, owner) {
  const onAxis = (axis, value) => (Number.isFinite(value) && !(axis.isLog && value <= 0) ? value : null);
  const isSideways = series.kind === "bars" && plot.y.categories;
  const [xs, ys] = isSideways ? [series.y, series.x] : [series.x, series.y];
  return ownedBy(owner, series.owners, xs.length).map((index) => [onAxis(plot.x, xs[index]), onAxis(plot.y, ys[index]), index]);
}

const isWhole = ([x, y]) => x !== null && y !== null;

/** A series of free shapes. Each item lists its corners as x, y, x, y, ..., all of which count towards the axes' limits. */
function shapes(items, shapeOf) {
  const renderItem = (_, api) => shapeOf(api.coord([api.value(0), api.value(1)]), api.coord([api.value(2), api.value(3)]));
  return { type: "custom", clip: true, data: items, encode: { x: [0, 2], y: [1, 3] }, renderItem };
}

function lineLayer({ series, marks, colour }) {
  const lineStyle = { width: marks.length > 200 ? 1.25 : 2, color: colour, type: series.isDashed ? "dashed" : "solid" };
  const step = series.kind === "steps" && "end";
  return { type: "line", data: marks, step, lineStyle, symbol: "circle", symbolSize: 5, showSymbol: !step && marks.length <= 16, z: 4 };
}

const markLayers = {
  line: lineLayer,
  steps: lineLayer,
  points: ({ series, marks, colour, pointCount }) => ({
    type: "scatter",
    data: marks.filter(isWhole),
    large: true,
    largeThreshold: MANY_POINTS,
    progressive: 0,
    symbolSize:
      series.sizes && pointCount < MANY_POINTS ? (mark) => series.sizes[mark[2]] : Math.max(2, Math.min(8, 12 - 2.2 * Math.log10(pointCount))),
    itemStyle: { color: colour, opacity: pointCount > 300 ? 0.65 : 0.9 },
    cursor: series.links ? "pointer" : "default",
  }),
  bars: ({ plot, marks }) => ({ type: "bar", data: marks, stack: plot.isStacked ? "all" : null, barMaxWidth: 42, barGap: "8%", barCategoryGap: "25%" }),
  sticks: ({ marks, colour, floor }) => {
    const stick = ([x, y], [, bottom]) => ({ type: "rect", shape: { x: x - 1.5, y, width: 3, height: bottom - y }, style: { fill: colour } });
    return shapes(marks.filter(isWhole).map(([x, y, index]) => [x, y, x, floor, index]), stick);
  },
  histogram: ({ plot, marks, colour }) => {
    const floor = plot.y.isLog ? 0.5 : 0;
    const bins = marks.slice(0, -1).map(([x, count, index], bin) => [x, count ?? floor, marks[bin + 1][0], floor, index]);
    const style = { fill: colour, opacity: plot.series.length > 1 ? 0.6 : 0.9 };
    return shapes(bins, ([x, y], [right, bottom]) => ({
      type: "rect",
      shape: { x: x + 0.5, y, width: Math.max(1, right - x - 1), height: bottom - y },
      style,
    }));
  },
};

/** The labels at the tips of sticks. Where two would overlap, the taller stick keeps its own. */
function tipLabelLayer({ series, marks }) {
  const tips = marks.filter(isWhole).sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
  const formatter = ({ value }) => textAt(series.labels, value[2]);
  return {
    type: "scatter",
    data: tips,
    symbolSize: 2,
    label: { show: true, position: "right", distance: 6, color: styleValue("--soft"), opacity: 1, fontSize: 11, formatter },
    labelLayout: { hideOverlap: true },
  };
}

/** A band around a line, or error bars on anything else. */
function intervalLayer({ plot, series, marks, colour, shift }) {
  const isSideways = series.kind === "bars" && plot.y.categories;
  const isShown = (value) => Number.isFinite(value) && !((isSideways ? plot.x : plot.y).isLog && value <= 0);
  const spans = marks
    .filter((mark) => isWhole(mark) && isShown(series.low[mark[2]]) && isShown(series.high[mark[2]]))
    .map(([x, y, at]) => (isSideways ? [series.low[at], y, series.high[at], y] : [x, series.low[at], x, series.high[at]]));
  if (series.kind === "line" || series.kind === "steps") {
    const outline = [...spans.map(([x, low]) => [x, low]), ...spans.map(([x, , , high]) => [x, high]).reverse()];
    const renderItem = ({ dataIndexInside }, api) =>
      dataIndexInside ? null : { type: "polygon", shape: { points: outline.map((at) => api.coord(at)) }, style: { fill: colour, opacity: 0.16 } };
    return { ...shapes(spans), renderItem, z: 3 };
  }
  const renderItem = (_, api) => {
    const offset = series.kind === "bars" ? shift(api) : 0;
    const [[x1, y1], [x2, y2]] = [0, 2].map((at) => api.coord([api.value(at), api.value(at + 1)]));
    const shape = isSideways ? { x1, x2, y1: y1 - offset, y2: y2 - offset } : { x1: x1 + offset, x2: x2 + offset, y1, y2 };
    return { type: "line", shape, style: { stroke: series.kind === "bars" ? styleValue("--ink") : colour, lineWidth: 1.25 } };
  };
  return { ...shapes(spans), renderItem, z: 5 };
}

function guideLayers(plot, drawn) {
  const lineStyle = { color: styleValue("--soft"), type: "dashed", width: 1 };
  const point = ({ kind, value }) => (kind === "x" ? [value, null] : [null, value]);
  const straight = plot.guides.filter((guide) => guide.kind !== "diagonal");
  const data = straight.map(({ kind, value, label }) => ({ [`${kind}Axis`]: value, label: { formatter: () => label } }));
  const label = { position: "insideEndTop", color: styleValue("--soft"), fontSize: 11 };
  // The guides' own points are never drawn, but make the axes reach them.
  const layers = [{ type: "scatter", silent: true, data: straight.map(point), markLine: { symbol: "none", precision: 12, silent: true, lineStyle, label, data } }];
  for (const guide of plot.guides.filter(({ kind }) => kind === "diagonal")) {
    const [least, most] = extent(drawn.flatMap(({ marks }) => marks.flatMap(([x, y]) => [x, y])).concat(plot.x.limits));
    const endLabel = { ...label, show: true, align: "right", distance: -12, formatter: () => guide.label };
    layers.push({ type: "line", silent: true, showSymbol: false, lineStyle, endLabel, data: [[least, least], [most, most]] });
  }
  return layers;
}

/** Where sticks stand: on a logarithmic axis, at a power of ten below every mark. */
function stickFloor(axis, drawn) {
  if (!axis.isLog) return 0;
  const [least] = extent(drawn.flatMap(({ marks }) => marks.map(([, y]) => y)));
  return axis.limits[0] ?? 10 ** Math.floor(Math.log10(least / 1.5));
}

function axisOptions(axis, isX, drawn, widthPixels) {
  const [soft, rule] = [styleValue("--soft"), styleValue("--rule")];
  const common = {
    name: axis.label,
    nameLocation: "middle",
    nameGap: isX ? 26 : 36,
    nameTextStyle: { color: soft },
    axisLine: { show: true, onZero: false, lineStyle: { color: styleValue("--grey") } },
    axisTick: { show: !axis.categories },
    splitLine: { show: !axis.categories, lineStyle: { color: rule, opacity: 0.6 } },
  };
  if (axis.categories) {
    const data = axis.categories.codes.map((code) => axis.categories.distinct[code]);
    const slotPixels = (widthPixels - 90) / data.length;
    const isTilted = isX && data.some((name) => name.length * 7 > slotPixels);
    const interval = (isX ? slotPixels < 16 : data.length > 40) ? "auto" : 0;
    const axisLabel = { color: soft, interval, rotate: isTilted ? 45 : 0, width: isTilted ? 90 : 190, overflow: "truncate" };
    return { ...common, type: "category", data, inverse: !isX, axisLabel };
  }
  const has = (...kinds) => drawn.some(({ series }) => kinds.includes(series.kind));
  const [min, max] = axis.limits;
  const options = {
    ...common,
    type: axis.isLog ? "log" : "value",
    min,
    max,
    scale: !(has("bars") || (!isX && has("histogram", "sticks"))),
    splitNumber: isX ? 5 : 4,
    axisLabel: { color: soft, hideOverlap: true, formatter: (value) => significant(value, 7) },
  };
  if (axis.isLog && max === null && !has("sticks", "histogram", "bars")) {
    // Powers of ten would leave a short range with two ticks and little of the plot.
    const [least, most] = extent(drawn.flatMap(({ marks }) => marks.map((mark) => mark[isX ? 0 : 1])));
    if (least >= 0.5 && most < 100 * least && most < 1e5) options.logBase = 2;
  }
  if (axis.isLog && max !== null) options.axisLabel.showMaxLabel = Number.isInteger(Math.log10(max));
  if (has("sticks") && axis.isLog && !isX) options.min = stickFloor(axis, drawn);
  if (has("sticks") && !axis.isLog) options.boundaryGap = isX ? ["4%", "16%"] : [drawn.some(({ marks }) => marks.some(([, y]) => y < 0)) ? "6%" : 0, "6%"];
  if (!isX && has("histogram")) options.minInterval = 1;
  return options;
}

function describeMark(plot, series, value) {
  const index = value.at(-1);
  if (series.links?.rows[index] >= 0) return tooltip(series.labels && textAt(series.labels, index), linkedTable(series.links).describe(series.links.rows[index]));
  const reading = (axis, at) => (axis.categories ? textAt(axis.categories, at) : `${axis.label}: ${significant(at, 7)}`);
  if (series.kind === "histogram") return tooltip(series.name, `${significant(value[0], 4)} to ${significant(value[2], 4)}`, reading(plot.y, series.y[index]));
  const interval = series.low && series.high && [series.low, series.high].map((ends) => significant(numberAt(ends, index), 4)).join(" to ");
  return tooltip(series.name, series.labels && textAt(series.labels, index), reading(plot.x, value[0]), reading(plot.y, value[1]), interval);
}

/** A tooltip for the mark, or on a plot of curves the marks, under the pointer. */
function describePointed(plot, sources) {
  const describe = ({ seriesIndex, value }) => sources[seriesIndex] && isWhole(value) && describeMark(plot, sources[seriesIndex], value);
  return (pointed) => tooltip(null, ...[pointed].flat().slice(0, 6).map(describe));
}

function plotOptions(plot, owner, widthPixels) {
  const names = [...new Set(plot.series.map((series) => series.name))];
  const drawn = plot.series
    .map((series) => ({ plot, series, marks: marksOf(plot, series, owner), colour: colourOf(series.tone, names.indexOf(series.name)) }))
    .filter(({ marks }) => marks.some(isWhole));
  const pointCount = drawn.reduce((sum, { series, marks }) => sum + (series.kind === "points" ? marks.length : 0), 0);
  const bars = drawn.filter(({ series }) => series.kind === "bars");
  const layers = drawn.flatMap((one) => {
    const { series, colour } = one;
    const shift = (api) => (plot.isStacked ? 0 : api.barLayout({ count: bars.length, barMaxWidth: 42, barGap: "8%", barCategoryGap: "25%" })[bars.indexOf(one)].offsetCenter);
    const named = { name: series.name, itemStyle: { color: colour }, source: series };
    const marks = { ...named, ...markLayers[series.kind]({ ...one, pointCount, floor: stickFloor(plot.y, drawn) }) };
    if (series.kind === "sticks" && series.labels) return [marks, { ...named, ...tipLabelLayer(one) }];
    return series.low && series.high ? [marks, { ...named, ...intervalLayer({ ...one, shift }), silent: true, tooltip: { show: false } }] : [marks];
  });

  const legendNames = names.filter((name) => name && drawn.some(({ series }) => series.name === name));
  const options = commonOptions(legendNames);
  const isCurves = drawn.every(({ series }) => series.kind === "line" || series.kind === "steps");
  options.tooltip.trigger = isCurves ? "axis" : "item";
  const zooms = { xAxisIndex: plot.x.categories ? false : 0, yAxisIndex: plot.y.categories ? false : 0, filterMode: "none" };
  const empty = { type: "text", left: "center", top: "middle", style: { text: "Nothing to plot", fill: styleValue("--soft") } };
  return {
    ...options,
    grid: { left: 8, right: 16, top: legendNames.length > 1 ? 34 : 14, bottom: 4, outerBoundsMode: "same", outerBoundsContain: "all" },
    xAxis: { ...axisOptions(plot.x, true, drawn, widthPixels), show: drawn.length > 0 },
    yAxis: { ...axisOptions(plot.y, false, drawn), show: drawn.length > 0 },
    // Dragging a box zooms. ECharts offers that only through its toolbox, which is kept out of sight.
    toolbox: { top: -100, feature: { dataZoom: zooms } },
    graphic: drawn.length ? [] : [empty],
    series: drawn.length ? [...layers, ...guideLayers(plot, drawn)] : [],
  };
}

widgetMakers.plot = (figure, plot) => {
  let owner, layers;
  const draw = () => {
    const options = plotOptions(plot, owner, chart.getWidth());
    layers = options.series.map((layer) => layer.source);
    options.series.forEach((layer) => delete layer.source);
    options.tooltip.formatter = describePointed(plot, layers);
    chart.setOption(options, { notMerge: true });
    chart.dispatchAction({ type: "takeGlobalCursor", key: "dataZoomSelect", dataZoomSelectActive: true });
  };
  const chart = attachChart(figure, draw, "Drag a box to zoom in; reset, or double-click, to see everything");
  chart.on("click", ({ seriesIndex, value }) => layers[seriesIndex] && followLink(layers[seriesIndex].links, value.at(-1)));
  const isOwned = plot.series.some((series) => series.owners);
  if (!isOwned) draw();
  return {
    show(row) {
      owner = plot.ownerOfRow?.[row] ?? row;
      if (isOwned) draw();
    },
  };
};

