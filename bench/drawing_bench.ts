/** Reading and checking a toothed plate with a grid of holes, at two sizes a factor of ten apart. */
import { readDrawing } from "../io/drawing/read_drawing.ts";

type Pair = readonly [number, number];

/** The outline as loose lines in shuffled order, and the centres of the holes. */
function plate(segments: number, holes: number): { lines: [Pair, Pair][]; centres: Pair[]; radius: number } {
  const vertex = (i: number): Pair => {
    const angle = 2 * Math.PI * (i % segments) / segments;
    const radius = 1000 + (i % 2) * 5000 / segments;
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  };
  const columns = Math.ceil(Math.sqrt(holes));
  const pitch = 1300 / columns;
  return {
    lines: Array.from({ length: segments }, (_, i) => [vertex(i * 7919), vertex(i * 7919 + 1)]),
    centres: Array.from(
      { length: holes },
      (_, i) => [pitch * (i % columns) - 650, pitch * Math.floor(i / columns) - 650],
    ),
    radius: pitch / 3,
  };
}

function asSvg({ lines, centres, radius }: ReturnType<typeof plate>): string {
  const strokes = lines.map(([a, b]) => `<path d="M${a}L${b}"/>\n`);
  const circles = centres.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="${radius}"/>\n`);
  return `<svg xmlns="http://www.w3.org/2000/svg" fill="none" stroke="black">${strokes.join("")}${
    circles.join("")
  }</svg>`;
}

function asDxf({ lines, centres, radius }: ReturnType<typeof plate>): string {
  const strokes = lines.map(([a, b]) => `0\nLINE\n10\n${a[0]}\n20\n${a[1]}\n11\n${b[0]}\n21\n${b[1]}\n`);
  const circles = centres.map(([x, y]) => `0\nCIRCLE\n10\n${x}\n20\n${y}\n40\n${radius}\n`);
  return `0\nSECTION\n2\nENTITIES\n${strokes.join("")}${circles.join("")}0\nENDSEC\n0\nEOF\n`;
}

for (const [name, write] of [["plate.svg", asSvg], ["plate.dxf", asDxf]] as const) {
  for (const segments of [10_000, 100_000]) {
    const bytes = new TextEncoder().encode(write(plate(segments, segments / 10)));
    const options = { group: name, baseline: segments === 10_000, n: 3, warmup: 1 };
    Deno.bench(`${name}: ${segments} segments, ${segments / 10} holes`, options, async () => {
      await readDrawing([{ name, bytes }]);
    });
  }
}
