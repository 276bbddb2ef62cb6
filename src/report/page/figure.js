// The frame of every figure: a title, controls, a plot that follows the page's width, a legend and a caption.

class Figure {
  constructor(parent, id) {
    const onclick = () => savePicture(this.view.title, this.node.plot, this.view.legend);
    const save = element("button", { className: "save", onclick }, "Save PNG");
    [this.title, this.caption] = [element("h2"), element("figcaption")];
    [this.controls, this.legend, this.tip] = [box("controls"), box("legend"), box("tip")];
    this.stage = box("stage", this.tip);
    const header = element("header", {}, this.title, save);
    this.node = element("figure", { id }, header, this.controls, this.stage, this.legend, this.caption);
    parent.append(this.node);

    this.stage.onpointermove = this.stage.onpointerdown = (event) => this.point(event);
    this.stage.onpointerleave = (event) => event.pointerType === "touch" || this.point(null);
    // Drawing changes the stage's height, which must not happen while the observer reports.
    const fit = () => this.stage.clientWidth !== this.width && this.draw();
    new ResizeObserver(() => requestAnimationFrame(fit)).observe(this.stage);
  }

  /**
   * A view is { title, caption, legend, plot, probe }. `plot(width)` gives uPlot's options, with `data`.
   * `probe(plot, left, top)` gives the lines of text that tell of a place in the plot, if anything is there.
   */
  show(view) {
    this.view = view;
    this.title.textContent = view.title;
    this.caption.textContent = view.caption;
    showLegend(this.legend, view.legend);
    this.draw();
  }

  draw() {
    this.width = this.stage.clientWidth;
    const [earlier, width] = [this.node.plot, Math.max(240, this.width)];
    const { data, ...options } = this.view.plot(width);
    const defaults = { width, legend: { show: false }, padding: [10, 22, 0, 0] };
    this.node.plot = new uPlot({ ...defaults, ...options }, data, this.stage);
    Object.assign(this.node.plot.root, { role: "img", ariaLabel: this.view.title });
    // uPlot takes its size a moment later; until then the page must not jump.
    this.stage.style.height = `${options.height}px`;
    earlier?.destroy();
    this.point(null);
  }

  point(event) {
    const [area, stage] = [this.node.plot.over, this.stage].map((node) => node.getBoundingClientRect());
    const [left, top] = event ? [event.clientX - area.left, event.clientY - area.top] : [-1, -1];
    const isInside = left >= 0 && top >= 0 && left <= area.width && top <= area.height;
    const lines = isInside ? this.view.probe(this.node.plot, left, top) : null;
    this.tip.hidden = !lines;
    if (!lines) return;
    this.tip.replaceChildren(...lines.map((line) => element("div", {}, line)));
    const [x, y, width] = [event.clientX - stage.left, event.clientY - stage.top, this.tip.offsetWidth];
    this.tip.style.left = `${Math.max(0, x + 14 + width > stage.width ? x - 14 - width : x + 14)}px`;
    this.tip.style.top = `${y + 14}px`;
  }
}
