// Numbers as a reader sees them.

const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const ROUNDED = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const EXACT = new Intl.NumberFormat("en", { maximumSignificantDigits: 10 });
const COMPACT = new Intl.NumberFormat("en", { maximumSignificantDigits: 6, notation: "compact" });
const NO_VALUE = "no value";

const isExtreme = (value) => value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e15);
const scientific = (value) => Number(value.toPrecision(4)).toExponential();

function amount(value) {
  if (value == null) return NO_VALUE;
  if (isExtreme(value)) return scientific(value);
  return (Math.abs(value) >= 1000 ? WHOLE : ROUNDED).format(value);
}

/** Only all is written as 100%. */
function percent(share) {
  if (share == null) return NO_VALUE;
  return share > 0.9999 && share < 1 ? ">99.99%" : `${amount(100 * share)}%`;
}

/** For a time or a coordinate, whose neighbours must not look the same. */
const exact = (value) => (isExtreme(value) ? scientific(value) : EXACT.format(value + 0));

const axisNumber = (value) => (Math.abs(value) >= 1e6 && !isExtreme(value) ? COMPACT.format(value) : exact(value));

const SHARES = { text: percent, tick: (share) => `${exact(100 * share)}%`, isShare: true };
const AMOUNTS = { text: amount, tick: axisNumber, isShare: false };
