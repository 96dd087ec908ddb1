import assert from "node:assert/strict";
import { assertRefused } from "../../support/assertions.ts";
import { assertBounds, assertPart, circle, edgesNamed, read, rect, svg, svgText } from "./support.ts";

const { PI } = Math;
const PLATE = rect(0, 0, 100, 50);

Deno.test("each shape and path command encloses its area", async (t) => {
  const path = (data) => `<path d="${data}"/>`;
  const cases = [
    [rect(1, 2, 10, 4), 40],
    [rect(0, 0, 10, 4, 'rx="1"'), 36 + PI],
    [rect(0, 0, 10, 4, 'rx="9" ry="9"'), 10 * PI],
    [circle(1, 1, 3), 9 * PI],
    ['<ellipse rx="3" ry="2"/>', 6 * PI],
    ['<polygon points="0,0 4,0 0-3"/>', 6],
    ['<polyline id="OUTER" points="0 0 4 0 0 3" stroke="red" fill="none"/>', 6],
    [path("m1 1h4v3H1z"), 12],
    [path("M0 0 4 0 4 3e0l-4 0Z"), 12],
    // A parabola's segment is two thirds of its box, and this cubic's is 3/5 of its control polygon.
    [path("M0 0Q1 2 2 0z"), 4 / 3],
    [path("M0 0q1 2 2 0t2 0v-3H0z"), 12],
    [path("M0 0C0 1 1 1 1 0z"), 0.6],
    [path("M0 0c0 1 1 1 1 0s1-1 1 0h1v-2H0z"), 6],
    [path("M0 0a.5.5 0 011 0z"), PI / 8],
    [path("M0 0A.1 .1 0 0 0 2 0z"), PI / 2],
    [path("M0 0H2A2 2 0 1 1 0-2z"), 3 * PI],
    [path("M0 0H2A2 2 0 0 0 0-2z"), PI],
    [path("M0 0V3A3 1 90 0 0 1 0z"), 3 * PI / 4],
    [path("M0 0H4A0 0 0 0 1 4 3z"), 6],
    [path("M0 0C9 9-9 9 0 0z"), 81 * 0.3],
    [rect(0, 0, "1in", "3pt"), 96 * 4],
    [rect(0, 0, "25.4mm", "2.54cm"), 96 * 96],
  ];
  for (const [body, area] of cases) {
    await t.step(body.trim(), async () => assertPart(await svg(body), area, 0));
  }
});

Deno.test("a subpath after z starts from the last one's start", async () => {
  assertPart(await svg('<path d="M1 1h9v9H1zm2 2h2v2h-2z"/>'), 77, 1);
});

Deno.test("y is negated, curves stay curves, and the root's viewBox does not rescale", async () => {
  const outline = await svg(
    rect(0, 0, "50%", "100%") + circle(5, 5, 2),
    {},
    'width="1cm" viewBox="0 0 40 10"',
  );
  assertBounds(outline, [[0, -10], [20, 0]]);
  assert.equal(outline.edges.filter(({ curve }) => curve.kind === "arc").length, 4);
});

Deno.test("transforms nest", async () => {
  const cases = [
    ["translate(10) scale(2,3)", [[10, -3], [14, 0]]],
    ["rotate(90 1 0)", [[0, -1], [1, 1]]],
    ["matrix(1 0 0-1 0 5)", [[0, -5], [2, -4]]],
    ["skewX(45)", [[0, -1], [3, 0]]],
    ["skewY(45)", [[0, -3], [2, 0]]],
  ];
  for (const [transform, bounds] of cases) {
    assertBounds(
      await svg(`<g transform="${transform}">${rect(-1, 0, 2, 1, 'transform="translate(1,0)"')}</g>`),
      bounds,
    );
  }
  assertBounds(await svg(rect(0, 0, 2, 1, 'style="transform:rotate(.5turn);transform-origin:3px 0"')), [[
    4,
    0,
  ], [6, 1]]);
  assertPart(await svg(circle(0, 0, 1, 'transform="matrix(2 1 1 3 0 0)"')), 5 * PI, 0);
});

Deno.test("use copies shapes and symbols, and lends them its name", async () => {
  const outline = await svg(
    `<defs>${circle(0, 0, 2, 'id="dot"')}</defs>
     <symbol id="slot" viewBox="0 0 2 1">${rect(0, 0, 2, 1)}</symbol>${PLATE}
     <use id="pin" xlink:href="#dot" x="10" y="10"/><use href="#dot" x="10" y="10" transform="scale(2)"/>
     <use href="#slot" x="50" y="10" width="10" height="20"/>`,
  );
  assertPart(outline, 5000 - 20 * PI - 50, 3);
  assert.equal(edgesNamed(outline, "pin").length, 4);
  assertBounds({ edges: edgesNamed(outline, "slot") }, [[50, -22.5], [60, -17.5]]);
});

