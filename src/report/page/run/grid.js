// The ground of a map is { caption, plot(width, colours), locate(plot, left, top), name(at) }. This one is a grid.

const TALLEST_MAP = 480;

function gridGround({ shape, rows, cols, block }, places) {
  // Hexagons have axial coordinates: each row starts half a cell further right.
  const [shear, rise] = shape === "hex" ? [0.5, Math.sqrt(3) / 2] : [0, 1];
  const hasHexagons = shape === "hex" && block === 1;
  const blocksAcross = Math.ceil(cols / block);
  const corners = places.map((place) => [Math.floor(place / blocksAcross) * block, (place % blocksAcross) * block]);
  const indices = new Map(places.map((place, at) => [place, at]));
  const centre = (row, col) => [col + shear * row, rise * row];
  const [right, bottom] = centre(rows - 1, cols - 1);

  function outline([row, col]) {
    if (hasHexagons) {
      const [x, y] = centre(row, col);
      const angles = [0, 1, 2, 3, 4, 5].map((corner) => (corner * Math.PI) / 3);
      return angles.map((angle) => [x + Math.sin(angle) / Math.sqrt(3), y + Math.cos(angle) / Math.sqrt(3)]);
    }
    const [below, beyond] = [Math.min(rows, row + block), Math.min(cols, col + block)];
    return [[row, col], [row, beyond], [below, beyond], [below, col]].map(([r, c]) => centre(r - 0.5, c - 0.5));
  }
  const outlines = corners.map(outline);

  function plot(width, colours) {
    const [wide, tall] = [right + 1.6, bottom + 1.2];
    const pixels = Math.min(width / wide, TALLEST_MAP / tall, 90);
    // A strip of a few rows is stretched, or it could not be seen.
    const height = Math.round(Math.max(48, pixels * tall));
    const spare = (width / pixels - right) / 2;
    const draw = (context, toLeft, toTop) => {
      // The stroke closes the seams between cells; between large ones it is a border.
      const hasBorders = pixels * block >= 18;
      context.lineWidth = hasBorders ? 1 : 0.7;
      outlines.forEach((points, at) => {
        context.beginPath();
        for (const [x, y] of points) context.lineTo(toLeft(x), toTop(y));
        context.closePath();
        Object.assign(context, { fillStyle: colours[at], strokeStyle: hasBorders ? "white" : colours[at] });
        context.fill();
        context.stroke();
      });
    };
    const scales = { x: scale([-spare, right + spare]), y: { ...scale([-0.6, bottom + 0.6]), dir: -1 } };
    return surface({ height, scales, axes: [{ show: false }, { show: false }], padding: [0, 0, 0, 0], draw });
  }

  function locate(plot, left, top) {
    const [x, y] = [plot.posToVal(left, "x"), plot.posToVal(top, "y")];
    const cellIn = (row) => [row, Math.round(x - (hasHexagons ? shear * row : (shear * y) / rise))];
    const distance = (cell) => Math.hypot(centre(...cell)[0] - x, centre(...cell)[1] - y);
    const [above, below] = [Math.floor, Math.ceil].map((round) => cellIn(round(y / rise)));
    const [row, col] = distance(above) < distance(below) ? above : below;
    if (row < 0 || row >= rows || col < 0 || col >= cols) return -1;
    return indices.get(Math.floor(row / block) * blocksAcross + Math.floor(col / block)) ?? -1;
  }

  function name(at) {
    const span = (noun, first, count) => {
      const last = Math.min(count, first + block) - 1;
      return last > first ? `${noun}s ${first} to ${last}` : `${noun} ${first}`;
    };
    return `${span("Row", corners[at][0], rows)}, ${span("column", corners[at][1], cols)}`;
  }

  const caption = [
    "Row 0 is at the top.",
    block > 1 ? `Each patch stands for ${block} × ${block} cells, and a count is the mean of a cell.` : "",
    places.length < blocksAcross * Math.ceil(rows / block) ? "White places are uninhabitable." : "",
  ];
  return { caption: caption.join(" "), plot, locate, name };
}
