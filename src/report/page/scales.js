// The ranges of axes.

/** The least and the greatest value in some columns, or null if they have none. */
function extent(columns, isWanted = () => true) {
  let [low, high] = [Infinity, -Infinity];
  for (const column of columns) {
    for (const value of column) {
      if (value != null && isWanted(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }
  return low <= high ? [low, high] : null;
}

function padded([low, high], share) {
  const margin = (high - low) * share || Math.abs(low) * 0.1 || 1;
  return [low - margin, high + margin];
}

/** Shares go up to 100%, unless they are all so small that nothing could be seen. */
function valueRange(columns, unit) {
  const [low, high] = extent(columns) ?? [0, 1];
  if (unit.isShare && high > 0.1) return [0, 1];
  return [Math.min(0, low), high > 0 ? high : 1];
}

/** Whole powers of ten around the positive values. A count that dwindles for ever gets only the top twelve. */
function logRange(columns) {
  const [low, high] = extent(columns, (value) => value > 0) ?? [1, 10];
  const top = Math.ceil(Math.log10(high));
  return [10 ** Math.max(top - 12, Math.min(top - 1, Math.floor(Math.log10(low)))), 10 ** top];
}

const LOGARITHMIC = 3;
const scale = (range, isLog = false) => ({ time: false, distr: isLog ? LOGARITHMIC : 1, range: () => range });

function valueScale(columns, unit, isLog) {
  if (isLog) return scale(logRange(columns), true);
  const [low, high] = valueRange(columns, unit);
  // The margin keeps a line at 0 or at 100% from being cut in half.
  return scale(padded([low, high], 0.03));
}
