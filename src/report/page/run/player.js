// The slider and play button of a map.

/** Calls `onFrame` with the number of each frame that is chosen or played. */
function player(times, first, onFrame) {
  const last = times.length - 1;
  const slider = element("input", { type: "range", min: 0, max: last, value: first, ariaLabel: "Time" });
  const [button, output] = [element("button", {}, "Play"), element("output")];
  const pause = Math.min(600, Math.max(80, 8000 / times.length));
  let timer = null;

  function label() {
    output.textContent = slider.ariaValueText = moment(times[slider.valueAsNumber]);
  }
  function go(frame) {
    slider.value = frame;
    label();
    onFrame(frame);
  }
  function stop() {
    clearTimeout(timer);
    [timer, button.textContent] = [null, "Play"];
  }
  function playFrom(frame) {
    go(frame);
    if (frame === last) return stop();
    [timer, button.textContent] = [setTimeout(playFrom, pause, frame + 1), "Pause"];
  }

  // The map opens in mid-run, but the first play should tell the whole story.
  let isUntouched = true;
  slider.oninput = () => {
    isUntouched = false;
    stop();
    go(slider.valueAsNumber);
  };
  button.onclick = () => {
    if (timer != null) return stop();
    playFrom(isUntouched || slider.valueAsNumber === last ? 0 : slider.valueAsNumber + 1);
    isUntouched = false;
  };
  label();
  return Object.assign(box("player", button, slider, output), { hidden: last === 0 });
}
