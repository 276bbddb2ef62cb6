// The ground of a map of sites: a dot for each.

function siteGround(sites, demes) {
  const hasPlaces = sites != null && sites.x.every((x, at) => x != null && sites.y[at] != null);
  const isGeographic = hasPlaces && sites.isGeographic;
  const perRow = Math.min(demes.length, Math.max(10, Math.ceil(Math.sqrt(2 * demes.length))));
  let xs = hasPlaces ? sites.x : demes.map((_, at) => at % perRow);
  const ys = hasPlaces ? sites.y : demes.map((_, at) => -Math.floor(at / perRow));
  if (isGeographic) xs = keptTogether(xs);
  const [[west, east], [south, north]] = [extent([xs]), extent([ys])];
  // A degree of longitude is shorter than one of latitude.
  const squeeze = isGeographic ? Math.max(0.05, Math.cos(((south + north) / 2) * (Math.PI / 180))) : 1;
  const reach = Math.max((east - west) * squeeze, north - south) || 1;
  const [wide, tall] = [(east - west) * squeeze + 0.1 * reach, north - south + 0.1 * reach];

  function plot(width, colours) {
    const [beside, beneath] = hasPlaces ? [Math.ceil(widest([south, north].map(amount))) + 52, AXIS_HEIGHT] : [0, 0];
    const room = width - beside - 22;
    const pixels = Math.min(room / wide, TALLEST_MAP / tall);
    const height = Math.round(Math.max(hasPlaces ? 140 : 40, pixels * tall));
    const around = (middle, length) => scale([middle - length / 2, middle + length / 2]);
    const x = around((west + east) / 2, room / pixels / squeeze);
    const y = around((south + north) / 2, height / pixels);
    const radius = dotRadius(xs.length, wide * tall * pixels ** 2);
    const draw = (context, toLeft, toTop) =>
      xs.forEach((_, at) => drawDot(context, toLeft(xs[at]), toTop(ys[at]), radius, colours[at]));
    const degrees = (value) => `${exact(value > 180 ? value - 360 : value)}°`;
    const [bottom, side] = isGeographic ? [across("Longitude", degrees), upwards("Latitude", degrees)] : [across("x"), upwards("y")];
    const axes = [{ ...bottom, show: hasPlaces }, { ...side, size: beside - 22, space: 60, show: hasPlaces }];
    return surface({ height: height + beneath + 10, scales: { x, y }, axes, draw });
  }

  return {
    caption: hasPlaces ? "" : "The demes have no coordinates, so they are set out in order, row by row.",
    plot,
    locate: (plot, left, top) => nearestDot(plot, xs, ys, left, top),
    name: (at) => sites?.names[at] ?? `Deme ${demes[at]}`,
  };
}

/** Islands on both sides of the 180th meridian are neighbours. */
function keptTogether(longitudes) {
  const eastwards = longitudes.map((longitude) => (longitude < 0 ? longitude + 360 : longitude));
  const span = (values) => extent([values]).reduce((low, high) => high - low);
  return span(eastwards) < span(longitudes) - 1e-6 ? eastwards : longitudes;
}
