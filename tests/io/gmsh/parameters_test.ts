import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { meshModelWithGmsh } from "../../../io/gmsh/mesh_model.ts";
import { readGeoParameters } from "../../../io/gmsh/parameters.ts";
import { SILENT } from "../../../solver/log.ts";
import { assertNear, assertRefused, recordingLog } from "../../support/assertions.ts";
import { inTempDir } from "../../support/environment.ts";
import { measureOf } from "../../support/outlines.ts";
import { gmshTest, PLATE } from "./support.ts";

const SHARED = `mm = 1e-3; metal = "steel";
DefineConstant[ width = {2000 * mm, Name "Geometry/Width", Min 1, Max 2 * 2, Step 1/4, Units "m", Loop "1",
  Help "100% of the span, // or less"} ];
`;

const MODEL = `Include "shared.geo";
// DefineConstant[ commented = 1 ];
height = DefineNumber[ 300, Name StrCat("Geometry/", "Height"), Range {100, 500, 50} ] / 100;
DefineConstant[
  stretch = 1, note = "plain",
  area = {width * height, Name "Output/Area", ReadOnly 1},
  kind = {0, Choices{0 = "Flat", 2 = "Round"}, Name "Kind"},
  material = {Str(metal), Name "Material", Choices{"steel", "brass"}}
];
label = DefineString[ "plate", Name "Label" ];
If (kind == 2)
  DefineConstant[ radius = {undefinedWhenFlat, Name "Radius", Max undefinedWhenFlat} ];
EndIf
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, width * stretch, height};
Physical Surface(StrCat(label, "-", note, "-", material)) = {1};
`;

async function parametersOf({ context, write }) {
  write("shared.geo", SHARED);
  const path = write("model.geo", MODEL);
  const list = await readGeoParameters(path, context);
  return { path, list, by: Object.fromEntries(list.map((parameter) => [parameter.variable, parameter])) };
}

gmshTest("parameters are listed in order, with their expressions evaluated", async (tools) => {
  const { list } = await parametersOf(tools);
  const plain = (_, value) => value instanceof Map ? Object.fromEntries(value) : value;
  assert.deepEqual(JSON.parse(JSON.stringify(list, plain)), [
    {
      variable: "width",
      name: "Geometry/Width",
      value: 2,
      min: 1,
      max: 4,
      step: 0.25,
      units: "m",
      help: "100% of the span, // or less",
      readOnly: false,
      loop: "1",
    },
    {
      variable: "height",
      name: "Geometry/Height",
      value: 300,
      min: 100,
      max: 500,
      step: 50,
      readOnly: false,
    },
    { variable: "stretch", value: 1, readOnly: false },
    { variable: "note", value: "plain", readOnly: false },
    { variable: "area", name: "Output/Area", value: 6, readOnly: true },
    {
      variable: "kind",
      name: "Kind",
      value: 0,
      choices: [0, 2],
      valueLabels: { 0: "Flat", 2: "Round" },
      readOnly: false,
    },
    { variable: "material", name: "Material", value: "steel", choices: ["steel", "brass"], readOnly: false },
    { variable: "label", name: "Label", value: "plate", readOnly: false },
  ]);
});

gmshTest("every form of parameter can be set, and derived values follow", async (tools) => {
  const { path, by } = await parametersOf(tools);
  const given = { width: 4, height: 125, stretch: 2, note: "n", material: "brass", label: "l" };
  const parameters = new Map(Object.entries(given).map(([variable, value]) => [by[variable], value]));
  const mesh = await meshModelWithGmsh(path, { order: 1, parameters }, tools.context);
  assertNear(measureOf(mesh, "l-n-brass"), 4 * 2 * 1.25, 1e-12);
  const updated = await readGeoParameters(path, tools.context, parameters);
  assert.equal(updated.find(({ variable }) => variable === "area").value, 5);
  await assertRefused(
    () => readGeoParameters(path, tools.context, new Map([[by.area, 1]])),
    /Output\/Area.*read-only/,
  );
  await assertRefused(
    () => readGeoParameters(path, tools.context, new Map([[by.width, "1; Exit"]])),
    /takes a number/,
  );
});

