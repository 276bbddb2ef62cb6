// How likely each outcome is, and when it comes.

function addOutcomeCurves(parent) {
  const reached = FIGURES.outcomes.filter((outcome) => outcome.steps.length > 0);
  if (FIGURES.replicates === 1 || reached.length === 0) return;
  const times = [...FIGURES.series.map(({ time }) => time), ...reached.map(({ steps }) => steps.map(([time]) => time))];
  const [start, end] = extent([[0], ...times]);
  const lines = reached.map(({ label, isOwn, steps, replicates, reached: count }) => {
    const corners = [...new Map([[start, 0], ...steps, [end, count]])];
    const [x, y] = [corners.map(([time]) => time), corners.map(([, some]) => some / replicates)];
    return { label, isOwn, x, y, bands: [] };
  });
  // What holds from the start, such as the absence of an allele that is yet to be released, is no news.
  showBest(lines, ({ isOwn, y }) => isOwn + y.at(-1) - y[0]);
  showLines(new Figure(parent, "timing"), {
    title: "When outcomes are reached",
    caption: `The share of replicates that had reached each outcome by that ${FIGURES.clock}.`,
    lines,
    x: TIME,
    y: { label: "Replicates", unit: SHARES },
    isStepped: true,
  });
}

function addOutcomeTable(parent) {
  if (FIGURES.outcomes.length === 0) return;
  const rank = ({ isOwn, reached }) => (isOwn ? 2 : Number(reached > 0));
  const outcomes = [...FIGURES.outcomes].sort((one, other) => rank(other) - rank(one));
  const tenths = (share) => (share > 0.001 && share < 0.999 ? `${amount(Math.round(1000 * share) / 10)}%` : percent(share));
  const single = () => ({
    columns: ["Outcome", "Reached"],
    rows: outcomes.map(({ label, reached, median }) => [label, reached > 0 ? `at ${moment(median)}` : "no"]),
    note: FIGURES.isDeterministic ? "" : "One replicate cannot tell how likely an outcome is. For that, set run.replicates.",
  });
  const several = () => ({
    columns: ["Outcome", "Reached in", "Probability", "95% interval", `Median ${FIGURES.clock}`],
    rows: outcomes.map(({ label, reached, replicates, probability, low, high, median }) => [
      label,
      `${amount(reached)} of ${amount(replicates)}`,
      tenths(probability),
      `${tenths(low)} to ${tenths(high)}`,
      median == null ? "–" : amount(median),
    ]),
    note: "The interval is Wilson's. The median is of the replicates that reached the outcome.",
  });
  parent.append(tableSection({ id: "outcomes", title: "Outcomes", ...(FIGURES.replicates === 1 ? single() : several()) }));
}
