// What all the views share.

const element = (id) => document.getElementById(id);

/** Makes an element. Texts are only ever appended as text. */
function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function swatch(colour) {
  const made = make("i", { className: "swatch" });
  made.style.background = colour;
  return made;
}

function figure(value, digits = 4) {
  if (!Number.isFinite(value)) return "–";
  return Math.abs(value) >= 1000 ? String(Number(value.toFixed(2))) : String(Number(value.toPrecision(Math.abs(value) < 1 ? digits : 4)));
}

/** The largest of 1, 2 and 5 times a power of ten that is no more than a number. */
function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find((step) => step * power <= most) ?? 1);
}

/** Gives a canvas as many pixels as it has on the screen, and its context in CSS pixels. */
function clearedContext(canvas) {
  Object.assign(canvas, { width: canvas.clientWidth * devicePixelRatio, height: canvas.clientHeight * devicePixelRatio });
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "11px system-ui, sans-serif";
  return context;
}

// Okabe and Ito's colours, which stay apart in each kind of colour blindness; then some of Paul Tol's.
const INK = {
  blue: "#0072b2", vermilion: "#d55e00", green: "#009e73", purple: "#cc79a7", orange: "#e69f00", sky: "#56b4e9",
  slate: "#343e4c", indigo: "#332288", olive: "#999933", wine: "#882255", forest: "#117733", violet: "#aa4499",
  sand: "#ddcc77", teal: "#44aa99", rose: "#cc6677",
};
const PALETTE = Object.values(INK), TRUTH_INK = "#6b7280", PAPER = "#f3f1ec";