gmshTest("a string value stays a string, whatever it holds", async (tools) => {
  const { path, by } = await parametersOf(tools);
  const trace = join(tools.folder, "trace");
  const value = `-x"); Printf("ran") > '${trace}'; //\n%s%n \\" é`;
  const list = await readGeoParameters(path, tools.context, new Map([[by.label, value], [by.note, value]]));
  assert.equal(list.filter((parameter) => parameter.value === value).length, 2);
  assert(!existsSync(trace));
});

gmshTest("parameters are found behind an Include with a computed path", async ({ context, write }) => {
  write("shared.geo", SHARED);
  const list = await readGeoParameters(write("a.geo", 'Include StrCat("shared", ".geo");\n'), context);
  assert.deepEqual(list.map(({ name }) => name), ["Geometry/Width"]);
});

Deno.test("a file without parameters needs no run of Gmsh", () =>
  inTempDir(async (folder) => {
    const path = join(folder, "plate.geo");
    Deno.writeTextFileSync(path, `${PLATE}/* DefineConstant[ a = 1 ]; */ Printf("DefineNumber[2]");`);
    assert.deepEqual(await readGeoParameters(path, { command: join(folder, "absent"), log: SILENT }), []);
  }));

const WRITTEN = `SetFactory("OpenCASCADE");
DefineConstant[
  width = {2.50, Name "Geometry/Width", Min -1, Max 4e1, Step .25, Units "m", Help "The span"},
  kind = {0, Choices{0 = "Flat", 2 = "Round"}, Name "Kind", Visible 0},
  fixed = {-3, Name "Fixed", ReadOnly},
  metal = {"steel", Name "Metal", Choices{"steel", "brass"}}
];
height = DefineNumber[300, Name "Height", Range {100, 500, 50}];
`;
const SHAPE = "Rectangle(1) = {0, 0, 0, width, height};\n";

gmshTest("parameters that are spelt out need no run, and are as Gmsh lists them", async (tools) => {
  const absent = { command: join(tools.folder, "absent"), log: SILENT };
  const written = tools.write("written.geo", WRITTEN + SHAPE);
  const run = tools.write("run.geo", `early = 1;\n${WRITTEN}${SHAPE}`);
  const list = await readGeoParameters(written, absent);
  assert.equal(list.length, 5);
  assert.deepEqual(list, await readGeoParameters(run, tools.context));
  const values = new Map([[list[0], 3], [list[3], "brass"], [list[4], 150]]);
  assert.deepEqual(
    await readGeoParameters(written, absent, values),
    await readGeoParameters(run, tools.context, values),
  );
});

gmshTest(
  "a parameter that is spelt out is still left to Gmsh if the file may change or skip it",
  async (tools) => {
    const width = 'DefineConstant[ width = {2, Name "Width"} ];';
    for (
      const [text, expected] of [
        [`${width} SetNumber("Width", 5);`, [5]],
        [`If (0)\n${width}\nEndIf\n`, []],
        [`width = 7; ${width}`, []],
        [`${width} DefineConstant[ other = {3, Name "Width"} ];`, [2]],
      ]
    ) {
      const list = await readGeoParameters(tools.write("changed.geo", text), tools.context);
      assert.deepEqual(list.map(({ value }) => value), expected, text);
    }
  },
);

gmshTest(
  "however a file was saved, a parameter that is listed takes its value",
  async ({ context, write }) => {
    const western = (text) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));
    const width = (name) => `DefineConstant[ width = {2, Name "${name}"} ];`;
    const shape = 'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, width, 1};\n';
    for (
      const [content, count, notices] of [
        [`// für\r\n${width("Größe")}\r\n${shape}`, 1, 0],
        [western(`// für\n${width("Width")}\n${shape}`), 1, 0],
        [western(`${width("Größe")}\n${shape}`), 0, 1],
        [`// Gmsh reads on\r${width("Width")}\n`, 0, 0],
        [`// Gmsh reads on\u2028${width("Width")}\n`, 0, 0],
      ]
    ) {
      const path = write("saved.geo", content);
      const log = recordingLog();
      const list = await readGeoParameters(path, { ...context, log });
      assert.equal(list.length, count);
      assert.equal(log.notices.filter((text) => /saved\.geo.*UTF-8/.test(text)).length, notices);
      for (const parameter of list) {
        const options = { order: 1, max: 1, parameters: new Map([[parameter, 4]]), admit() {} };
        assertNear(measureOf(await meshModelWithGmsh(path, options, context)), 4, 1e-12);
      }
    }
  },
);
