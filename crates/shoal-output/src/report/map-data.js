// The map's values: unpacking them, and turning them into pictures.

/**
 * @typedef {[number, number]} Point
 * @typedef {{west: number, north: number, cell: Point, columns: number, rows: number}} Grid
 * @typedef {{name: string, points: Point[]}} Line
 * @typedef {{label: string, depth: string, speed: string}} Frame
 * @typedef {{grid: Grid, ground: string, depth: string, speed: string, hazard: string, arrival: string,
 *   wetAtFirst: string, timeUnit: string, film: number, frameGrid: Grid, frames: Frame[], walls: Point[][],
 *   gauges: {name: string, at: Point, isDry: boolean}[], sections: Line[], structures: Line[],
 *   palettes: Record<string, number[][]>}} Data
 * @typedef {{name: string, unit: string, palette: string, values: Float32Array, isTimed?: boolean,
 *   scale: {low: number, high: number, power: number, isCut: boolean}}} Layer
 */

/** @type {Data} */
export const data = JSON.parse(document.getElementById("map-data")?.textContent ?? "");
export const { grid } = data;
const { frameGrid } = data;

/**
 * The inverse of `pack` in packing.rs.
 * @param {string} packed
 * @returns {Promise<Float32Array>}
 */
export async function unpack(packed) {
  const [low, step] = packed.split(" ", 2).map(Number);
  const zipped = Uint8Array.from(atob(packed.split(" ")[2]), (letter) => letter.charCodeAt(0));
  const stream = new Blob([zipped]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const values = new Float32Array(bytes.length / 2);
  for (let k = 0, code = 0; k < values.length; k++) {
    code = (code + bytes[k] + 256 * bytes[values.length + k] - 128) & 0xffff;
    values[k] = code ? low + step * (code - 1) : NaN;
  }
  return values;
}

export const [ground, maxDepth, maxSpeed, hazard, arrival, wetAtFirst] = await Promise.all(
  [data.ground, data.depth, data.speed, data.hazard, data.arrival, data.wetAtFirst].map(unpack),
);

/** @type {(values: Float32Array) => Float32Array} */
const whereFlooded = (values) => values.map((value, k) => (maxDepth[k] > data.film ? value : NaN));

/**
 * A scale that a few extreme cells do not stretch. With a power of 1/2 it starts at 0, and parts small values.
 * @param {Float32Array} values
 * @param {number} power
 * @returns {Layer["scale"]}
 */
function scaleOf(values, power) {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const low = power < 1 ? 0 : (sorted[0] ?? 0);
  const [most, usual] = [1, 0.998].map((share) => sorted[Math.floor(share * (sorted.length - 1))] ?? 0);
  const top = usual > low ? usual : most;
  const high = power < 1 ? Number(top.toPrecision(2)) : top;
  return { low, high: Math.max(high, low + 1e-6 * Math.max(1, Math.abs(low))), power, isCut: most > 1.01 * high - 0.01 * low };
}

/** @type {(name: string, unit: string, palette: string, values: Float32Array, power: number) => Layer} */
const layer = (name, unit, palette, values, power) => ({ name, unit, palette, values, scale: scaleOf(values, power) });

export const groundLayer = layer("Ground", "m", "viridis", ground, 1);
export const peakDepth = layer("Maximum depth", "m", "water", whereFlooded(maxDepth), 0.5);
const peakSpeed = layer("Maximum speed", "m/s", "heat", whereFlooded(maxSpeed), 0.5);
/** What the water did over the whole run. */
export const peaks = [
  peakDepth,
  layer("Highest surface", "m", "viridis", whereFlooded(ground.map((level, k) => level + maxDepth[k])), 1),
  peakSpeed,
  layer("Maximum depth × speed", "m²/s", "heat", whereFlooded(hazard), 0.5),
  layer("Arrival time", data.timeUnit, "viridis", arrival, 1),
];

/** @type {(peak: Layer, name: string) => Layer} on the scale of its peak */
const inTime = (peak, name) => ({ ...peak, name, isTimed: true, values: new Float32Array(ground.length) });
export const depthNow = inTime(peakDepth, "Depth");
const speedNow = inTime(peakSpeed, "Speed");
export const timed = [depthNow, speedNow];

/** @type {(k: number) => boolean} */
const wasWet = (k) => wetAtFirst[k] > 0.5;
const landDepth = layer("Depth on flooded land", "m", "water", peakDepth.values.map((depth, k) => (wasWet(k) ? NaN : depth)), 0.5);
// On a coast, the sea's depth would hide the flood.
const hasBoth = arrival.some((_, k) => wasWet(k)) && arrival.some((time, k) => !wasWet(k) && !Number.isNaN(time));
export const layers = [...(hasBoth ? [landDepth] : []), ...peaks, groundLayer, ...(data.frames.length ? timed : [])];

/**
 * Spreads a frame's coarser cells over the map's. Nothing passes its maximum, so shores stay sharp.
 * @param {Float32Array[]} coarse its depths and speeds
 */
export function showFrame(coarse) {
  const [depths, speeds] = [depthNow, speedNow].map((own) => own.values.fill(NaN));
  const { columns, rows } = frameGrid;
  for (let k = 0; k < ground.length; k++) {
    if (!(maxDepth[k] > data.film)) continue;
    const x = (((k % grid.columns) + 0.5) * columns) / grid.columns - 0.5;
    const y = ((Math.floor(k / grid.columns) + 0.5) * rows) / grid.rows - 0.5;
    let total = 0, depth = 0, discharge = 0;
    for (let j = Math.max(0, Math.floor(y)); j < Math.min(rows, y + 1); j++) {
      for (let i = Math.max(0, Math.floor(x)); i < Math.min(columns, x + 1); i++) {
        const own = coarse[0][j * columns + i], weight = (1 - Math.abs(x - i)) * (1 - Math.abs(y - j));
        if (Number.isNaN(own)) continue;
        total += weight;
        depth += weight * own;
        discharge += weight * own * coarse[1][j * columns + i];
      }
    }
    if (depth > data.film * total) {
      depths[k] = Math.min(depth / total, maxDepth[k]);
      speeds[k] = Math.min(discharge / depth, maxSpeed[k]);
    }
  }
}

/** The ground lit from the north-west, from 0 to 1, with its slopes scaled so that any terrain shows. */
const light = (() => {
  /** @type {(k: number, step: number) => number} */
  const rise = (k, step) => ((ground[k + step] - ground[k] || 0) + (ground[k] - ground[k - step] || 0)) / 2;
  /** @type {(k: number) => number} the first and the last of a row take their neighbours' */
  const inward = (k) => k + Number(k % grid.columns === 0) - Number((k + 1) % grid.columns === 0);
  const slopes = ground.map((level, k) => (Number.isNaN(level) ? NaN : rise(inward(k), 1) / grid.cell[0] + rise(k, grid.columns) / grid.cell[1]));
  const sizes = slopes.filter((slope) => !Number.isNaN(slope)).map(Math.abs).sort();
  const typical = Math.max(sizes[Math.floor(0.9 * sizes.length)] ?? 0, 0.01);
  return slopes.map((slope) => 0.5 + 0.5 * Math.tanh((0.5 * slope) / typical));
})();

/** 1 where water at the start lay beside dry land. */
const shore = Uint8Array.from(ground, (_, k) => {
  const column = k % grid.columns;
  const beside = [column > 0 ? k - 1 : k, column + 1 < grid.columns ? k + 1 : k, k - grid.columns, k + grid.columns];
  return Number(wasWet(k) && beside.some((other) => Number.isFinite(ground[other]) && !wasWet(other)));
});
const [SHORE, FIRST_WATER] = [[40, 52, 64], [176, 186, 194]];

/**
 * Paints a layer over the shaded ground, a pixel to a cell.
 * @param {Layer} shown
 * @param {ImageData} image
 */
export function paint({ values, scale, palette }, image) {
  const colours = data.palettes[palette], { low, high } = groundLayer.scale, pixels = image.data;
  for (let k = 0; k < ground.length; k++) {
    if (Number.isNaN(ground[k])) continue;
    const share = Math.min(1, Math.max(0, (values[k] - scale.low) / (scale.high - scale.low))) ** scale.power;
    const height = Math.min(1, (ground[k] - low) / (high - low));
    const mark = shore[k] ? SHORE : values === landDepth.values && wasWet(k) ? FIRST_WATER : null;
    const isLand = !mark && Number.isNaN(share);
    const colour = mark ?? (isLand ? [224 - 26 * height, 221 - 34 * height, 208 - 44 * height] : colours[Math.round(63 * share)]);
    const shade = isLand ? 0.72 + 0.5 * light[k] : 1;
    for (let part = 0; part < 3; part++) pixels[4 * k + part] = shade * colour[part];
    pixels[4 * k + 3] = 255;
  }
}

/**
 * The cell that holds a place, or -1.
 * @param {Point} place
 * @returns {number}
 */
export function cellAt([x, y]) {
  const [i, j] = [(x - grid.west) / grid.cell[0], (grid.north - y) / grid.cell[1]].map(Math.floor);
  return i >= 0 && i < grid.columns && j >= 0 && j < grid.rows ? j * grid.columns + i : -1;
}

/**
 * Round values on a scale, far enough apart to be read, each with its share of the bar's length.
 * @param {Layer["scale"]} scale
 * @returns {{value: number, share: number}[]}
 */
export function ticksOf({ low, high, power }) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / (power < 1 ? 1 : 5)));
  const step = decade * ([1, 2, 5].find((times) => (high - low) / (times * decade) <= 5) ?? 10);
  const even = [0, 1, 2, 3, 4, 5].map((k) => (Math.ceil(low / step) + k) * step);
  const uneven = [0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5].map((times) => times * decade);
  /** @type {{value: number, share: number}[]} */
  const ticks = [];
  for (const value of power < 1 ? uneven : even) {
    const share = (Math.max(0, value - low) / (high - low)) ** power;
    if (share <= 1 && share - (ticks.at(-1)?.share ?? -1) > 0.11) ticks.push({ value: Number(value.toPrecision(12)), share });
  }
  return ticks;
}
