// The map: one layer at one time, on a grid or on sites.

function layerTitle({ measure, name }) {
  if (measure === "frequency") return `Frequency of ${name}`;
  return name === "all" && !IS_REACTIONS ? "Population" : `Count of ${name}`;
}

/** A layer's text is parsed when it is first shown. */
function framesOf(layer) {
  const values = (frame) => frame.slice(0, -1).split(",").map((digits) => (digits === "" ? null : Number(digits)));
  return (layer.values ??= layer.frames.map(values));
}

/** The introduced allele that changes most, if there is one. */
function firstLayer(layers) {
  const swing = ({ measure, name }) => {
    const series = seriesOf("frequency").find((series) => measure === "frequency" && series.name === name);
    return series && !series.isWild ? series.swing : 0;
  };
  return indexOfMost(layers.map(swing));
}

/** The frame whose places differ most. The first and the last are often of one colour. */
function firstFrame(frames) {
  const contrast = (frame) => {
    const values = frame.filter((value) => value != null);
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    return values.reduce((sum, value) => sum + Math.abs(value - mean), 0);
  };
  return indexOfMost(frames.map(contrast));
}

const indexOfMost = (scores) => scores.reduce((best, score, at) => (score > scores[best] ? at : best), 0);

function addMap(parent, map) {
  const places = map.places.flatMap(([first, length]) => Array.from({ length }, (_, at) => first + at));
  const ground = map.shape === "sites" ? siteGround(map.sites, places) : gridGround(map, places);
  const figure = new Figure(parent, "map");
  const state = { at: firstLayer(map.layers), isStretched: false };
  state.frame = firstFrame(framesOf(map.layers[state.at]));

  const update = (change) => {
    const { at, frame, isStretched } = Object.assign(state, change);
    const layer = map.layers[at];
    const [values, unit] = [framesOf(layer)[frame], layer.measure === "count" ? AMOUNTS : SHARES];
    layer.range ??= valueRange(framesOf(layer), unit);
    const own = extent([values]);
    const range = isStretched && own && own[0] < own[1] ? own : layer.range;
    const colours = values.map((value) => shade(value, range));
    figure.show({
      title: `${layerTitle(layer)} at ${moment(map.times[frame])}`,
      caption: `${FIGURES.replicates > 1 ? "The map is of the first replicate only. " : ""}${ground.caption}`,
      legend: { ramp: { range, unit }, entries: values.includes(null) ? [{ ...BLANK_ENTRY, label: "nobody there" }] : [] },
      plot: (width) => ground.plot(width, colours),
      probe: (plot, left, top) => {
        const place = ground.locate(plot, left, top);
        return place < 0 ? null : [ground.name(place), `${layerTitle(layer)}: ${unit.text(values[place])}`];
      },
    });
  };
  figure.controls.append(
    choice("Show", map.layers.map(layerTitle), state.at, (at) => update({ at })),
    checkbox("Fit the colours to each frame", (isStretched) => update({ isStretched })),
  );
  figure.stage.before(player(map.times, state.frame, (frame) => update({ frame })));
  update({});
}
