import assert from "node:assert/strict";
import fc from "fast-check";
import { CellMap, halfwayPoints } from "../../../solver/mesh/cell_map.ts";
import { nodeCoordinates } from "../../../solver/mesh/shape.ts";

/** One quadratic cell, whose nodes are off those of the reference simplex by `offsets`. */
function cellOf(dimension, offsets) {
  const places = nodeCoordinates(dimension, 2);
  const points = Float64Array.from(places.flatMap((at) => at.slice(1)), (x, i) => x + offsets[i]);
  return {
    dimension,
    order: 2,
    points,
    cells: { width: places.length, nodes: Int32Array.from(places.keys()) },
  };
}

Deno.test("a cell's distortion bounds its Jacobian from below", () => {
  const offsets = fc.array(fc.integer({ min: -20, max: 20 }).map((x) => x / 1000), { minLength: 30 });
  fc.assert(
    fc.property(fc.constantFrom(2, 3), offsets, (dimension, offsets) => {
      const map = new CellMap(cellOf(dimension, offsets));
      map.enter(0);
      const distortion = map.distortion();
      fc.pre(distortion < 1);
      const least = (1 - distortion) ** dimension * map.measure;
      for (const point of halfwayPoints(dimension).flat()) {
        map.visit(point);
        assert(map.measure >= least - 1e-15);
      }
    }),
    { seed: 1 },
  );
});
