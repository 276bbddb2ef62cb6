// The page of a sweep: curves for one key, a heat map for two, slices of a larger grid, and dots for the rest.

const MOST_FAILURES_LISTED = 200;

function addSweepFigures() {
  const [controls, large, small] = [box("controls"), box("figures"), box("figures small")];
  MAIN.append(controls, large, small);
  const heat = IS_GRID && KEYS.length > 1 && new Figure(large, "heat");
  const lines = IS_GRID && new Figure(large, "curves");
  const plane = !IS_GRID && KEYS.length > 1 && new Figure(large, "plane");
  const margins = IS_GRID ? [] : KEYS.map((_, at) => new Figure(small, `margin-${at}`));

  // The keys with most values go on the axes. Of a grid's other keys, one value is shown at a time.
  const [xKey, yKey] = [...KEYS].sort((one, other) => other.labels.length - one.labels.length);
  const state = { quantity: FIGURES.quantities[FIGURES.lead], xKey, yKey };
  const held = new Map(KEYS.map((key) => [key, key.level[0]]));
  const others = () => (IS_GRID ? KEYS.filter((key) => key !== state.xKey && key !== state.yKey) : []);

  function update(change) {
    Object.assign(state, change);
    const fixed = others();
    const rows = ROWS.filter((row) => fixed.every((key) => key.level[row] === held.get(key)));
    const where = fixed.length > 0 ? `, at ${fixed.map((key) => setting(key, held.get(key))).join(", ")}` : "";
    if (heat) showHeat(heat, { ...state, rows, where });
    if (lines) lines.node.hidden = rows.length === 0;
    if (lines && rows.length > 0) showCurves(lines, { ...state, rows, where });
    if (plane) showPlane(plane, state);
    margins.forEach((figure, at) => showMargin(figure, state.quantity, KEYS[at]));
  }

  /** Choosing the key of the other axis swaps the two. */
  function axisMenu(label, own, other) {
    return choice(label, KEYS.map((key) => key.name), KEYS.indexOf(state[own]), (at) => {
      update({ [own]: KEYS[at], [other]: KEYS[at] === state[other] ? state[own] : state[other] });
      showMenus();
      controls.querySelector(`[aria-label=${label}]`).focus();
    });
  }

  function showMenus() {
    const { quantities } = FIGURES;
    const labels = quantities.map((quantity) => quantity.label);
    const hold = (key) => (level) => {
      held.set(key, level);
      update({});
    };
    controls.replaceChildren(
      choice("Show", labels, quantities.indexOf(state.quantity), (at) => update({ quantity: quantities[at] })),
      ...(KEYS.length > 1 ? [axisMenu("Across", "xKey", "yKey"), axisMenu("Up", "yKey", "xKey")] : []),
      ...others().map((key) => choice(key.name, key.labels, held.get(key), hold(key))),
    );
  }

  showMenus();
  update({});
}

function addFailures() {
  const listed = FIGURES.failures.slice(0, MOST_FAILURES_LISTED);
  const cells = ([row, error]) => [
    String(FIGURES.numbers[row]),
    FIGURES.keys.map(({ name, values }) => `${name} = ${values[row]}`).join(", "),
    error,
  ];
  const note = listed.length < FAILURES.size ? `These are the first ${listed.length}; points.csv has them all.` : "";
  const columns = ["Point", "Values", "Error"];
  MAIN.append(tableSection({ id: "failures", title: "Failed points", columns, rows: listed.map(cells), note }));
}

if (FAILURES.size < ROWS.length && FIGURES.quantities.length > 0) addSweepFigures();
if (FAILURES.size > 0) addFailures();
