import assert from "node:assert/strict";
import { assertNear } from "../../../support/assertions.ts";
import { hasGmsh } from "../../../support/environment.ts";
import { model, svg } from "../../../support/models.ts";
import { solved } from "../../../support/study.ts";

const HEAT = {
  physics: "thermal",
  thermal_conductivity: 1,
  characteristic_length_max: 0.15,
  element_order: 2,
};
const ENDS = {
  hot: [{ x_target_max: 0 }, { temperature: 1 }],
  cold: [{ x_target_min: 3 }, { temperature: 0 }],
};
const DISC = svg('<circle id="rim" r="2"/><circle id="core" r="1"/>');

for (
  const [name, metadata, tolerance] of [
    ["order 1", { element_order: 1 }, 0.005],
    ["order 2", {}, 1e-4],
    ["adaptivity", { characteristic_length_max: 0.5, target_error: 0.001 }, 1e-4],
    ["a subdivided mesh", { element_order: 1, characteristic_length_max: 0.024 }, 2e-4],
  ]
) {
  Deno.test(`a contact around a floating inlay, with ${name}`, async () => {
    const { summary: { conditions, mesh } } = await solved(
      model({ ...HEAT, ...metadata }, {
        rim: [{ name: "rim" }, { temperature: 0 }],
        gap: [{ name: "core" }, { contact_conductance: 4 }],
        core: [{ name: "core" }, { floating: { heat: 2 * Math.PI } }],
      }, { materials: { core: { region: { name: "core" } } } }),
      DISC,
    );
    assertNear(conditions.core.temperature, Math.LN2 + 1 / 4, tolerance);
    assertNear(conditions.gap.heat, 2 * Math.PI, 1e-6);
    assert.equal(mesh.subdivisions > 0, name.includes("subdivided"));
    assert.equal(mesh.refinements > 0, name === "adaptivity");
  });
}

Deno.test("a contact on a closed curve around a source", async () => {
  const { summary } = await solved(
    model(HEAT, {
      rim: [{ name: "rim" }, { temperature: 0 }],
      gap: [{ name: "core" }, { contact_conductance: 4 }],
      core: [{ name: "core" }, { heat_source: 2 }],
    }, { materials: { core: { region: { name: "core" } } }, probes: { centre: [0, 0] } }),
    DISC,
  );
  assertNear(summary.probes.centre.temperature, Math.LN2 + 1 / 4 + 1 / 2, 1e-4);
});

Deno.test("the heat across separate joints of one condition adds up", async () => {
  const { summary: { conditions } } = await solved(
    model(HEAT, {
      ...ENDS,
      cold: [{ x_target_min: 3 }, { temperature: 1 }],
      joints: [{ name: ["a", "b"] }, { contact_conductance: 2 }],
      sheet: [{ name: "c" }, { heat_flux: 2 }],
    }),
    svg(
      '<rect width="3" height="1"/><path id="a" d="M1 0V1"/><path id="b" d="M2 0V1"/><path id="c" d="M1.5 0V1"/>',
    ),
  );
  assertNear(conditions.joints.heat, 2, 1e-6);
  assertNear(conditions.sheet.temperature, 1 + 1.5 + 1 / 2, 1e-6);
});

Deno.test("a dangling contact runs from an insulating slit to no obstacle", async () => {
  const heat = async (contact_conductance) =>
    (await solved(
      model({ ...HEAT, target_error: 0.01 }, { ...ENDS, slit: [{ name: "slit" }, { contact_conductance }] }),
      svg('<rect width="3" height="1"/><path id="slit" d="M1.5 0.25V0.75"/>'),
    )).summary.conditions.hot.heat;
  // By conformal mapping, a central slit of length s lengthens a strip of width w by (2w/π) ln sec(πs / 2w).
  assertNear(await heat(0), 1 / (3 + Math.LN2 / Math.PI), 3e-4);
  assertNear(await heat(1e6), 1 / 3, 1e-5);
});

Deno.test("a contact whose two faces are held together is warned of", async () => {
  const { messages } = await solved(
    model(HEAT, {
      ...ENDS,
      joint: [{ name: "a" }, { contact_conductance: 2 }],
      bar: [{ name: "a" }, { floating: {} }],
    }),
    svg('<rect width="3" height="1"/><path id="a" d="M1 0V1"/>'),
  );
  assert.match(messages, /joint: it has no effect, since "bar"/);
});

Deno.test({ name: "a contact on a surface in 3D", ignore: !hasGmsh }, async () => {
  const geo = `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 2, 1, 1}; Coherence;

Physical Volume("all") = {Volume{:}};

Physical Surface("joint") = {Surface In BoundingBox{0.9, -1, -1, 1.1, 2, 2}};\n`;
  for (const element_order of [1, 2]) {
    const { summary: { conditions } } = await solved(
      model({ ...HEAT, element_order, characteristic_length_max: 0.4 }, {
        ...ENDS,
        joint: [{ name: "joint" }, { contact_conductance: 2 }],
      }),
      { "bar.geo": geo },
    );
    assertNear(conditions.hot.heat, 1 / 3.5, 1e-6);
    assertNear(conditions.joint.heat, 1 / 3.5, 1e-6);
  }
});

Deno.test("holding one point of an inner curve does not open the curve", async () => {
  const { summary } = await solved(
    model(HEAT, { ...ENDS, pin: [{ name: "a", point: [1, 0] }, { temperature: 2 / 3 }] }),
    svg('<rect width="3" height="1"/><path id="a" d="M1 0V1"/>'),
  );
  assertNear(summary.conditions.hot.heat, 1 / 3, 1e-6);
});
