// The map on the page: drawing, zooming, playing and pointing. Names are only ever set as text.

import { cellAt, data, depthNow, grid, ground, groundLayer, layers, maxDepth, paint, peakDepth, peaks, showFrame, ticksOf, timed, unpack } from "./map-data.js";

/** @typedef {import("./map-data.js").Point} Point */
/** @typedef {import("./map-data.js").Layer} Layer */

/** @type {(name: string) => any} */
const part = (name) => document.getElementById(`map-${name}`);
/** @type {HTMLCanvasElement} */
const canvas = part("canvas");
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
const picture = Object.assign(document.createElement("canvas"), { width: grid.columns, height: grid.rows });
const image = new ImageData(grid.columns, grid.rows);
const extent = [grid.columns * grid.cell[0], grid.rows * grid.cell[1]];
const HINT = "Point at the map for values. Drag to move it; zoom with the buttons, a double click, or the wheel after a click.";
const MARGIN = 24;

/** The place at the canvas's centre, and the pixels in a metre. */
const view = { x: 0, y: 0, zoom: 1, least: 1 };
let shown = layers[0];
let isPlaying = false;
/** @type {Point | null} */
let pointer = null;

/** @type {(place: Point) => Point} */
const toScreen = ([x, y]) => [canvas.clientWidth / 2 + (x - view.x) * view.zoom, canvas.clientHeight / 2 - (y - view.y) * view.zoom];
/** @type {(pixel: Point) => Point} */
const toMap = ([i, j]) => [view.x + (i - canvas.clientWidth / 2) / view.zoom, view.y - (j - canvas.clientHeight / 2) / view.zoom];
/** @type {(value: number, span: number) => string} about a thousandth of `span` is shown */
const rounded = (value, span) => value.toFixed(Math.min(8, Math.max(0, Math.ceil(2.5 - Math.log10(span)))));

/** @type {(points: Point[], colour: string, width: number) => void} */
function stroke(points, colour, width) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.beginPath();
  points.forEach((point) => pen.lineTo(...point));
  pen.stroke();
}

/** @type {(text: string, at: Point) => void} from its left, at half its height */
function write(text, at) {
  Object.assign(pen, { strokeStyle: "#fffd", lineWidth: 3, fillStyle: "#16202a" });
  pen.strokeText(text, ...at);
  pen.fillText(text, ...at);
}

/**
 * Writes a name on the nearest ground that no water reaches and no other name takes, with a line to its
 * place. If there is none, only the `short` name is written, beside the place.
 * @param {string} name
 * @param {string} short
 * @param {Point} at
 * @param {number[][]} taken boxes, as left, top, right and bottom
 */
function label(name, short, [x, y], taken) {
  const tries = [9, 22, 38, 58, 82].map((reach) => ({ text: name.length > 32 ? `${name.slice(0, 31)}…` : name, reach }));
  for (const { text, reach } of [...tries, { text: short, reach: 8 }]) {
    const width = pen.measureText(text).width;
    for (const eighth of [0, 4, 7, 1, 5, 3, 6, 2]) {
      const [dx, dy] = [Math.cos, Math.sin].map((along) => along((eighth * Math.PI) / 4));
      const left = x + reach * dx + ((Math.round(dx) - 1) * width) / 2, middle = y + (reach + 5) * dy;
      const box = [left - 2, middle - 8, left + width + 2, middle + 8];
      const isOut = box[0] < 0 || box[1] < 0 || box[2] > canvas.clientWidth || box[3] > canvas.clientHeight;
      if (isOut || taken.some((other) => box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3])) continue;
      let isWet = false;
      for (let i = box[0]; i < box[2] + 4; i += 4) {
        isWet ||= [box[1], middle, box[3]].some((j) => maxDepth[cellAt(toMap([i, j]))] > data.film);
      }
      if (isWet && reach > 8) continue;
      if (reach > 9) stroke([[x + 5 * dx, y + 5 * dy], [x + (reach - 1) * dx, y + (reach - 1) * dy]], "#16202a99", 1);
      write(text, [left, middle]);
      taken.push(box);
      return;
    }
  }
}

