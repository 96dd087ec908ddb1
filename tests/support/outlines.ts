/** Outlines built directly, and a check of all that a mesh of one must satisfy. */
import assert from "node:assert/strict";
import { directionAt, pointAt } from "../../solver/geometry/curve.ts";
import { VOID } from "../../solver/geometry/outline.ts";
import { cellCount, EDGES, nodeCount, nodePoint, simplexMeasure } from "../../solver/mesh/mesh.ts";
import { boundaryOf, sidesAt } from "../../solver/mesh/topology.ts";
import { assertNear } from "./assertions.ts";

export function line(from, to) {
  return { kind: "line", from, to };
}

export function polygon(...points) {
  return points.map((from, i) => line(from, points[(i + 1) % points.length]));
}

export function rectangle(x, y, width, height) {
  return polygon([x, y], [x + width, y], [x + width, y + height], [x, y + height]);
}

/** An arc of a circle between two of its points, anticlockwise if `sweep` is positive. */
export function arc(centre, from, to, sweep) {
  const u = [from[0] - centre[0], from[1] - centre[1]];
  return { kind: "arc", from, to, centre, u, v: [-u[1], u[0]], start: 0, sweep };
}

/** Two half arcs, anticlockwise; a negative `b` makes them clockwise, as a hole's are. */
export function ellipse(x, y, a, b) {
  const ends = [[x + a, y], [x - a, y]];
  const shape = { kind: "arc", centre: [x, y], u: [a, 0], v: [0, b], sweep: Math.PI };
  return [0, 1].map((k) => ({ ...shape, from: ends[k], to: ends[1 - k], start: k * Math.PI }));
}

export function roundHole(x, y, radius) {
  return ellipse(x, y, radius, -radius);
}

export function edgesOf(curves, name, left = 0, right = VOID) {
  return curves.map((curve) => ({ curve, names: [name], left, right }));
}

/** A part of one zone, from an anticlockwise loop named "outer" and clockwise ones named "hole-1" and so on. */
export function outlineOf(outer, ...holes) {
  const edges = [...edgesOf(outer, "outer"), ...holes.flatMap((hole, i) => edgesOf(hole, `hole-${i + 1}`))];
  return { edges, zones: [[]] };
}

/** The area or volume of the straight cells, of all zones or of those with a name. */
export function measureOf({ dimension, points, cells }, name?) {
  return cells.zones.reduce(
    (sum, zone, cell) =>
      name && !cells.names[zone].includes(name)
        ? sum
        : sum + simplexMeasure(dimension, points, cells.nodes, cell * cells.width),
    0,
  );
}

/** The simplices of `marks[dimension]` that answer to a name, each as a list of points. */
export function marked(mesh, dimension, name) {
  const { nodes, zones, names, width } = mesh.marks[dimension];
  return [...zones.keys()].filter((i) => names[zones[i]].includes(name))
    .map((i) => Array.from(nodes.subarray(i * width, (i + 1) * width), (node) => nodePoint(mesh, node)));
}

export function lengthsOf(mesh, name) {
  return marked(mesh, 1, name).map(([a, b]) => Math.hypot(...a.map((x, axis) => x - b[axis])));
}

/** By Euler's formula, V - E + F = 1 - holes. */
export function holeCount(mesh) {
  return 1 - nodeCount(mesh) + (cellCount(mesh) + boundaryOf(mesh).sides.length) / 2;
}

function degreesBetween(u, v) {
  return Math.atan2(Math.abs(u[0] * v[1] - u[1] * v[0]), u[0] * v[0] + u[1] * v[1]) * 180 / Math.PI;
}

/** Every angle of the mesh, in degrees, with the point where it lies. */
export function anglesOf(mesh) {
  const { nodes } = mesh.cells;
  return Array.from(nodes, (node, i) => {
    const at = nodePoint(mesh, node);
    const [u, v] = [1, 2].map((k) =>
      nodePoint(mesh, nodes[i - i % 3 + (i + k) % 3]).map((x, axis) => x - at[axis])
    );
    return { at, degrees: degreesBetween(u, v) };
  });
}

/** Whether a point is a sharp corner, or lies within `reach` of one that has cells on both sides of a leg. */
function isInSharpCorner({ edges }, at, reach, periodic) {
  const ends = edges.flatMap(({ curve, right }) =>
    [0, 1].map((t) => ({ curve, t, point: pointAt(curve, t), twoSided: periodic || right !== VOID }))
  ).filter(({ point }) => Math.hypot(point[0] - at[0], point[1] - at[1]) <= reach);
  const away = ({ curve, t }) => directionAt(curve, t).map((x) => t ? -x : x);
  return ends.some((a) =>
    ends.some((b) =>
      a !== b && String(a.point) === String(b.point) && degreesBetween(away(a), away(b)) < 25.3 &&
      (a.twoSided || String(a.point) === String(at))
    )
  );
}

export function assertMeshes(mesh, outline, { max, periodic = false }) {
  const { cells, points, marks: [, marks], trueCurves: { parameters } } = mesh;
  assert.equal(new Set(cells.nodes).size, nodeCount(mesh), "every node is used");
  for (let first = 0; first < cells.nodes.length; first += 3) {
    assert(simplexMeasure(2, points, cells.nodes, first) > 0);
  }

  const reached = outline.edges.map(() => 0);
  const [x0, y0] = points;
  let enclosed = 0;
  let onBoundary = 0;
  marks.zones.forEach((edge, i) => {
    const { curve, left, right } = outline.edges[edge];
    const ends = marks.nodes.subarray(2 * i, 2 * i + 2);
    const [a, b] = Array.from(ends, (node) => nodePoint(mesh, node));
    assert.equal(parameters[2 * i], reached[edge], "segments follow one another along their curve");
    reached[edge] = parameters[2 * i + 1];
    assert.equal(String([a, b]), String([pointAt(curve, parameters[2 * i]), pointAt(curve, reached[edge])]));
    assert(Math.hypot(b[0] - a[0], b[1] - a[1]) <= max * (1 + 1e-5), "no segment is too long");
    const zones = sidesAt(mesh, ends).map((
      side,
    ) => [cells.nodes[side] === ends[0], cells.zones[Math.floor(side / 3)]]);
    assert.deepEqual(zones.sort(), right === VOID ? [[true, left]] : [[false, right], [true, left]]);
    if (right !== VOID) return;
    enclosed += ((a[0] - x0) * (b[1] - y0) - (a[1] - y0) * (b[0] - x0)) / 2;
    onBoundary++;
  });
  assert(reached.every((t) => t === 1), "every curve is covered");
  assert.equal(boundaryOf(mesh).sides.length, onBoundary);
  assertNear(measureOf(mesh), enclosed, 1e-9);
  for (const { at, degrees } of anglesOf(mesh)) {
    if (degrees < 25 - 1e-6) {
      assert(isInSharpCorner(outline, at, max / 2, periodic), `an angle of ${degrees}° at ${at}`);
    }
  }
}

/** The mean length of the edges that start within `radius` of a point. */
export function sizeNear(mesh, centre, radius) {
  const { nodes, width } = mesh.cells;
  const apart = (a, b) => Math.hypot(...a.map((x, axis) => x - b[axis]));
  const lengths = [];
  for (let first = 0; first < nodes.length; first += width) {
    for (const edge of EDGES[mesh.dimension]) {
      const [a, b] = edge.map((k) => nodePoint(mesh, nodes[first + k]));
      if (apart(a, centre) < radius) lengths.push(apart(a, b));
    }
  }
  return lengths.reduce((sum, length) => sum + length) / lengths.length;
}
