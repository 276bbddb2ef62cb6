// A quantity over two keys of a grid. Each value of a key gets the same room, however the values are spaced.

function showHeat(figure, { quantity, rows, xKey, yKey, where }) {
  const legend = colourLegend(quantity, rows);
  const draw = (context, toLeft, toTop) => {
    // Edges on whole pixels leave no seams.
    const edges = (to, level) => [level - 0.5, level + 0.5].map((edge) => Math.round(to(edge) * 2) / 2);
    for (const row of rows) {
      const [[left, right], [bottom, top]] = [edges(toLeft, xKey.level[row]), edges(toTop, yKey.level[row])];
      if (FAILURES.has(row)) {
        drawCross(context, (left + right) / 2, (top + bottom) / 2, Math.min(6, (right - left) / 3, (bottom - top) / 3));
      } else {
        context.fillStyle = shade(quantity.columns[0][row], legend.ramp.range);
        context.fillRect(left, top, right - left, bottom - top);
      }
    }
  };
  const [x, y] = [xKey, yKey].map((key) => scale([-0.5, key.labels.length - 0.5]));
  const axes = () => [namedAxis(across, xKey.name, xKey.labels), namedAxis(upwards, yKey.name, yKey.labels)];
  figure.show({
    title: `${capitalised(quantity.label)}${where}`,
    caption: "Each cell is one point of the sweep.",
    legend,
    plot: (width) => surface({ height: Math.round(Math.min(440, width * 0.85)), scales: { x, y }, axes: axes(), draw }),
    probe: (plot, left, top) => {
      const [column, line] = [plot.posToVal(left, "x"), plot.posToVal(top, "y")].map(Math.round);
      const row = rows.find((row) => xKey.level[row] === column && yKey.level[row] === line);
      return row == null ? null : pointTip(quantity, row);
    },
  });
}
