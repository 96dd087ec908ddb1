/** Pins, and the constraints on the mean motion. */
import assert from "node:assert/strict";
import { cross, dot, inverse, times } from "../../../solver/dense.ts";
import { assertExit2 } from "../../support/run.ts";
import { assertClose, grid, side, simulate, total, trySimulate } from "./support.ts";

const SHEET = grid([3, 2], [3, 2], 0.2);
const SOLID = grid([3, 2, 1], [2, 2, 2], 0.2);
const pull = (d) => [0, 1].map((end) => ({ type: "pressure", value: [-1, 0], ...side(d, 0, end) }));
const push = (d) => ({ type: "force", value: [1, 2, 3].slice(0, d), ...side(d, 1, 1) });

/** K, from the upper triangle that --dumpMatrix writes, times `u`. */
function product({ buffer }, u) {
  const count = Number(new BigUint64Array(buffer)[0]);
  const places = new BigUint64Array(buffer, 8);
  const result = u.map(() => 0);
  new Float64Array(buffer, 8 + 16 * count).forEach((value, k) => {
    const i = Number(places[k]);
    const j = Number(places[count + k]);
    assert(i <= j);
    result[i] += value * u[j];
    if (i < j) result[j] += value * u[i];
  });
  return result;
}

/** Lagrange's equations: C u = 0, and where no unknown is held, K u − f is a combination of the rows of C. */
async function assertBordered(mesh, conditions, modes, held) {
  const d = mesh.points[0].length;
  const run = await simulate(mesh, conditions, { flags: ["-D", "--dumpMatrix", "K.bin"] });
  const flat = (vectors) => vectors.flatMap((vector) => vector.slice(0, d));
  const unit = (i) => [0, 1, 2].map((k) => +(k === i));
  const [u, load, Ku] = ["u", "load", "Ku"].map((name) => flat(run.fields[name]));
  const rows = modes.map((m) => flat(run.points.map((point) => m < 3 ? unit(m) : cross(unit(m - 3), point))));
  assertClose(product(run.dump, u), Ku, 1e-7);
  assertClose(times(rows, u).map((x) => x / Math.hypot(...u)), modes.map(() => 0));
  const given = flat(run.points.map((point) => [0, 1, 2].map((axis) => held(point, axis))));
  assertClose(u, u.map((x, i) => given[i] ?? x));
  const free = (values) => values.filter((_, i) => given[i] === undefined);
  const rest = free(Ku.map((x, i) => x - load[i]));
  const parts = rows.map(free);
  const multipliers = times(inverse(parts.map((row) => times(parts, row))), times(parts, rest));
  assertClose(rest.map((x, i) => x - dot(multipliers, parts.map((row) => row[i]))), rest.map(() => 0));
  return run;
}

for (const [d, mesh, modes] of [[2, SHEET, [0, 1, 5]], [3, SOLID, [0, 1, 2, 3, 4, 5]]]) {
  Deno.test(`no_rigid_motion alone, with balanced loads in ${d}D`, async () => {
    const { points, fields, stderr } = await simulate(mesh, { no_rigid_motion: true, regions: pull(d) });
    assertClose(fields.stress.flat(), fields.stress.flat().map(() => [1, 0, 0, 0, 0, 0, 0, 0, 0]));
    assertClose(
      [total(fields.u), total(fields.u.map((u, node) => cross(points[node], u)))],
      Array(6).fill(0),
    );
    assert.equal(stderr, "");
  });

  Deno.test(`no_rigid_motion meets Lagrange's equations under unbalanced loads in ${d}D`, async () => {
    for (
      const [regions, held] of [
        [[], () => undefined],
        [
          [{ type: "dirichletx", value: [0.5, 0], ...side(d, 0, 0) }],
          ([x], axis) => x === 0 && axis === 0 ? 0.5 : undefined,
        ],
        [[{ type: "dirichlet", value: [0, 0] }], (point) => point.some(Boolean) ? undefined : 0],
        [
          [{ type: "dirichlet", value: ["y", "y", "y"].slice(0, d), ...side(d, 0, 0) }],
          ([x, y]) => x === 0 ? y : undefined,
        ],
      ]
    ) {
      const { stderr } = await assertBordered(
        mesh,
        { no_rigid_motion: true, regions: [...regions, push(d)] },
        modes,
        held,
      );
      assert.match(stderr, /warning: Holding the part's mean motion/);
    }
  });
}

Deno.test("no_rigid_motion works at any scale", async () => {
  const conditions = { no_rigid_motion: true, regions: [{ type: "dirichlet", value: [0, 0] }, push(2)] };
  const { fields } = await simulate(SHEET, conditions);
  // In 2D, the displacement under a given total force does not depend on the size.
  for (const scale of [1e-7, 1e7]) {
    assertClose((await simulate(grid([3 * scale, 2 * scale], [3, 2], 0.2), conditions)).fields.u, fields.u);
  }
});

Deno.test("an axis that nothing fixes gets a mean of zero", async () => {
  const roller = { type: "dirichletx", value: [0, 0], ...side(2, 0, 0) };
  await assertBordered(SHEET, [roller, push(2)], [1], ([x], axis) => x === 0 && axis === 0 ? 0 : undefined);
});

Deno.test("pin_translation holds one node at the low end of each axis", async () => {
  const regions = [{ type: "dirichletx", value: [0, 0], ...side(2, 0, 0) }, pull(2)[1]];
  const { points, fields } = await simulate(SHEET, { pin_translation: "y", regions });
  assertClose(fields.u, points.map(([x, y]) => [x, -0.3 * y, 0]));
});

Deno.test("a periodic pair stops a slide and the rotation", async () => {
  const { points, fields } = await simulate(SHEET, {
    fix_periodic_pair_x: "y",
    pin_translation: "y",
    regions: pull(2),
  });
  assertClose(fields.u, points.map(([x, y]) => [x, -0.3 * y, 0]));
  assertExit2(
    await trySimulate(SHEET, { fix_periodic_pair_x: "z", regions: pull(2) }),
    /fix_periodic_pair_x: no node/,
  );
});

Deno.test("a system without one solution is refused", async () => {
  assertExit2(await trySimulate(SHEET, pull(2)), /loads\.bc.*nothing holds the part/);
  assertExit2(
    await trySimulate(SHEET, { pin_translation: "xy", regions: pull(2) }),
    /loads\.bc.*free to rotate/,
  );
  const everywhere = { type: "dirichletx", value: [1, 0], "box%": { minCorner: [0, 0], maxCorner: [1, 1] } };
  assertExit2(
    await trySimulate(grid([3, 1], [3, 1]), { no_rigid_motion: true, regions: [everywhere] }, {
      flags: ["-d", 1],
    }),
    /already settled/,
  );
});
