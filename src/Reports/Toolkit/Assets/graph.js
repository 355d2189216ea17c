// Turns a Graph's data into ECharts options.

function graphOptions(graph) {
  const groups = graph.groups.distinct;
  const count = graph.weights.length;
  const tones = TONES.map((_, tone) => colourOf(tone, 0));
  const nodes = range(count).map((node) => ({
    id: String(node),
    category: graph.groups.codes[node],
    symbolSize: (count > 100 ? 5 : 8) + (count > 100 ? 9 : 14) * graph.weights[node],
  }));
  const edges = graph.from.map((from, edge) => ({
    source: String(from),
    target: String(graph.to[edge]),
    value: edge,
    lineStyle: { width: 0.6 + 2 * graph.edgeWeights[edge], color: tones[graph.edgeTones[edge]] },
  }));
  const label = (node) => textAt(graph.labels, node);
  const shortLabel = ({ data }) => label(data.id).replace(/^(.{23}).{2,}$/su, "$1…");
  const edgeLabel = ({ data }) => textAt(graph.edgeLabels, data.value);
  const options = commonOptions(groups.filter(Boolean));
  options.tooltip.formatter = ({ dataType, data }) =>
    dataType === "edge"
      ? tooltip(edgeLabel({ data }), `${label(data.source)} – ${label(data.target)}`)
      : tooltip(label(data.id), textAt(graph.notes, data.id), graph.links?.rows[data.id] >= 0 && linkedTable(graph.links).describe(graph.links.rows[data.id]));
  const series = {
    type: "graph",
    layout: "force",
    force: { initLayout: "circular", layoutAnimation: false, repulsion: 9000 / (count + 20), edgeLength: 400 / Math.sqrt(count + 10), gravity: 0.14 },
    roam: true,
    nodeScaleRatio: 0.3,
    data: nodes,
    edges,
    categories: groups.map((name, place) => ({ name, itemStyle: { color: colourOf(0, place) } })),
    label: { show: true, position: "right", color: styleValue("--ink"), textBorderColor: styleValue("--card"), textBorderWidth: 2, fontSize: 11, formatter: shortLabel },
    labelLayout: { hideOverlap: true },
    lineStyle: { opacity: 0.7 },
    edgeLabel: { color: styleValue("--soft"), fontSize: 10, formatter: edgeLabel },
    emphasis: { focus: "adjacency", edgeLabel: { show: true } },
  };
  return { ...options, series: [series] };
}

/** Forces make a round layout of any size. This pins the nodes where they came to rest, stretched to fill the figure. */
function fitted(options, chart) {
  const [series] = options.series;
  const laidOut = chart.getModel().getSeriesByIndex(0).getData();
  const places = series.data.map((_, node) => laidOut.getItemLayout(node));
  const margins = { left: 20, right: 140, top: 44, bottom: 16 };
  const room = [chart.getWidth() - margins.left - margins.right, chart.getHeight() - margins.top - margins.bottom];
  const [x, y] = room.map((pixels, axis) => {
    const [least, most] = extent(places.map((place) => place[axis]));
    return places.map((place) => (pixels * (place[axis] - least)) / (most - least || 1));
  });
  const data = series.data.map((item, node) => ({ ...item, x: x[node], y: y[node] }));
  return { ...options, series: [{ ...series, ...margins, layout: "none", data }] };
}

widgetMakers.graph = (figure, graph) => {
  const draw = () => {
    chart.setOption(graphOptions(graph), { notMerge: true });
    if (graph.weights.length > 2) chart.setOption(fitted(graphOptions(graph), chart), { notMerge: true });
  };
  const chart = attachChart(figure, draw, "Hold Ctrl and scroll to zoom, and drag to move; reset, or double-click, to see everything");
  chart.on("click", ({ dataType, data }) => dataType === "node" && followLink(graph.links, data.id));
  // The bare wheel belongs to the page.
  figure.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true, passive: true });
  figure.addEventListener("mousewheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true, passive: true });
  draw();
  return {};
};

