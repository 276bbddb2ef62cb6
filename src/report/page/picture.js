// Saves a figure as a PNG, with its title and legend.

const MARGIN = 14;
const LINE = 22;

/** Sets things of given widths in rows, as words are. Returns each one's left edge and row. */
function flowed(widths, room) {
  let [left, row] = [0, 0];
  return widths.map((width) => {
    if (left > 0 && left + width > room) [left, row] = [0, row + 1];
    left += width;
    return { left: left - width, row };
  });
}

/** Each of these three draws from `top` down, and returns where it ended. */
function drawTitle(context, title, width, top) {
  context.font = "600 16px system-ui, sans-serif";
  const words = title.split(" ").map((word) => `${word} `);
  const places = flowed(words.map((word) => context.measureText(word).width), width);
  places.forEach(({ left, row }, at) => context.fillText(words[at], left, top + row * LINE, width));
  context.font = FONT;
  return top + (places.at(-1).row + 1) * LINE;
}

function drawRamp(context, ramp, width, top) {
  const [left, length] = [(width - 256) / 2, 256];
  const gradient = context.createLinearGradient(left, 0, left + length, 0);
  VIRIDIS.forEach((colour, at) => gradient.addColorStop(at / (VIRIDIS.length - 1), colour));
  context.save();
  rampLabels(ramp).forEach((label, at) => {
    context.textAlign = ["left", "center", "right"][at];
    context.fillText(label, left + (at * length) / 2, top + 17);
  });
  Object.assign(context, { fillStyle: gradient }).fillRect(left, top, length, 12);
  context.restore();
  return top + 16 + LINE;
}

function drawEntries(context, entries, width, top) {
  const places = flowed(entries.map(({ label }) => context.measureText(label).width + 46), width);
  places.forEach(({ left, row }, at) => {
    drawSwatch(context, entries[at], left, top + row * LINE);
    context.fillText(entries[at].label, left + 30, top + row * LINE, width - 30);
  });
  return top + ((places.at(-1)?.row ?? -1) + 1) * LINE;
}

function picture(title, plot, { ramp, entries }) {
  const canvas = element("canvas");
  const context = canvas.getContext("2d");
  const draw = (height) => {
    Object.assign(canvas, { width: (plot.width + 2 * MARGIN) * uPlot.pxRatio, height: height * uPlot.pxRatio });
    Object.assign(context, { fillStyle: "white" }).fillRect(0, 0, canvas.width, canvas.height);
    Object.assign(context, { fillStyle: INK, textBaseline: "top" }).scale(uPlot.pxRatio, uPlot.pxRatio);
    context.translate(MARGIN, 0);
    let top = drawTitle(context, title, plot.width, MARGIN);
    context.drawImage(plot.ctx.canvas, 0, top, plot.width, plot.height);
    top += plot.height + 8;
    if (ramp) top = drawRamp(context, ramp, plot.width, top);
    return drawEntries(context, entries.filter((entry) => !entry.isHidden), plot.width, top) + 6;
  };
  // The first pass only finds the height.
  draw(draw(1));
  return canvas;
}

function savePicture(title, plot, legend) {
  const name = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 80).replace(/^-|-$/g, "");
  element("a", { download: `${name}.png`, href: picture(title, plot, legend).toDataURL() }).click();
}
