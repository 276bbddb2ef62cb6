// Charts of lines with bands. A line is { label, x, y, bands: [[low, high], ...], isHidden }, the widest band first.

/** The most lines that a chart starts with. The legend offers the rest. */
const MOST_LINES = 6;
/** Up to this many values, each gets a dot. */
const MOST_DOTS = 25;

/** Hides all but the lines that score highest. */
function showBest(lines, score) {
  [...lines].sort((one, other) => score(other) - score(one)).forEach((line, at) => (line.isHidden = at >= MOST_LINES));
}

/** Those that show at first get the first colours. */
function handOutPens(lines) {
  [...lines].sort((one, other) => !!one.isHidden - !!other.isHidden).forEach((line, at) => (line.pen ??= pen(at)));
}

/**
 * `chart` is { title, caption, lines, x: { axis, scale?, text }, y: { label, unit, isLog? } } and may have `isStepped`,
 * `isUnjoined`, `remark(x)` for the tip, more `entries` for the legend, and `draw` to add marks.
 */
function showLines(figure, chart) {
  handOutPens(chart.lines);
  const entries = chart.lines.map((line) => {
    const toggle = () => {
      line.isHidden = !line.isHidden;
      showLines(figure, chart);
    };
    return { label: line.label, ...line.pen, isHidden: line.isHidden, toggle: chart.lines.length > 1 && toggle };
  });
  figure.show({
    title: chart.title,
    caption: `${chart.caption}${chart.lines.length > MOST_LINES ? " Click in the legend to show or hide a line." : ""}`,
    legend: { entries: [...entries, ...(chart.entries ?? [])] },
    plot: (width) => linePlot(chart, width),
    probe: (plot, left) => lineTip(chart, plot.posToVal(left, "x")),
  });
}

function linePlot(chart, width) {
  const shown = chart.lines.filter((line) => !line.isHidden);
  const paths = chart.isUnjoined ? () => null : chart.isStepped ? uPlot.paths.stepped({ align: 1 }) : undefined;
  const [series, bands] = [[{}], []];
  const tables = shown.map(({ label, x, y, bands: edges, pen: { colour, dash } }) => {
    // Where a value has no neighbour, a line would not show it.
    const lone = y.flatMap((value, at) => (value != null && y[at - 1] == null && y[at + 1] == null ? [x[at]] : []));
    const hasDots = chart.isUnjoined || (x.length <= MOST_DOTS && !chart.isStepped);
    const filter = (plot) => (hasDots ? null : lone.map((value) => plot.data[0].indexOf(value)));
    const points = { show: hasDots, filter, size: chart.isUnjoined ? 9 : 5, fill: colour };
    series.push({ label, stroke: colour, width: 2, dash: dash.map((length) => length * uPlot.pxRatio), paths, points });
    for (const _ of chart.isUnjoined ? [] : edges) {
      bands.push({ series: [series.length + 1, series.length], fill: `${colour}26` });
      series.push(...["low", "high"].map((edge) => ({ label, edge, width: 0, paths, points: { show: false } })));
    }
    return [x, y, ...(chart.isUnjoined ? [] : edges.flat())];
  });
  const values = shown.flatMap((line) => [line.y, ...line.bands.flat()]);
  const zoomable = { time: false, range: (_, low, high) => (low < high ? [low, high] : padded([low ?? 0, low ?? 0], 0)) };
  return {
    data: tables.length > 0 ? uPlot.join(tables) : [chart.lines[0].x],
    height: Math.round(Math.min(340, Math.max(250, width * 0.55))),
    series,
    bands,
    scales: { x: chart.x.scale ?? zoomable, y: valueScale(values, chart.y.unit, chart.y.isLog) },
    axes: [chart.x.axis, upwards(chart.y.label, chart.y.unit.tick)],
    cursor: { y: false, points: { show: false }, drag: { x: !chart.x.scale } },
    hooks: { draw: chart.draw ? [painter(chart.draw)] : [] },
  };
}

function lineTip(chart, pointed) {
  const shown = chart.lines.filter((line) => !line.isHidden);
  if (shown.length === 0) return null;
  const closer = (one, other) => (Math.abs(other - pointed) < Math.abs(one - pointed) ? other : one);
  const x = shown.flatMap((line) => line.x).reduce(closer);
  const { text } = chart.y.unit;
  const lines = shown.flatMap((line) => {
    const at = chart.isStepped ? line.x.findLastIndex((step) => step <= x) : line.x.lastIndexOf(x);
    if (at < 0) return [];
    const [low, high] = line.bands[0]?.map((edge) => edge[at]) ?? [];
    return [`${line.label}: ${text(line.y[at])}${low < high ? ` (${text(low)} to ${text(high)})` : ""}`];
  });
  return [chart.x.text(x), ...lines, ...(chart.remark?.(x) ?? [])];
}
