// A quantity against one key, with a curve for each value of a second key if there is one.

function curves(quantity, rows, xKey, lineKey) {
  const groups = (lineKey?.labels ?? [null]).map(() => []);
  for (const row of rows) groups[lineKey?.level[row] ?? 0].push(row);
  const lines = groups.map((group, level) => {
    group.sort((one, other) => xKey.level[one] - xKey.level[other]);
    const pick = (column) => group.map((row) => column[row]);
    return {
      label: lineKey ? lineKey.labels[level] : quantity.label,
      x: group.map((row) => placeOf(xKey, row)),
      y: pick(quantity.columns[0]),
      bands: intervalOf(quantity) ? [intervalOf(quantity).map(pick)] : [],
    };
  });
  const found = lines.filter((line) => line.x.length > 0);
  // Of many curves, some that are evenly spread show at first.
  const chosen = Array.from({ length: 5 }, (_, at) => Math.round((at * (found.length - 1)) / 4));
  found.forEach((line, at) => (line.isHidden = found.length > MOST_LINES && !chosen.includes(at)));
  return found;
}

function drawWhiskers(context, toLeft, toTop, lines) {
  for (const { x, bands, pen } of lines.filter((line) => !line.isHidden && line.bands.length > 0)) {
    const [low, high] = bands[0];
    Object.assign(context, { strokeStyle: pen.colour, lineWidth: 1.5 });
    x.forEach((place, at) => {
      if (low[at] != null) context.stroke(new Path2D(`M${toLeft(place)} ${toTop(low[at])}V${toTop(high[at])}`));
    });
  }
}

function showCurves(figure, { quantity, rows, xKey, yKey, where }) {
  const lines = curves(quantity, rows, xKey, yKey);
  const failed = rows.filter((row) => FAILURES.has(row));
  const caption = [
    yKey ? `Each colour is one value of ${yKey.name}.` : "",
    intervalOf(quantity) ? `${xKey.isNumber ? "Bands" : "Bars"} are 95% intervals.` : "",
    failed.length > 0 ? "A cross on the axis marks a point that failed." : "",
  ];
  showLines(figure, {
    title: `${capitalised(quantity.label)}${yKey ? `, for each ${yKey.name}` : ""}${where}`,
    caption: caption.join(" "),
    lines,
    x: { ...keyAxis(across, xKey), text: (place) => setting(xKey, xKey.places.indexOf(place)) },
    y: { label: axisLabel(quantity), unit: unitOf(quantity) },
    isUnjoined: !xKey.isNumber,
    entries: failedEntries(rows),
    draw: (context, toLeft, toTop) => {
      if (!xKey.isNumber) drawWhiskers(context, toLeft, toTop, lines);
      for (const row of failed) drawCross(context, toLeft(placeOf(xKey, row)), toTop(null), 4);
    },
  });
}
