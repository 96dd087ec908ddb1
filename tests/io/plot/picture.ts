/** Reads a picture as a person would: by its text, its axes and the colours at places. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32, inflateSync } from "node:zlib";
import { parseXml } from "@rgrove/parse-xml";

function descendants(element) {
  return element.children.filter((child) => child.type === "element").flatMap((
    child,
  ) => [child, ...descendants(child)]);
}

/** The colour of an embedded indexed PNG at a point of its element, as red, green, blue and alpha. */
function decodeImage({ attributes }) {
  const file = Buffer.from(attributes["xlink:href"].split(",")[1], "base64");
  const chunks = {};
  for (let at = 8; at < file.length;) {
    const end = at + 8 + file.readUInt32BE(at);
    assert.equal(file.readUInt32BE(end), crc32(file.subarray(at + 4, end)));
    chunks[file.toString("latin1", at + 4, at + 8)] = file.subarray(at + 8, end);
    at = end + 4;
  }
  const columns = chunks.IHDR.readUInt32BE(0);
  const rows = chunks.IHDR.readUInt32BE(4);
  const lines = inflateSync(chunks.IDAT);
  assert.equal(lines.length, rows * (columns + 1));
  return (x, y) => {
    const row = Math.floor(y / attributes.height * rows);
    const column = Math.floor(x / attributes.width * columns);
    const index = lines[row * (columns + 1) + 1 + column];
    return [...chunks.PLTE.subarray(3 * index, 3 * index + 3), chunks.tRNS[index]];
  };
}

/** The runs of points in path data; an arc counts by its end. */
function runsOf(data) {
  const runs = [];
  for (const [, command, rest] of data.matchAll(/([Mla])([^a-zA-Z]*)/g)) {
    const numbers = rest.match(/-?[\d.]+/g).map(Number).slice(command === "a" ? 5 : 0);
    if (command === "M") runs.push([numbers]);
    for (let i = 0; command !== "M" && i < numbers.length; i += 2) {
      const [x, y] = runs.at(-1).at(-1);
      runs.at(-1).push([x + numbers[i], y + numbers[i + 1]]);
    }
  }
  return runs;
}

/** Parses the SVG, which fails unless it is well-formed and its numbers are finite. */
export function readPicture(svg) {
  const root = parseXml(svg).root;
  const all = descendants(root);
  for (const { attributes: { "xlink:href": _image, ...attributes } } of all) {
    assert.doesNotMatch(Object.values(attributes).join(), /NaN|Infinity|undefined/);
  }
  const within = (layer, name) =>
    (layer ? all.filter(({ attributes }) => attributes.class === layer).flatMap(descendants) : all)
      .filter((element) => element.name === name);
  // Text stands on a baseline 0.35 em below its middle.
  const ticks = (layer, axis) =>
    within(layer, "text").map((tick) => ({
      value: Number(tick.text),
      at: tick.attributes[axis] - (axis === "y" ? 0.35 * 12 : 0),
    }));
  const along = (list, from, to) => (x) =>
    list[0][to] + (x - list[0][from]) * (list.at(-1)[to] - list[0][to]) / (list.at(-1)[from] - list[0][from]);
  const convert = (from, to) => ([x, y]) => [
    along(ticks("x-ticks", "x"), from, to)(x),
    along(ticks("y-ticks", "y"), from, to)(y),
  ];
  const toPage = convert("value", "at");
  const images = new Map();
  const pixel = (layer, x, y) => {
    if (!images.has(layer)) images.set(layer, decodeImage(within(layer, "image")[0]));
    return images.get(layer)(x, y);
  };
  return {
    root,
    within,
    ticks,
    pixel,
    toPage,
    toModel: convert("at", "value"),
    texts: (layer) => within(layer, "text").map(({ text }) => text),
    runs: (layer) => within(layer, "path").flatMap(({ attributes }) => runsOf(attributes.d)),
    colourAt: (x, y) => pixel("field", ...toPage([x, y])),
  };
}

export function assertLabelsApart(picture) {
  const boxes = picture.within("labels", "rect").map((
    { attributes: { x, y, width, height } },
  ) => [+x, +y, +x + +width, +y + +height]);
  boxes.forEach((a, i) => {
    for (const b of boxes.slice(0, i)) assert(a[2] <= b[0] || b[2] <= a[0] || a[3] <= b[1] || b[3] <= a[1]);
  });
}

export const HOSTILE = `</text><script>alert("x")</script>&amp;]]>\u0000\u001b\ud800\uffff`;
export const HOSTILE_AS_SHOWN = `</text><script>alert("x")</script>&amp;]]>`;
