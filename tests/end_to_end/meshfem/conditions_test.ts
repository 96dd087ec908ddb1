/** What each selector and condition of a .bc file does. */
import assert from "node:assert/strict";
import { assertExit2 } from "../../support/run.ts";
import { assertClose, grid, printed, side, simulate, total, trySimulate } from "./support.ts";

/** Vertex i + 3j is at (i, j). */
const SQUARE = grid([2, 2], [2, 2]);
const CUBE = grid([2, 2, 2], [2, 2, 2]);
const CLAMP = { type: "dirichlet", value: [0, 0], ...side(2, 0, 0) };
const RIGHT = side(2, 0, 1);
const box = (minCorner, maxCorner) => ({ box: { minCorner, maxCorner } });

/** The loads that are not zero, by their places. */
async function loadsOf(...regions) {
  const { points, fields } = await simulate(SQUARE, [CLAMP, ...regions]);
  const entries = fields.load.map((
    load,
    node,
  ) => [points[node].slice(0, 2).join(), load.slice(0, 2).map((x) => +x.toFixed(9) + 0)]);
  return Object.fromEntries(entries.filter(([, load]) => load.some(Boolean)));
}

Deno.test("each selector takes its own nodes, bounds included", async () => {
  for (
    const [selector, places] of [
      [box([1, 1], [1.5, 1.4]), ["1,1", "1.5,1"]],
      [{ "box%": { minCorner: [0.75, 1, 0], maxCorner: [1, 1, 0] } }, ["1.5,2", "2,2"]],
      [{ path: [[1, 1.000009], [1.5, 1], [1.5, 2]] }, ["1,1", "1.5,1", "1.5,1.5", "1.5,2"]],
      [{ polygon: [[0.9, 0.9], [1.8, 0.9], [0.9, 1.8]] }, ["1,1", "1,1.5", "1.5,1"]],
      [{ ...box([2, 2], [2, 2]), ...RIGHT, path: [[1, 1]] }, ["2,2"]],
      [{}, ["0,0"]],
    ]
  ) {
    const loads = await loadsOf({ type: "delta force", value: [1, 2], ...selector });
    assert.deepEqual(loads, Object.fromEntries(places.map((place) => [place, [1, 2]])));
  }
});

Deno.test("a load on an edge is shared 1 : 4 : 1, however it is given", async () => {
  const edge = box([2, 0.4], [2, 0.6]);
  const listed = (vector) => ({ values: [[vector, [[5, 2]]]] });
  for (
    const region of [
      { type: "traction", value: [6, 0], ...edge },
      { type: "traction", value: ["12 * y", 0, 0], ...edge },
      { type: "force", value: [6, 0], ...edge },
      { type: "pressure", value: [-6, 0], ...edge },
      { type: "traction elements", ...listed([6, 0]) },
      { type: "force elements", ...listed([6, 0]) },
      { type: "force elements", values: [[[6, 0], [[5, 2], [2, 5]]]] },
      { type: "pressure elements", ...listed([-6, 0]) },
    ]
  ) assert.deepEqual(await loadsOf(region), { "2,0": [1, 0], "2,0.5": [4, 0], "2,1": [1, 0] });
});

Deno.test("a force is divided by the size of all its facets", async () => {
  const loads = await loadsOf({ type: "force elements", values: [[[0, 12], [[7, 8]]], [[24, 0], [[2, 5]]]] });
  assert.deepEqual([loads["1.5,2"], loads["2,0.5"]], [[0, 4], [8, 0]]);
});

Deno.test("a later load replaces an earlier one on a facet, and nodal forces add", async () => {
  const loads = await loadsOf(
    { type: "traction", value: [0, 6], ...RIGHT },
    { type: "pressure", value: [3, 0], ...box([2, 1], [2, 2]) },
    { type: "delta force nodes", values: [[[1, 1], [4, 2]], [[2, 0], [4]]] },
  );
  assert.deepEqual([loads["2,0.5"], loads["2,1.5"], loads["1,1"], loads["2,0"]], [[0, 4], [-2, 0], [3, 1], [
    1,
    2,
  ]]);
});

Deno.test("loads on triangles go to their mid-side nodes, on a plane that round-off could miss", async () => {
  const mesh = grid([0.1, 2, 3], [1, 1, 1]);
  const clamp = { type: "dirichlet", value: [0, 0], ...side(3, 0, 0) };
  for (
    const [region, wanted] of [
      [{ type: "force", value: [1, 2, 3], ...side(3, 0, 1) }, [1, 2, 3]],
      [{ type: "traction", value: [1, 2], ...side(3, 0, 1) }, [6, 12, 0]],
      [{ type: "pressure", value: [5, 0, 0], ...side(3, 2, 1) }, [0, 0, -1]],
      [{ type: "pressure elements", values: [[[1, 0, 0], [[7, 1, 3]]]] }, [-3, 0, 0]],
    ]
  ) {
    const { fields: { load, Ku } } = await simulate(mesh, [clamp, region]);
    assertClose(total(load), wanted);
    assertClose(load.slice(0, 8), Array(24).fill(0));
    assertClose(total(Ku), [0, 0, 0]);
  }
});

