// Colours that the colour-blind can tell apart: Okabe and Ito's for lines, and viridis for maps.

const INK = "#1c2128";
const FAINT = "#57606a";
const RULE = "#e6e9ed";
const BLANK = "#cfcfcf";
const ALARM = "#d55e00";
const FONT = "13px system-ui, sans-serif";

const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES = [[], [7, 4], [2, 3], [9, 3, 2, 3]];

/** When the colours run out, they come again with dashes. */
const pen = (at) => ({
  colour: PALETTE[at % PALETTE.length],
  dash: DASHES[Math.floor(at / PALETTE.length) % DASHES.length],
});

const VIRIDIS = ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725"];

const SHADES = Array.from({ length: 256 }, (_, step) => {
  const place = (step / 255) * (VIRIDIS.length - 1);
  const [below, above] = [VIRIDIS[Math.floor(place)], VIRIDIS[Math.ceil(place)]];
  const channel = (at) => {
    const [from, to] = [below, above].map((colour) => parseInt(colour.slice(at, at + 2), 16));
    return Math.round(from + (to - from) * (place % 1)).toString(16).padStart(2, "0");
  };
  return `#${[1, 3, 5].map(channel).join("")}`;
});

function shade(value, [low, high]) {
  if (value == null) return BLANK;
  return SHADES[Math.round(255 * Math.min(1, Math.max(0, (value - low) / (high - low) || 0)))];
}
