import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { compileExpression } from "../../../io/model/expression.ts";
import { assertNear, assertRefused } from "../../support/assertions.ts";
import { rectangle } from "../../support/models.ts";
import { assertExit2, attempt, solved } from "../../support/run.ts";

const CLEAN = `{
  "metadata": {
    "part_thickness": 2,
    "material_elasticity": 200e3,
    "poisson_ratio": 0,
    "characteristic_length_max": 5
  },
  "boundary_conditions": {
    "wall": { "region": { "x_target_max": 0 }, "targets": { "ux": 0, "uy": 0 } },
    "Zug ä": { "region": { "x_target_min": 100 }, "targets": { "force": [4000, 0] } }
  }
}`;
const BAR = rectangle(100, 10);

Deno.test("a model file gives the same result however it was saved", async () => {
  const variants = [
    `\ufeff${CLEAN}`,
    CLEAN.replaceAll("\n", "\r\n"),
    CLEAN.replace('"wall"', '"off": null, "wall"').replace(
      "{",
      '{ "probes": { "a": null }, "materials": { "b": null }, "parameters": { "c": null },',
    ),
    CLEAN.replaceAll("\n", " // note\r").replace(": 5", ": 5, /* mm */"),
    CLEAN.replaceAll("  ", "\u00a0 "),
    Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
    Buffer.from(CLEAN, "utf16le").swap16(),
    Buffer.from(CLEAN, "latin1"),
    CLEAN.replace("200e3", '"2 * 10^5"').replace(
      '"part',
      '"idealization": null, "thermal_conductivity": -1, "part',
    ),
  ];
  for (const variant of variants) {
    const { summary } = await solved(variant, BAR, "-s");
    assertNear(summary.extrema.ux.max, 0.1, 1e-7);
    assertNear(summary.conditions["Zug ä"].force[0], 4000, 1e-12);
  }
});