Deno.test("masks hold their own axes, by region, by node and by facet", async () => {
  for (
    const right of [
      { type: "dirichletx", value: [0.2, 9], ...RIGHT },
      { type: "dirichletxz nodes", values: [[[0.2, 9], [2, 5, 8]]] },
      { type: "dirichletx elements", value: ["x / 10", 9], "element vertices": [[5, 2], [5, 8]] },
    ]
  ) {
    const rollers = [0, 1].map((axis) => ({
      type: `dirichlet${"xy"[axis]}`,
      value: axis ? [9, 0] : [0, 9],
      ...side(2, axis, 0),
    }));
    const { points, fields, stdout } = await simulate(SQUARE, [...rollers, right], { flags: ["-d", 1] });
    assertClose(fields.u, points.map(([x, y]) => [0.1 * x, -0.03 * y, 0]));
    // The corners of the bottom edge count to the last region that has them.
    assertClose(printed(stdout, "region 1 force:"), [-0.15, 0]);
    assert.equal(/region 3/.test(stdout), !right.values);
  }
});

Deno.test("a dirichlet region leaves inner nodes free", async () => {
  const { fields: { u, Ku } } = await simulate(CUBE, [
    { type: "dirichlet", value: [0, 0, 0], ...box([0, 0, 0], [2, 2, 2]) },
    { type: "delta force nodes", values: [[[0, 0, 1], [13]]] },
  ]);
  assert(u[13][2] > 0.1);
  assertClose(Ku[13], [0, 0, 1]);
});

Deno.test("expressions follow TinyExpr's grammar, and know the boxes", async () => {
  for (
    const [text, value] of [
      ["-x^2", 4],
      ["2^3^2", 64],
      ["2^-1", 0.5],
      ["log(1000) + ln(e)", 4],
      ["7 % 4 * 2", 6],
      ["1 - x^2", -3],
      ["fac(4) + ncr(5, 2) + npr(5, 2)", 54],
      ["atan2(y, x) * 4 / pi + z", 1],
      [".5e1 + pow(x, 3)", 13],
      ["mesh_size_0 + mesh_max_1 + mesh_min_0", 4],
      ["region_min_0 * 100 + region_max_1 * 10 + region_size_1", 231.25],
    ]
  ) {
    const loads = await loadsOf({
      type: "delta force",
      value: [text, 1],
      "box%": { minCorner: [1, 0.875], maxCorner: [1, 1.5] },
    });
    assert.deepEqual(loads, { "2,2": [value, 1] }, text);
  }
});

Deno.test("what has no effect is warned of, with its place", async () => {
  for (
    const [region, pattern] of [
      [{ type: "dirichlet", value: [0, 0], ...box([0.9, 0.9], [1.1, 1.1]) }, /selects no node/],
      [{ type: "delta force", value: [1, 0], ...box([5, 5], [6, 6]) }, /selects no node/],
      [{ type: "dirichlet elements", value: [0, 0], "element vertices": [[0, 4]] }, /skipped 1 facet/],
      [{ type: "targetxy", value: [1, 0], ...RIGHT }, /is skipped/],
      [{ type: "dirichletz", value: [0, 0], ...RIGHT }, /mesh is 2D/],
      [{ type: "dirichlet", value: [0, 0], "box %": RIGHT["box%"] }, /Did you mean "box%"/],
    ]
  ) {
    const { stderr } = await simulate(SQUARE, [CLAMP, region]);
    assert.match(stderr, /warning: .*loads\.bc:\d+:\d+: regions\.1/);
    assert.match(stderr, pattern);
  }
  assert.equal((await simulate(SQUARE, { comment: "", regions: [{ ...CLAMP, name: "wall" }] })).stderr, "");
});

Deno.test("a faulty condition is refused, with its place", async () => {
  for (
    const [region, pattern] of [
      [{ type: "tracton", value: [1, 0], ...RIGHT }, /Did you mean "traction"/],
      [{ type: "forcex", value: [1, 0], ...RIGHT }, /not a condition/],
      [{ type: "dirichletxx", value: [1, 0], ...RIGHT }, /not a condition/],
      [{ type: "contact", value: [1, 0], ...RIGHT }, /not linear/],
      [{ type: "force", ...RIGHT }, /value: this is missing/],
      [{ type: "force elements" }, /values: this is missing/],
      [{ type: "pressure", value: 5, ...RIGHT }, /must be a list/],
      [{ type: "force", value: [1, 0, 1], ...RIGHT }, /third entry must be 0/],
      [{ type: "force", value: [1, 0], ...box([2, 2], [3, 3]) }, /selects no facet/],
      [{ type: "traction", value: ["1 / (x - 2)", 0], ...RIGHT }, /Infinity at \(2, /],
      [{ type: "traction", value: ["mesh_size_2", 0], ...RIGHT }, /is unknown/],
      [{ type: "traction", value: [1, 0], "element vertices": [[2, 5]] }, /go together/],
      [{ type: "dirichlet elements", value: [1, 0], ...RIGHT }, /go together/],
      [{ type: "traction elements", values: [[[1, 0], [[0, 4]]]] }, /\[0,4\] is not a facet/],
      [{ type: "dirichlet nodes", values: [[[1, 0], [4]]] }, /node 4 is not on the boundary/],
      [{ type: "delta force nodes", values: [[[1, 0], [25]]] }, /node 25 is not in the mesh/],
      [
        { type: "dirichlety", value: [0, 1], ...side(2, 1, 1) },
        /different displacements to the node at \(0, 2\)/,
      ],
    ]
  ) assertExit2(await trySimulate(SQUARE, [CLAMP, region]), /loads\.bc:\d+:\d+: .*regions\.1/, pattern);
});

Deno.test("node numbers are refused once the mesh's have shifted", async () => {
  const mesh = {
    points: [[9, 9], ...SQUARE.points],
    cells: SQUARE.cells.map((cell) => cell.map((n) => n + 1)),
  };
  assertExit2(
    await trySimulate(mesh, [CLAMP, { type: "delta force nodes", values: [[[1, 0], [4]]] }]),
    /have shifted/,
  );
});
