// Dots, for points that lie on no grid.

function showDots(figure, { quantity, xKey, y, ys, colour, height, ...view }) {
  const [x, xs] = [keyAxis(across, xKey), ROWS.map((row) => placeOf(xKey, row))];
  const plot = (width) => {
    const radius = Math.min(view.legend.ramp ? 7 : 3.5, dotRadius(ROWS.length, width * height));
    const draw = (context, toLeft, toTop) => {
      for (const row of ROWS) {
        if (FAILURES.has(row)) drawCross(context, toLeft(xs[row]), toTop(ys[row]), 4);
        else if (ys[row] != null) drawDot(context, toLeft(xs[row]), toTop(ys[row]), radius, colour(row));
      }
    };
    return surface({ height, scales: { x: x.scale, y: y.scale }, axes: [x.axis, y.axis], draw });
  };
  const probe = (plot, left, top) => {
    const row = nearestDot(plot, xs, ys, left, top);
    return row < 0 ? null : pointTip(quantity, row);
  };
  figure.show({ ...view, plot, probe });
}

/** The points by two keys, coloured by the quantity. */
function showPlane(figure, { quantity, xKey, yKey }) {
  const legend = colourLegend(quantity, ROWS);
  showDots(figure, {
    title: capitalised(quantity.label),
    caption: `Each dot is one point of the sweep.${KEYS.length > 2 ? " The other keys vary from dot to dot too." : ""}`,
    legend,
    quantity,
    xKey,
    y: keyAxis(upwards, yKey),
    ys: ROWS.map((row) => placeOf(yKey, row)),
    colour: (row) => shade(quantity.columns[0][row], legend.ramp.range),
    height: 400,
  });
}

/** The quantity against one key, whatever the others are. */
function showMargin(figure, quantity, xKey) {
  const [values, unit] = [quantity.columns[0], unitOf(quantity)];
  showDots(figure, {
    title: `${capitalised(quantity.label)}, by ${xKey.name}`,
    caption: "",
    legend: { entries: failedEntries(ROWS) },
    quantity,
    xKey,
    y: { axis: upwards(axisLabel(quantity), unit.tick), scale: valueScale([values], unit, false) },
    ys: values,
    colour: () => `${PALETTE[0]}b0`,
    height: 240,
  });
}