function drawMarks() {
  const places = data.gauges.map((gauge) => toScreen(gauge.at));
  const taken = places.map(([x, y]) => [x - 5, y - 5, x + 5, y + 5]);
  taken.push([0, canvas.clientHeight - 36, 170, canvas.clientHeight]);
  for (const [lines, colour] of /** @type {const} */ ([[data.sections, "#a3268c"], [data.structures, "#d95f02"]])) {
    for (const { points } of lines) {
      stroke(points.map(toScreen), "#fff", 3.5);
      stroke(points.map(toScreen), colour, 1.8);
    }
  }
  places.forEach((at, index) => {
    Object.assign(pen, { fillStyle: data.gauges[index].isDry ? "#fff" : "#16202a", strokeStyle: data.gauges[index].isDry ? "#16202a" : "#fff", lineWidth: 1.3 });
    pen.beginPath();
    pen.arc(...at, 3.5, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  });
  /** @type {(at: Point) => boolean} */
  const isSeen = ([x, y]) => x >= 0 && y >= 0 && x <= canvas.clientWidth && y <= canvas.clientHeight;
  [...places.entries()].filter(([, at]) => isSeen(at)).slice(0, 200).forEach(([index, at]) => {
    const { name, isDry } = data.gauges[index];
    label(isDry ? `${name} (dry)` : name, `${index + 1}`, at, taken);
  });
  // A weir may have many lines, and is named once.
  const named = new Set();
  for (const { name, points } of [...data.sections, ...data.structures]) {
    const end = points.map(toScreen).find(isSeen);
    if (!end || named.has(name) || named.size > 200) continue;
    label(name, "", end, taken);
    named.add(name);
  }
}

function drawScaleBar() {
  const most = 120 / view.zoom, power = 10 ** Math.floor(Math.log10(most));
  const length = Number((power * ([5, 2].find((times) => times * power <= most) ?? 1)).toPrecision(1));
  const [left, right, y] = [12, 12 + length * view.zoom, canvas.clientHeight - 10];
  for (const [colour, width] of /** @type {const} */ ([["#fffd", 4], ["#16202a", 1.5]])) {
    stroke([[left, y - 5], [left, y], [right, y], [right, y - 5]], colour, width);
  }
  write(length >= 1000 ? `${length / 1000} km` : `${length} m`, [left + 5, y - 11]);
}

function draw() {
  const ratio = window.devicePixelRatio;
  [canvas.width, canvas.height] = [canvas.clientWidth * ratio, canvas.clientHeight * ratio];
  pen.scale(ratio, ratio);
  Object.assign(pen, { font: "12px system-ui, sans-serif", textBaseline: "middle", lineJoin: "round", imageSmoothingEnabled: view.zoom * grid.cell[0] < 6 });
  pen.drawImage(picture, ...toScreen([grid.west, grid.north]), extent[0] * view.zoom, extent[1] * view.zoom);
  data.walls.forEach((ends) => stroke(ends.map(toScreen), "#16202a", 1.5));
  if (part("labels").checked) drawMarks();
  drawScaleBar();
}

function tell() {
  const k = pointer ? cellAt(toMap(pointer)) : -1;
  if (!pointer || Number.isNaN(ground[k] ?? NaN)) {
    part("values").textContent = HINT;
    return;
  }
  const [i, j] = pointer;
  const gauge = data.gauges.find(({ at }) => Math.hypot(toScreen(at)[0] - i, toScreen(at)[1] - j) < 7);
  const place = toMap(pointer).map((x) => rounded(x, 300 * grid.cell[0])).join(", ");
  /** @type {(own: Layer) => string} levels have the digits of depths */
  const value = (own) => `${own.name} ${rounded(own.values[k], own.unit === "m" ? Math.min(peakDepth.scale.high, 10) : own.scale.high)} ${own.unit}`;
  const known = [groundLayer, ...(shown.isTimed ? timed : []), ...peaks].filter((own) => !Number.isNaN(own.values[k]));
  const state = Number.isNaN(peakDepth.values[k]) ? ["Stays dry"] : shown.isTimed && Number.isNaN(depthNow.values[k]) ? ["Dry at this time"] : [];
  part("values").textContent = [gauge ? `${gauge.name} (${place})` : `(${place})`, ...state, ...known.map(value)].join(" · ");
}

async function refresh() {
  const index = Number(part("time").value), frame = data.frames[index];
  if (shown.isTimed) {
    const coarse = await Promise.all([frame.depth, frame.speed].map(unpack));
    // The slider may have moved on meanwhile.
    if (index !== Number(part("time").value)) return;
    showFrame(coarse);
  }
  paint(shown, image);
  picture.getContext("2d")?.putImageData(image, 0, 0);
  const [bar, ticks] = part("legend").children, { high, isCut } = shown.scale;
  bar.style.background = `linear-gradient(to right, ${data.palettes[shown.palette].map((colour) => `rgb(${colour})`)})`;
  ticks.replaceChildren(...ticksOf(shown.scale).map(({ value, share }) => {
    const tick = Object.assign(document.createElement("span"), { textContent: `${value}` });
    tick.style.left = `${100 * share}%`;
    return tick;
  }));
  part("unit").textContent = isCut ? `${shown.unit}; the last colour is ${rounded(high, 3 * (high - shown.scale.low))} or more` : shown.unit;
  part("clock").textContent = shown.isTimed ? frame.label : "whole run";
  draw();
  tell();
}

/** @type {(chosen: Layer) => Promise<void>} */
function show(chosen) {
  shown = chosen;
  part("layer").selectedIndex = layers.indexOf(chosen);
  return refresh();
}

/** Counts the presses of the button, so that an earlier play ends. */
let plays = 0;

/** @type {(play: boolean) => Promise<void>} */
async function setPlaying(play) {
  const own = ++plays, slider = part("time");
  isPlaying = play;
  part("play").textContent = play ? "Pause" : "Play";
  if (play && slider.value === slider.max) slider.value = 0;
  while (play && own === plays) {
    await Promise.all([show(shown.isTimed ? shown : depthNow), new Promise((wake) => setTimeout(wake, 160))]);
    if (own !== plays) return;
    if (slider.value === slider.max) return setPlaying(false);
    slider.stepUp();
  }
}

/**
 * @param {number} factor
 * @param {Point} about the pixel that stays where it is
 */
function zoom(factor, about = [canvas.clientWidth / 2, canvas.clientHeight / 2]) {
  const before = toMap(about);
  view.zoom = Math.max(view.least, Math.min(view.zoom * factor, 60 / grid.cell[0]));
  const after = toMap(about);
  move([(before[0] - after[0]) * view.zoom, (after[1] - before[1]) * view.zoom]);
}

/** @type {(pixels: Point) => void} */
function move([right, down]) {
  view.x = Math.min(grid.west + extent[0], Math.max(grid.west, view.x + right / view.zoom));
  view.y = Math.min(grid.north, Math.max(grid.north - extent[1], view.y - down / view.zoom));
  draw();
  tell();
}

function showAll() {
  const fitted = ((canvas.clientWidth - 2 * MARGIN) * extent[1]) / extent[0] + 2 * MARGIN;
  canvas.style.height = `${Math.round(Math.max(300, Math.min(fitted, 720)))}px`;
  view.zoom = view.least = Math.min((canvas.clientWidth - 2 * MARGIN) / extent[0], (canvas.clientHeight - 2 * MARGIN) / extent[1]);
  [view.x, view.y] = [grid.west + extent[0] / 2, grid.north - extent[1] / 2];
  draw();
}

/** @type {(event: MouseEvent) => Point} */
const pixelOf = (event) => [event.offsetX, event.offsetY];

part("layer").append(...layers.map((own) => new Option(own.isTimed ? `${own.name} in time` : own.name)));
part("layer").onchange = () => setPlaying(false).then(() => show(layers[part("layer").selectedIndex]));
part("time").max = Math.max(0, data.frames.length - 1);
part("time").disabled = part("play").disabled = !data.frames.length;
part("time").oninput = () => show(shown.isTimed ? shown : depthNow);
part("play").onclick = () => setPlaying(!isPlaying);
part("labels").onchange = draw;
part("in").onclick = () => zoom(2);
part("out").onclick = () => zoom(0.5);
part("all").onclick = showAll;
canvas.ondblclick = (event) => zoom(2, pixelOf(event));
// Until the map is chosen, the wheel scrolls the page.
canvas.onwheel = (event) => {
  if (document.activeElement !== canvas && !event.ctrlKey) return;
  event.preventDefault();
  zoom(1.3 ** -Math.sign(event.deltaY), pixelOf(event));
};
canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  pointer = pixelOf(event);
  tell();
};
canvas.onpointermove = (event) => {
  const before = pointer;
  pointer = pixelOf(event);
  if (before && event.buttons && event.isPrimary) move([before[0] - pointer[0], before[1] - pointer[1]]);
  else tell();
};
canvas.onkeydown = (event) => {
  /** @type {Record<string, Point>} */
  const steps = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] };
  if (!(event.key in steps)) return;
  event.preventDefault();
  move(steps[event.key]);
};
window.onresize = showAll;

part("box").hidden = false;
showAll();
await refresh();
