// Options for uPlot: axes, and plots whose content is drawn by the page.

const AXIS_HEIGHT = 52;
const RULER = Object.assign(element("canvas").getContext("2d"), { font: FONT });
const widest = (labels) => Math.max(0, ...labels.map((label) => RULER.measureText(label ?? "").width));
const WHOLE_STEPS = Array.from({ length: 48 }, (_, at) => [1, 2, 5][at % 3] * 10 ** Math.floor(at / 3));

function axis(label, tick) {
  const line = { stroke: RULE, width: 1 };
  const values = (_, splits) => splits.map((split) => (split == null ? null : tick(split)));
  const text = { label: shortened(label, 48), font: FONT, labelFont: FONT, labelSize: 22, stroke: FAINT };
  return { ...text, values, grid: line, ticks: { ...line, size: 4 }, gap: 4 };
}

const across = (label, tick = axisNumber) => ({ ...axis(label, tick), size: AXIS_HEIGHT - 22, space: 70 });
const upwards = (label, tick = axisNumber) => ({ ...axis(label, tick), size: (_, labels) => widest(labels ?? []) + 14 });

/** An axis whose places 0, 1, 2... have names. It leaves out as many as it must for the rest to fit. */
function namedAxis(direction, label, names) {
  const short = names.map((name) => shortened(name, 16));
  const space = direction === across ? widest(short.slice(0, 1000)) + 12 : 20;
  return { ...direction(label, (at) => short[at] ?? ""), space, incrs: WHOLE_STEPS, grid: { show: false } };
}

/**
 * A uPlot hook that calls `draw(context, toLeft, toTop)`, in the page's pixels from the corner of the plot's area.
 * `toTop(null)` is on the axis, below every value.
 */
const painter = (draw) => (plot) => {
  plot.ctx.save();
  plot.ctx.setTransform(uPlot.pxRatio, 0, 0, uPlot.pxRatio, plot.bbox.left, plot.bbox.top);
  plot.ctx.setLineDash([]);
  draw(plot.ctx, (x) => plot.valToPos(x, "x"), (y) => plot.valToPos(y ?? plot.scales.y.min, "y"));
  plot.ctx.restore();
};

/** A plot that has no lines of its own. */
function surface({ draw, ...options }) {
  const data = [[1, 2], [1, 2]];
  const series = [{}, { paths: () => null, points: { show: false } }];
  return { data, series, cursor: { show: false }, hooks: { draw: [painter(draw)] }, ...options };
}

function drawDot(context, x, y, radius, colour) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: colour }).fill();
  if (radius >= 3) Object.assign(context, { strokeStyle: "#0006", lineWidth: 0.6 }).stroke();
}

/** Dots shrink as they grow in number. */
const dotRadius = (count, area) => Math.min(8, Math.max(1.2, 0.22 * Math.sqrt(area / count)));

/** The index of the dot that is nearest to the pointer, or -1 if none is close. */
function nearestDot(plot, xs, ys, left, top) {
  let [nearest, least] = [-1, 16];
  xs.forEach((x, at) => {
    if (x == null || ys[at] == null) return;
    const distance = Math.hypot(plot.valToPos(x, "x") - left, plot.valToPos(ys[at], "y") - top);
    if (distance <= least) [nearest, least] = [at, distance];
  });
  return nearest;
}
