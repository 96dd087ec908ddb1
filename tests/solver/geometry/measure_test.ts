import assert from "node:assert/strict";
import { ellipseArc, line } from "../../../solver/geometry/affine.ts";
import { pointAt } from "../../../solver/geometry/curve.ts";
import { distanceToSegment, flatten } from "../../../solver/geometry/flatten.ts";
import { curveBounds, enclosedArea } from "../../../solver/geometry/measure.ts";
import { assertNear } from "../../support/assertions.ts";

const ELLIPSE = ellipseArc([1, 2], [3, 4], [-0.8, 0.6], 0.3, -2 * Math.PI);
const CUBIC = { kind: "bezier", from: [0, 0], to: [1, 0], controls: [[0, 3], [1, 0]] };
const CONIC = { kind: "bezier", from: [1, 0], to: [0, 1], controls: [[1, 1]], weights: [1, Math.SQRT1_2, 1] };
const MOVED = { ...ellipseArc([0, 0], [2, 0], [0, 1], 0.2, 1.3), from: [2.1, 0.1], to: [0.1, 1.1] };

Deno.test("bounds are those of the true curve", () => {
  const [low, high] = curveBounds([ELLIPSE]);
  assertNear(low[0], 1 - Math.hypot(3, 0.8), 1e-14);
  assertNear(high[1], 2 + Math.hypot(4, 0.6), 1e-14);
  // y = 9 t (1 - t)² peaks at t = 1/3.
  assertNear(curveBounds([CUBIC])[1][1], 4 / 3, 1e-13);
});

Deno.test("areas are those of the true curve, and signed", () => {
  assertNear(enclosedArea([ELLIPSE]), -5 * Math.PI, 1e-14);
  assertNear(enclosedArea([CONIC]), Math.PI / 4 - 0.5, 1e-12);
  const points = Array.from({ length: 2001 }, (_, i) => pointAt(MOVED, i / 2000));
  assertNear(enclosedArea([MOVED]), enclosedArea(points.slice(1).map((p, i) => line(points[i], p))), 1e-6);
});

Deno.test("chords stay within the tolerance, and are not needlessly many", () => {
  for (const curve of [ELLIPSE, CUBIC, CONIC, MOVED]) {
    const points = flatten(curve, 1e-3);
    assert.deepEqual([points[0], points.at(-1)], [curve.from, curve.to]);
    assert(points.length < 200);
    for (let t = 0; t < 1; t += 1 / 499) {
      assert(points.slice(1).some((p, i) => distanceToSegment(pointAt(curve, t), points[i], p) <= 1e-3));
    }
  }
});
