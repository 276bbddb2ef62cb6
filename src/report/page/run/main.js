// The page of a run.

const [charts, outcomes] = [box("figures"), box("figures")];
MAIN.append(charts);
addChart(charts, "count");
addChart(charts, "frequency", "carriers");
addChart(charts, "genotype");
if (FIGURES.map) addMap(MAIN, FIGURES.map);
MAIN.append(outcomes);
addOutcomeTable(outcomes);
addOutcomeCurves(outcomes);
