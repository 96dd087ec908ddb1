import assert from "node:assert/strict";
import { assertNear } from "../support/assertions.ts";
import { onBothBackends } from "../support/backends.ts";
import { block, model, STEEL, svg } from "../support/models.ts";
import { solved } from "../support/study.ts";

onBothBackends("a linear field is reproduced to 1e-9, around a hole and on curved cells", async (backend) => {
  const part = svg('<path id="OUTER" d="M0 0H10L12 7Q5 11 0 6Z"/><circle id="INNER" cx="5" cy="4" r="1.5"/>');
  const loads = {
    edge: [{ name: ["OUTER", "INNER"] }, { ux: "1e-3 * (1 + 2*x + y)", uy: "1e-3 * (3*x - y)" }],
  };
  for (const order of [1, 2]) {
    const options = { size: 0.5, order, backend, tolerance: 1e-12 };
    const { nodes, elements, summary } = await solved(model(STEEL, loads), part, options);
    assert.equal(summary.solver.backend, backend);
    nodes.x.forEach((x, i) => assertNear(nodes.ux[i], 1e-3 * (1 + 2 * x + nodes.y[i]), 1e-9, 0.03));
    const expected = { sxx: 200 * (2 - 0.3) / 0.91, syy: 200 * (0.6 - 1) / 0.91, sxy: 200 * 4 / 2.6 };
    for (const [name, stress] of Object.entries(expected)) {
      for (const value of [...elements[name], ...nodes[name]]) assertNear(value, stress, 1e-9, expected.sxx);
    }
    assert(summary.estimated_error < 1e-8);
    assert.equal(summary.peak.singular, false);
  }
});

onBothBackends("the patch test passes on distorted tetrahedra", async (backend) => {
  const loads = {
    ...Object.fromEntries(
      [..."xyz"].map((axis) => [axis, [{ [`${axis}_target_max`]: 0 }, { [`u${axis}`]: 0 }]]),
    ),
    pull: [{ x_target_min: 3 }, { force: [200, 0, 0] }],
    press: [{ z_target_min: 1 }, { pressure: 50 }],
  };
  for (const order of [1, 2]) {
    const options = { order, backend, tolerance: 1e-12 };
    const { nodes, elements, summary } = await solved(
      model(STEEL, loads),
      block([3, 2, 1], [7, 6, 5], 0.2),
      options,
    );
    const strain = { x: 115, y: -15, z: -80 };
    const stress = { sxx: 100, syy: 0, szz: -50, sxy: 0, syz: 0, sxz: 0, s1: 100, s2: 0, s3: -50 };
    for (const axis of "xyz") {
      nodes[axis].forEach((x, i) => assertNear(nodes[`u${axis}`][i], strain[axis] * x / 200e3, 1e-9, 2e-3));
    }
    for (const [name, value] of Object.entries(stress)) {
      for (const own of elements[name]) assertNear(own, value, 1e-9, 100);
    }
    assertNear(summary.conditions.z.force[2], 300, 1e-9);
    assertNear(summary.conditions.press.moment[0], -300, 1e-9);
    assertNear(summary.mesh.measure, 6, 1e-12);
  }
});