const FAULTS = [
  [
    '"poisson_ratio": 0,',
    '"poisson_ratio": 0',
    /input\.json:6:5: broken JSON at line 6, column 5: a comma is missing/,
  ],
  ['"poisson_ratio": 0,', '"poisson_ratio": 0,3,', /line 5.*decimal point/],
  ['"ux": 0', '"ux": None', /line 9.*not a JSON value/],
  [
    "poisson_ratio",
    "poison_ratio",
    /input\.json:5:5: metadata.poison_ratio: unknown key. Did you mean "poisson_ratio"/,
  ],
  ['"targets": { "ux"', '"target": { "ux"', /wall.target: unknown key. Did you mean "targets"/],
  ['"poisson_ratio": 0,', "", /metadata.poisson_ratio: this is missing/],
  ['"part_thickness": 2,', "", /metadata.part_thickness: this is missing/],
  ['"characteristic_length_max": 5', "", /characteristic_length_max: this is missing.*--size/],
  [
    '"poisson_ratio": 0',
    '"poisson_ratio": 0.7',
    /:5:5: metadata.poisson_ratio: must be above -1 and at most 0.5, not 0.7/,
  ],
  ["200e3", "-1", /material_elasticity: must be greater than 0, not -1/],
  ["200e3", "1e999", /material_elasticity: this comes to Infinity/],
  ["200e3", '"200 GPa"', /material_elasticity: cannot work out "200 GPa"/],
  ["200e3", "true", /must be a number, or an expression in quotes, not true/],
  ['"part', '"physics": "termal", "part', /must be one of .* Did you mean "thermal"/],
  ['"part', '"element_order": 3, "part', /element_order: must be 1 or 2/],
  ['"part', '"characteristic_length_min": 6, "part', /6 is above characteristic_length_max/],
  [
    ": 5\n",
    ": 1e-4\n",
    /:6:5: metadata.characteristic_length_max: 1e-4 gives about .* unknowns, and the limit .* Use a size of 0.0\d+ or more/,
  ],
  ['"uy": 0', '"uy": 0, "fy": 1', /both "uy" and "fy"/],
  ['"uy": 0', '"uy": 0, "fz": 1', /the part is 2D/],
  ['"uy": 0', '"uy": "1 / x"', /"1 \/ x" comes to Infinity at \(0, /],
  ["[4000, 0]", "4000", /force: must be a list with an entry for each axis/],
  ["[4000, 0]", "[4000]", /needs 2 entries, not 1/],
  ["[4000, 0]", '["lod", 0]', /"lod" is unknown/],
  ["Zug ä", "wall", /:10:5: the key "wall" is given twice/],
  ["Zug ä", "constructor", /this name is reserved/],
  [
    '"x_target_min": 100',
    '"x_target_min": 100, "x_target_max": 90',
    /x_target_min \(100\) is above x_target_max/,
  ],
  ['"x_target_min": 100', '"where": "x = 100"', /where: cannot work out/],
  ['"x_target_min": 100', '"where": "90 < x < 101"', /cannot be chained/],
  [
    '"boundary',
    '"probes": { "p": [50, -5] }, "boundary',
    /probes.p: the point \(50, -5\) lies outside the part/,
  ],
  [
    '"boundary',
    '"probes": { "p": { "from": [0, 0], "too": [1, 1] } }, "boundary',
    /probes.p.too: unknown key. Did you mean "to"/,
  ],
  [/\{\n {4}"wall[^]*/, "[]}", /boundary_conditions/],
  [/^[^]*$/, "[".repeat(100_000), /nest more than/],
  [/^[^]*$/, " ", /broken JSON/],
  [/^[^]*$/, "5", /must be an object/],
];

Deno.test("each fault in a model file is refused with its place, its cause and a fix", async () => {
  for (const [from, to, pattern] of FAULTS) {
    assertExit2(await attempt(CLEAN.replace(from, to), BAR, "--mesher", "builtin"), /input\.json/, pattern);
  }
});

Deno.test("no damage to a model file makes a crash", async () => {
  for (let k = 0; k < 150; k++) {
    const at = k * 7919 % CLEAN.length;
    const damaged = CLEAN.slice(0, at) + ['"', "", "[", "null", "-", "{}", ","][k % 7] +
      CLEAN.slice(at + k % 5);
    const { code, stderr } = await attempt(damaged, BAR, "--mesher", "builtin", "-s", "--size", 10);
    assert(code === 0 || code === 2, stderr);
  }
});

const value = (text, meshfem = false) =>
  compileExpression(text, {
    lookUp: (name) => name === "a" ? 3 : undefined,
    names: () => ["a"],
    spatial: true,
    meshfem,
  }, ["test"])(
    { point: [2, 5, 0], slack: 0, inclusive: false },
  );

Deno.test("expressions follow the rules of mathematics", () => {
  const cases = {
    "-x^2": -4,
    "(-x)^2": 4,
    "2^3^2": 512,
    "2^-1": 0.5,
    "2^-x^2": 1 / 16,
    "a * (x + y)": 21,
    "10 - 4 - 3": 3,
    "x ** 3 / 4": 2,
    "log(e)": 1,
    "max(x, y, a)": 5,
    "x < y ? 7 : 8": 7,
    "!(x < 1 || y < 1)": 1,
    "-(x)^2": -4,
  };
  for (const [text, expected] of Object.entries(cases)) assert.equal(value(text), expected, text);
  assert.deepEqual(["-x^2", "2^3^2", "log(100)"].map((text) => value(text, true)), [4, 64, 2]);
});

Deno.test("expressions cannot reach the runtime", async () => {
  for (
    const text of [
      "Deno.exit(1)",
      "constructor",
      "a.b",
      "this",
      "'x'",
      "[1]",
      "toString()",
      "",
      "2 x",
      "1, 2",
      "sin(1, 2)",
      "()",
    ]
  ) {
    await assertRefused(() => value(text), /^test: cannot work out/);
  }
});
