// A legend is { ramp?: { range, unit }, entries }. An entry is { label, colour, dash?, mark?, isHidden?, toggle? }.

const BLANK_ENTRY = { label: NO_VALUE, colour: BLANK, mark: "patch" };
const FAILED_ENTRY = { label: "failed", colour: ALARM, mark: "cross" };

function drawCross(context, x, y, radius) {
  context.beginPath();
  for (const slope of [1, -1]) {
    context.moveTo(x - radius, y - slope * radius);
    context.lineTo(x + radius, y + slope * radius);
  }
  Object.assign(context, { strokeStyle: ALARM, lineWidth: Math.min(2, radius / 2) }).stroke();
}

/** Fills 24 by 12 pixels. */
function drawSwatch(context, { colour, dash = [], mark }, left, top) {
  context.save();
  Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: 2.5 });
  if (mark === "patch") context.fillRect(left + 6, top, 12, 12);
  else if (mark === "cross") drawCross(context, left + 12, top + 6, 4);
  else {
    context.setLineDash(dash);
    context.stroke(new Path2D(`M${left} ${top + 6}h24`));
  }
  context.restore();
}

const rampLabels = ({ range: [low, high], unit }) => [low, (low + high) / 2, high].map(unit.text);

function rampNode(ramp) {
  const bar = element("div");
  bar.style.background = `linear-gradient(to right, ${VIRIDIS})`;
  return box("ramp", bar, element("div", {}, ...rampLabels(ramp).map((label) => element("span", {}, label))));
}

function entryNode(entry) {
  const swatch = element("canvas", { width: 48, height: 24 });
  const context = swatch.getContext("2d");
  context.scale(2, 2);
  drawSwatch(context, entry, 0, 0);
  if (!entry.toggle) return box("entry", swatch, entry.label);
  const properties = { className: "entry", title: "Show or hide", onclick: entry.toggle };
  return element("button", { ...properties, ariaPressed: String(!entry.isHidden) }, swatch, entry.label);
}

/** Keeps the keyboard's focus and the scrolling where they were. */
function showLegend(node, { ramp, entries }) {
  const [focused, scrolled] = [[...node.children].indexOf(document.activeElement), node.scrollTop];
  node.replaceChildren(...(ramp ? [rampNode(ramp)] : []), ...entries.map(entryNode));
  node.children[focused]?.focus();
  node.scrollTop = scrolled;
}
