import assert from "node:assert/strict";
import fc from "fast-check";
import { MAX_DRAWING_BYTES } from "../../../io/drawing/reader/limits.ts";
import { InputError } from "../../../solver/errors.ts";
import { assertRefused } from "../../support/assertions.ts";
import { circle, dxf, dxfBox, dxfLine, dxfText, pen, read, rect, svg, svgText } from "./support.ts";

const range = (count, make) => Array.from({ length: count }, (_, i) => make(i));

Deno.test("files over a limit are refused, and the limit is stated", async () => {
  await assertRefused(() => read({ "a.svg": new Uint8Array(MAX_DRAWING_BYTES + 1) }), /limit of 32 MiB/);
  for (const depth of [101, 50_000]) {
    await assertRefused(() => svg("<g>".repeat(depth) + "</g>".repeat(depth)), /limit of 100 levels/);
  }
  await assertRefused(
    () => svg(`<polygon points="${"1 2 ".repeat(200_010)}"/>`),
    /limit of 200,000 segments/,
  );
  await assertRefused(() => read({ "a.csv": "1,2\n".repeat(201_000) }), /limit of 200,000 segments/);
  await assertRefused(() => svg(`<path d="M0 0${"h1".repeat(200_010)}"/>`), /limit of 200,000 segments/);
  await assertRefused(() => read({ "a.csv": ",".repeat(2_000_001) }), /limit of 2,000,000 cells/);
  await assertRefused(
    () => svg(`<style>${"[a]{fill:red}".repeat(2000)}</style>${"<g/>".repeat(1001)}`),
    /rule checks/,
  );
  await assertRefused(
    () => svg(range(80, (i) => rect(i, -1, 0.5, 99) + rect(-1, i, 99, 0.5)).join("")),
    /too many strokes cross/,
  );
  await assertRefused(() => svg(range(70, (i) => circle(0, 0, i + 1)).join("")), /more than 64 shapes/);
});

Deno.test("deep nests and hatching are refused, but a shape drawn many times is one", async () => {
  await assertRefused(() => svg(range(1500, (i) => circle(0, 0, i + 1)).join("")), /more than 64 shapes/);
  await assertRefused(() => svg(range(20_000, (i) => pen(`M${i} 0l2e4 2e4`)).join("")), /too many strokes/);
  assert.equal((await svg(circle(0, 0, 5).repeat(70))).edges.length, 4);
});

Deno.test("copies that multiply or contain themselves are refused", async () => {
  const uses = range(30, (i) => `<g id="g${i + 1}"><use href="#g${i}"/><use href="#g${i}"/></g>`).join("");
  await assertRefused(
    () => svg(`<defs><g id="g0"/>${uses}</defs><use href="#g30"/>`),
    /limit of 300,000 elements/,
  );
  await assertRefused(() => svg('<g id="a"><use href="#a"/></g>'), /copy of itself/);
  const entities = range(30, (i) => `<!ENTITY e${i + 1} "&e${i};&e${i};">`).join("");
  const withEntities = (list) => read({ "a.svg": `<!DOCTYPE svg [${list}]>${svgText("&e30;")}` });
  await assertRefused(() => withEntities(`<!ENTITY e0 "ha">${entities}`), /limit of 8 MiB/);
  await assertRefused(() => withEntities('<!ENTITY e30 "&e30;">'), /limit of 100 levels/);
  const block = (content) => ({ blocks: ["BLOCK 2 B", content, "ENDBLK"] });
  await assertRefused(() => dxf(["INSERT 2 B"], block("INSERT 2 B")), /copy of itself/);
  await assertRefused(
    () => dxf(["INSERT 2 B 70 30000 71 30000 44 2 45 2"], block(dxfBox(0, 0, 1, 1))),
    /300,000 elements/,
  );
});

const SEEDS = {
  "a.svg": `<!DOCTYPE svg [<!ENTITY w "90">]>` + svgText(
    `<style>.h{display:none} g>circle{fill:#fff}</style><symbol id="s" viewBox="0 0 2 2">${
      circle(1, 1, 1)
    }</symbol>
    <g transform="rotate(5 1 2) scale(1,2)">${rect(0, 0, "&w;", 60, 'rx="4"')}${circle(20, 20, 5, 'id="a"')}
    <path d="M40 10c5-5 9 5 12 0q4 6 0 9a7 5 20 0 1-12 0z"/><use href="#s" x="70" y="9" width="8" height="9"/>
    <polygon points="10 40 20 40 15 50"/>${pen("M30 40L60 70", 'id="m"')}</g>`,
    'viewBox="0 0 100 200"',
  ),
  "a.dxf": dxfText([
    "LWPOLYLINE 70 0 10 0 20 0 10 90 20 0 42 0.5 10 90 20 60 10 0 20 60",
    dxfLine(0, 0, 0, 60, "m"),
    "INSERT 2 B 10 20 20 20 41 2 50 30 70 2 44 20",
    "ELLIPSE 8 a 10 70 20 20 11 5 21 1 40 0.5",
    "SPLINE 70 1 11 10 21 40 11 20 21 40 11 15 21 50",
    "SPLINE 70 1 71 2 40 0 40 1 40 2 40 3 41 1 41 2 41 1 10 60 20 40 10 70 20 40 10 65 20 50",
  ], { blocks: ["BLOCK 2 B", "ARC 10 0 20 0 40 2 50 0 51 180", dxfLine(-2, 0, 2, 0), "ENDBLK"] }),
  "a.csv": 'Title\nno;"X [mm]";Y [mm]\n1;0;0\n2;10,5;0\n3;12;7\n4;5;3,25\n5;0;8\n',
};
const SPLINTERS = [
  ...'0-.,;"<>&#%()e \n\0é',
  "",
  "1e308",
  "1e-320",
  "NaN",
  "99999999",
  "0",
  "-1",
  "2",
  "20",
  "60",
  "constructor",
];

for (const [name, seed] of Object.entries(SEEDS)) {
  Deno.test(`a damaged ${name.slice(2)} file gives a sound outline or a refusal`, async () => {
    const options = { inlays: ["a"], marks: ["m"], mergeLength: 1 };
    const tokens = seed.match(/[\d.]+|\w+|./gs);
    assert((await read({ [name]: seed }, options)).edges.length > 4);
    const edit = fc.tuple(
      fc.nat(tokens.length - 1),
      fc.oneof(fc.constantFrom(...SPLINTERS), fc.constantFrom(...tokens)),
    );
    const numbers = tokens.flatMap((token, i) => /^\d/.test(token) ? i : []);
    const nudge = fc.tuple(fc.constantFrom(...numbers), fc.integer({ min: -20, max: 100 }));
    await fc.assert(
      fc.asyncProperty(fc.array(fc.oneof(edit, nudge), { minLength: 1, maxLength: 3 }), async (edits) => {
        const damaged = edits.reduce((text, [at, token]) => text.with(at, token), tokens).join("");
        await read({ [name]: damaged }, options).catch((error) => {
          if (!(error instanceof InputError)) throw error;
          assert.match(error.message, /^a\.\w+\b/);
          assert.doesNotMatch(error.message, /undefined|\[object/);
        });
      }),
      { seed: 3, numRuns: 400 },
    );
  });
}
