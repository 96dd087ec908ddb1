/** Habits of particular programs. */
import assert from "node:assert/strict";
import { assertPart, circle, dxf, dxfBox, dxfLine, pen, rect, svg } from "./support.ts";

const { PI } = Math;

Deno.test("a border inside or outside a filled shape is neither a hole nor the part", async () => {
  const figma = (body) => svg(body, {}, 'fill="none"');
  const plate = rect(0, 0, 100, 50, 'fill="grey"');
  assertPart(await figma(plate + rect(0.5, 0.5, 99, 49, 'stroke="black"')), 5000, 0);
  assertPart(
    await figma(circle(0, 0, 9, 'fill="red"') + circle(0, 0, 10, 'stroke="red" stroke-width="2"')),
    81 * PI,
    0,
  );
  assertPart(await figma(plate + rect(2, 2, 96, 46, 'stroke="black"')), 5000 - 96 * 46, 1);
  const masked = '<mask id="path-1-inside-1_2_3" fill="white"><path d="M0 0H100V50H0Z"/></mask>' +
    '<path d="M-1-1H101V51H-1ZM1 1H99V49H1Z" fill="black" mask="url(#path-1-inside-1_2_3)"/>';
  assertPart(await figma(masked), 5000, 0);
  assertPart(await figma(plate + masked), 5000, 0);
});

Deno.test("a flat pattern keeps its holes, and loses its bend lines", async () => {
  for (
    const [outer, inner] of [["OUTER_PROFILES", "INTERIOR_PROFILES"], [
      "IV_OUTER_PROFILE",
      "IV_INTERIOR_PROFILES",
    ]]
  ) {
    const pattern = [
      dxfBox(0, 0, 100, 50, outer),
      `CIRCLE 8 ${inner} 10 20 20 20 40 5`,
      dxfLine(60, 0, 60, 50, "BEND"),
    ];
    assertPart(await dxf(pattern), 5000 - 25 * PI, 1);
  }
});

Deno.test("an arc that ends at the angle where it starts gets a notice", async () => {
  const { notices } = await dxf([dxfBox(0, 0, 100, 50), "ARC 10 20 20 20 40 5 50 0 51 0"]);
  assert.match(notices[0], /no length: ARC/);
});

Deno.test("a whole turn that is rounded up is still a hole", async () => {
  const plate = dxfBox(0, 0, 100, 50);
  assertPart(await dxf([plate, "ELLIPSE 10 50 20 25 11 10 21 0 40 0.5 41 0 42 6.2832"]), 5000 - 50 * PI, 1);
  assertPart(await dxf([plate, "ARC 10 50 20 25 40 5 50 0 51 360.001"]), 5000 - 25 * PI, 1);
});

Deno.test("a spline may lack its knots, or the points that wrap round", async () => {
  // Each parabola cuts a third off the triangle at a corner of its control polygon.
  const square = "10 0 20 0 10 6 20 0 10 6 20 6 10 0 20 6";
  assertPart(await dxf([`SPLINE 70 11 71 2 ${square}`]), 30, 0);
  assertPart(await dxf([`SPLINE 70 11 71 2 40 0 40 1 40 2 40 3 40 4 40 5 40 6 ${square}`]), 30, 0);
  assertPart(await dxf(["SPLINE 70 8 71 2 10 0 20 0 10 3 20 6 10 6 20 0", dxfLine(0, 0, 6, 0)]), 12, 0);
});

const LINES = pen("M0 0H100V50H0z");

Deno.test("arrowheads and stroked text are no holes", async () => {
  const arrows = '<path d="M20 25l3 1v-2z"/><path d="M80 25l-3 1v-2z"/>';
  assertPart(await svg(LINES + pen("M20 25H80") + arrows), 5000, 0);
  assertPart(await svg(rect(0, 0, 100, 50) + arrows), 4994, 2);
  assertPart(await svg(`${LINES}<g class="stroked-text">${pen("M9 9h2v3H9z")}</g>`), 5000, 0);
});

Deno.test("holes that may not be meant get a notice", async () => {
  const letter = await svg(LINES + '<path aria-label="L" id="text12" d="M9 9h1v4h2v1h-3z"/>');
  assert.match(letter.notices[0], /outlined text/);
  assert.match((await svg(LINES + rect(9, 9, 5, 5, 'fill="none"'))).notices[0], /neither fill nor stroke/);
});

Deno.test("commas before commands and encoded references are read as browsers read them", async () => {
  assertPart(await svg('<path d="M0,0, L100,0, L100,50, L0,50, Z"/>'), 5000, 0);
  assertPart(await svg(`<defs>${circle(0, 0, 2, 'id="ö"')}</defs><use href="#%C3%B6"/>`), 4 * PI, 0);
});
