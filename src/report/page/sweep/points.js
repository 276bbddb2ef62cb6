// The keys and points of a sweep. A point is known by its row in points.csv.

const ROWS = FIGURES.numbers.map((_, row) => row);
const FAILURES = new Map(FIGURES.failures);

/** Gives a key its distinct values in order, its `level` among them at each row, and each level's place on an axis. */
function describedKey({ name, values }) {
  const isNumber = values.every((value) => value.trim() !== "" && Number.isFinite(Number(value)));
  const parsed = isNumber ? values.map(Number) : values;
  const distinct = [...new Set(parsed)];
  if (isNumber) distinct.sort((one, other) => one - other);
  const indices = new Map(distinct.map((value, at) => [value, at]));
  const [low, middle, high] = [distinct[0], distinct[(distinct.length - 1) >> 1], distinct.at(-1)];
  return {
    name,
    isNumber,
    // Values that were spaced by factors would crowd at one end of a plain axis.
    isLog: isNumber && distinct.length > 2 && low > 0 && high >= 30 * low && middle < 0.2 * high,
    labels: isNumber ? distinct.map((value) => exact(Number(value.toPrecision(6)))) : distinct,
    places: isNumber ? distinct : distinct.map((_, at) => at),
    level: parsed.map((value) => indices.get(value)),
  };
}

const ALL_KEYS = FIGURES.keys.map(describedKey);
const VARIED = ALL_KEYS.filter((key) => key.labels.length > 1);
const NUMBERING = describedKey({ name: "point", values: FIGURES.numbers.map(String) });
const KEYS = VARIED.length > 0 ? VARIED : [ALL_KEYS[0] ?? NUMBERING];

/** Whether no two points are alike, and the points are, or will be, every combination of the keys' values. */
const IS_GRID =
  new Set(ROWS.map((row) => KEYS.map((key) => key.level[row]).join())).size === ROWS.length &&
  (FIGURES.design === "grid" || KEYS.reduce((product, key) => product * key.labels.length, 1) === ROWS.length);

const placeOf = (key, row) => key.places[key.level[row]];
const setting = (key, level) => `${key.name} = ${key.labels[level]}`;
const unitOf = ({ kind }) => (kind === "probability" || kind === "share" ? SHARES : AMOUNTS);
const axisLabel = ({ kind }) => ({ probability: "Probability", time: "Median", share: "Mean", count: "Mean" })[kind];

/** A deterministic run has no sampling error. */
const intervalOf = ({ columns }) => (columns.length === 3 && !FIGURES.isDeterministic ? columns.slice(1) : null);

function keyAxis(direction, key) {
  if (!key.isNumber) return { axis: namedAxis(direction, key.name, key.labels), scale: scale([-0.5, key.labels.length - 0.5]) };
  const ends = [key.places[0], key.places.at(-1)];
  const range = key.isLog ? padded(ends.map(Math.log), 0.04).map(Math.exp) : padded(ends, 0.04);
  const axis = direction(key.name);
  return { axis: key.isLog ? { ...axis, space: 24 } : axis, scale: scale(range, key.isLog) };
}

function pointTip(quantity, row) {
  const [{ text }, interval] = [unitOf(quantity), intervalOf(quantity)?.map((ends) => ends[row])];
  const spread = interval?.[0] != null ? ` (${interval.map(text).join(" to ")})` : "";
  const result = FAILURES.has(row)
    ? `Failed: ${shortened(FAILURES.get(row), 160)}`
    : `${capitalised(quantity.label)}: ${text(quantity.columns[0][row])}${spread}`;
  return [`Point ${FIGURES.numbers[row]}`, ...KEYS.map((key) => setting(key, key.level[row])), result];
}

const failedEntries = (rows) => (rows.some((row) => FAILURES.has(row)) ? [FAILED_ENTRY] : []);

/** The legend of a figure that shows a quantity by colour. Its range is that of the whole sweep. */
function colourLegend(quantity, rows) {
  const [values, unit] = [quantity.columns[0], unitOf(quantity)];
  const own = extent([values]);
  const range = !unit.isShare && own && own[0] < own[1] ? own : valueRange([values], unit);
  const hasBlanks = rows.some((row) => values[row] == null && !FAILURES.has(row));
  const blank = quantity.kind === "time" ? { ...BLANK_ENTRY, label: "never reached" } : BLANK_ENTRY;
  return { ramp: { range, unit }, entries: [...(hasBlanks ? [blank] : []), ...failedEntries(rows)] };
}
