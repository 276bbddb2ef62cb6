// Counts and frequencies over time.

const IS_REACTIONS = FIGURES.clock === "time";
const moment = (time) => `${FIGURES.clock} ${exact(time)}`;
const TIME = {
  axis: { ...across(capitalised(FIGURES.clock)), ...(IS_REACTIONS ? {} : { incrs: WHOLE_STEPS }) },
  text: (time) => capitalised(moment(time)),
};

const MEASURES = {
  count: { title: IS_REACTIONS ? "Species" : "Population", label: "Count", unit: AMOUNTS },
  genotype: { title: "Genotypes", label: "Count", unit: AMOUNTS },
  frequency: { title: "Allele frequencies", label: "Frequency", unit: SHARES },
  carriers: { title: "Carriers of each allele", label: "Carriers", unit: SHARES },
};

const seriesOf = (measure) => FIGURES.series.filter((series) => series.measure === measure);

function chartCaption(all, average, isLog) {
  const parts = [];
  if (all[0].q05) {
    parts.push(`Lines are ${average}s of ${amount(FIGURES.replicates)} replicates.`);
    parts.push("The dark band holds the middle 50% of them, and the light band 90%.");
    if (all[0].running.at(-1) < all[0].running[0]) parts.push("A replicate that stopped counts with its last state.");
    if (all.some((series) => series.replicates.some((count) => count < FIGURES.replicates))) {
      parts.push("One with nobody left has no frequency, and is left out from then on.");
    }
  }
  if (all.some((series) => series.time.length < series.records)) {
    parts.push(`Of ${amount(all[0].records)} records, the highs and lows of each stretch are drawn.`);
  }
  if (isLog) parts.push("Zero is below the axis.");
  return parts.join(" ");
}

function stillRunning({ time, running }, now) {
  const count = running?.[time.indexOf(now)];
  return count < FIGURES.replicates ? [`${amount(count)} of ${amount(FIGURES.replicates)} replicates still run`] : [];
}

function timeLines(all) {
  const lines = all.map((series) => ({
    series,
    label: series.name,
    x: series.time,
    bands: series.q05 ? [[series.q05, series.q95], [series.q25, series.q75]] : [],
  }));
  showBest(lines, ({ series }) => (series.name === "all" ? Number.MAX_VALUE : series.swing * (series.isWild ? 0.5 : 1)));
  return lines;
}

/** One figure, with a menu if the run has several of the measures. */
function addChart(parent, ...wanted) {
  const measures = wanted.filter((measure) => seriesOf(measure).length > 0);
  if (measures.length === 0) return;
  const figure = new Figure(parent, measures[0]);
  const linesOf = measures.map((measure) => timeLines(seriesOf(measure)));
  const state = { at: 0, average: "mean", isLog: false };
  const update = (change) => {
    const { at, average, isLog } = Object.assign(state, change);
    const [lines, all, { title, label, unit }] = [linesOf[at], seriesOf(measures[at]), MEASURES[measures[at]]];
    for (const line of lines) line.y = average === "mean" ? line.series.mean : line.series.q50;
    const [caption, remark] = [chartCaption(all, average, isLog), (now) => stillRunning(all[0], now)];
    showLines(figure, { title, caption, lines, x: TIME, y: { label, unit, isLog }, remark });
  };
  if (measures.length > 1) {
    const labels = measures.map((measure) => MEASURES[measure].label.toLowerCase());
    figure.controls.append(choice("Show", labels, 0, (at) => update({ at })));
  }
  if (linesOf[0][0].bands.length > 0) {
    const averages = ["mean", "median"];
    figure.controls.append(choice("Line", averages, 0, (at) => update({ average: averages[at] })));
  }
  figure.controls.append(checkbox("Log scale", (isLog) => update({ isLog })));
  update({});
}