Deno.test("a nested svg fits its viewBox as preserveAspectRatio says", async () => {
  const nested = (aspect) =>
    svg(
      `<svg x="5" width="40" height="10" viewBox="1 1 2 1" preserveAspectRatio="${aspect}">${
        rect(1, 1, 2, 1)
      }</svg>`,
    );
  assertBounds(await nested("none"), [[5, -10], [45, 0]]);
  assertBounds(await nested("xMaxYMin"), [[25, -10], [45, 0]]);
  assertBounds(await nested("xMinYMax slice"), [[5, -10], [45, 10]]);
});

Deno.test("what a viewer does not draw is no hole", async (t) => {
  const hole = (more) => circle(20, 20, 5, more);
  const cases = [
    hole('display="none"'),
    hole('display="inline" style="fill:red; display : none"'),
    hole('opacity="0"'),
    `<g visibility="hidden">${hole()}</g>`,
    `<g style="display:none">${hole('display="inline"')}</g>`,
    `<style>/* x */ .a, .b{display:none}</style>${hole('class="c b"')}`,
    `<style><![CDATA[#top > g circle{visibility:hidden}]]></style><g id="top"><g><g>${hole()}</g></g></g>`,
    `<style>circle{display:none!important}</style>${hole('style="display:inline"')}`,
    ...["defs", "clipPath", "mask", "marker", "pattern", "symbol", "text"].map((tag) =>
      `<${tag}>${hole()}</${tag}>`
    ),
    `<x:g xmlns:x="urn:other">${hole()}</x:g>`,
    `<switch>${hole('requiredExtensions="urn:other"')}<g/>${hole()}</switch>`,
  ];
  for (const body of cases) {
    await t.step(body.slice(0, 50), async () => assertPart(await svg(PLATE + body), 5000, 0));
  }
  assert.match((await svg(PLATE + cases[0])).notices[0], /hidden: <circle> on line 3/);
});

Deno.test("the cascade can show a shape again", async () => {
  const cases = [
    `<g visibility="hidden">${circle(20, 20, 5, 'visibility="visible"')}</g>`,
    `<style>#h{display:inline} .a{display:none}</style>${circle(20, 20, 5, 'id="h" class="a"')}`,
    `<style>@media print{circle{display:none}} svg > circle{display:none}</style><g>${circle(20, 20, 5)}</g>`,
  ];
  for (const body of cases) assertPart(await svg(PLATE + body), 5000 - 25 * PI, 1);
});

Deno.test("entities, prefixes, labels and declared code pages are read", async () => {
  const text = `\n<?xml version="1.0" encoding="windows-1251"?>
    <!DOCTYPE svg [<!ENTITY ns "http://www.w3.org/2000/svg"><!ENTITY w "4"><!ENTITY box "<s:rect width='&w;' height='2'/>">]>
    <s:svg xmlns:s="&ns;"><s:g inkscape:label="\xc4\xe0" data-name="Base plate">&box;</s:g></s:svg>`;
  const outline = await read({ "A.SVG": Uint8Array.from(text, (c) => c.charCodeAt(0)) });
  assertPart(outline, 8, 0);
  assert.deepEqual(outline.zones, [["Да", "Base plate"]]);
});

Deno.test("what cannot be read exactly is refused, with its place", async () => {
  await assertRefused(() => svg("<g>\n<rect></g>"), /^part\.svg: line 3, column \d+: .*not well-formed/);
  await assertRefused(
    () => svg('<path id="p" d="M0 0L1"/>'),
    /<path id="p"> on line 2: its path data is broken/,
  );
  await assertRefused(() => svg(rect(0, 0, "1,5", 2)), /width="1,5" is not a number/);
  await assertRefused(() => svg(rect(0, 0, -1, 2)), /width is negative/);
  await assertRefused(() => svg(rect(0, 0, "50%", 2)), /needs a viewBox/);
  await assertRefused(() => svg(rect(0, 0, 1, 2, 'transform="turn(3)"')), /transform="turn\(3\)"/);
  await assertRefused(() => svg('<polygon points="0 0 1 0 1"/>'), /odd count/);
  await assertRefused(
    () => svg(PLATE + '<use href="other.svg#a"/>'),
    /"other.svg#a", which is not in this file/,
  );
  await assertRefused(() => svg('<image href="a.png"/>'), /no shapes \(ignored pictures/);
  await assertRefused(() => svg(rect(0, 0, 1e200, 1)), /coordinate beyond/);
  await assertRefused(() => read({ "a.svg": "<html/>" }), /root element is <html>/);
  await assertRefused(() => read({ "a.svg": Uint8Array.of(0x1f, 0x8b, 8, 0) }), /gzip/);
  await assertRefused(
    () => read({ "a.svg": svgText(PLATE), "b.csv": "0,0" }),
    /only CSV files can be combined/,
  );
  await assertRefused(() => read({ "a.png": "x" }), /must end in/);
});
