// What plots and graphs share: colours, legend, tooltip, buttons and resizing.

/** In the order of the C# enum Tone, whose first member means "the next of the palette". */
const TONES = [null, "blue", "orange", "green", "purple", "red", "grey", "ink"];
const PALETTE = ["blue", "orange", "green", "purple", "red", "teal", "olive", "pink", "brown", "grey"];

const colourOf = (tone, place) => styleValue(`--${TONES[tone] ?? PALETTE[place % PALETTE.length]}`);

const extent = (values) =>
  values.reduce(([least, most], value) => (value === null ? [least, most] : [Math.min(least, value), Math.max(most, value)]), [Infinity, -Infinity]);

function commonOptions(legendNames) {
  const ink = styleValue("--soft");
  return {
    animation: false,
    textStyle: { fontFamily: styleValue("--font"), color: ink },
    legend: {
      show: legendNames.length > 1,
      data: legendNames,
      type: "scroll",
      top: 0,
      left: 0,
      itemWidth: 14,
      itemHeight: 9,
      textStyle: { color: ink },
    },
    tooltip: {
      confine: true,
      transitionDuration: 0,
      backgroundColor: styleValue("--card"),
      borderColor: styleValue("--rule"),
      textStyle: { color: styleValue("--ink"), fontSize: 12 },
    },
  };
}

/** ECharts reads a string as HTML, so a tooltip is always an element. */
function tooltip(heading, ...lines) {
  const present = lines.filter(Boolean).map((line) => make("div", {}, line));
  return make("div", { className: "tip" }, heading ? make("b", {}, heading) : null, ...present);
}

/** Gives a figure its chart. The caller's draw sets the options, and is called again to undo a zoom. */
function attachChart(figure, draw, hint) {
  const canvas = figure.querySelector(".canvas");
  const chart = echarts.init(canvas);
  const picture = () => chart.getDataURL({ pixelRatio: 3, backgroundColor: styleValue("--card") });
  const tools = [button("Reset", hint, draw), button("PNG", "Save the picture", () => save(canvas.ariaLabel, "png", picture()))];
  figure.querySelector("header").append(make("div", { className: "tools" }, ...tools));
  chart.getZr().on("dblclick", () => setTimeout(draw));
  new ResizeObserver(() => canvas.clientWidth && canvas.clientWidth !== chart.getWidth() && chart.resize()).observe(canvas);
  return chart;
}

