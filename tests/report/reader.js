// What a reader does to the page, and what they then see. It uses none of the page's own functions.

const reader = {
  find: (selector) => document.querySelector(selector),
  text: (selector) => reader.find(selector).textContent,
  table: (id) => [...reader.find(`#${id} tbody`).rows].map((row) => [...row.cells].map((cell) => cell.textContent)),

  async settled() {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  },

  async choose(within, label, option) {
    const select = reader.find(`${within} select[aria-label="${label}"]`);
    select.selectedIndex = typeof option === "number" ? option : [...select.options].findIndex((one) => one.text === option);
    if (select.selectedIndex < 0) throw new Error(`${label} has no option ${option}`);
    select.dispatchEvent(new Event("change"));
  },

  async slide(frame) {
    Object.assign(reader.find("#map input[type=range]"), { value: frame }).dispatchEvent(new Event("input"));
  },

  /** Shows all the lines of a chart, and gives what uPlot draws for each: its line, then the edges of its bands. */
  async lines(id) {
    for (let hidden; (hidden = reader.find(`#${id} [aria-pressed=false]`)); ) hidden.click();
    await reader.settled();
    const { series, data, bands } = reader.find(`#${id}`).plot;
    const pairs = (at) => data[0].map((x, index) => [x, data[at][index]]).filter(([, y]) => y !== undefined);
    const lines = {};
    series.forEach(({ label, width }, at) => at > 0 && width > 0 && (lines[label] = [pairs(at)]));
    for (const { series: [high, low] } of bands) lines[series[low].label].push(pairs(low), pairs(high));
    return lines;
  },

  /** The colour of the canvas at a place on the axes, and the tip that shows when the pointer is there. */
  look(id, x, y) {
    const { plot } = reader.find(`#${id}`);
    const corner = plot.over.getBoundingClientRect();
    const [clientX, clientY] = [corner.left + plot.valToPos(x, "x"), corner.top + plot.valToPos(y, "y")];
    plot.over.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY, bubbles: true }));
    const tip = reader.find(`#${id} .tip`);
    // Reading the page's own canvas again and again would draw a warning from the browser.
    const pixel = new OffscreenCanvas(1, 1).getContext("2d");
    pixel.drawImage(plot.ctx.canvas, -Math.floor(plot.valToPos(x, "x", true)), -Math.floor(plot.valToPos(y, "y", true)));
    const colour = [...pixel.getImageData(0, 0, 1, 1).data];
    return { colour, tip: tip.hidden ? [] : [...tip.children].map((line) => line.textContent) };
  },

  async survey(id, places) {
    await reader.settled();
    return places.map(([x, y]) => reader.look(id, x, y));
  },

  /** Whether the page needs no sideways scrolling, and every plot fills its figure. */
  async fits() {
    await reader.settled();
    const { scrollWidth, clientWidth } = document.documentElement;
    const figures = [...document.querySelectorAll("figure")];
    return scrollWidth <= clientWidth && figures.every((figure) => Math.abs(figure.plot.width - figure.clientWidth) <= 1);
  },
};
