/**
 * Keeps what regions select on a first mesh, for the meshes that are refined from it. New vertices lie on the old
 * cells, and so a little off any curved surface that a `where` describes. The facets on that surface are therefore
 * marked, and refinement hands the mark down.
 */
import type { Curve, Point } from "../geometry/curve.ts";
import type { Region } from "../geometry/region.ts";
import { SILENT } from "../log.ts";
import { bordersOf } from "../mesh/cut/border.ts";
import { EditableMesh } from "../mesh/cut/editable.ts";
import { cellCount, type Mesh, nodePoint } from "../mesh/mesh.ts";
import { nodeBetween } from "../mesh/order.ts";
import { Selection } from "../mesh/selection/selection.ts";
import { sidePlaces, sidesAt } from "../mesh/topology.ts";
import type { FieldProblem, Problem } from "../physics/problem.ts";
import { regionsOf } from "./follow_regions.ts";

/** The vertices of the inner sides that lie in a border of the `where`, and pass the filter where their cells do not. */
function innerBorder({ scene: { mesh }, region, filter }: Selection): number[][] {
  const borders = bordersOf(new EditableMesh(mesh), region, filter.slack).filter(({ plane }) => !plane);
  const isInBorder = (vertices: readonly number[]): boolean =>
    borders.some((border) => vertices.every((vertex) => border.value(vertex) === 0));
  const { dimension, cells: { nodes, width } } = mesh;
  const sides = sidePlaces({ dimension, order: 1 });
  const found: number[][] = [];
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    if (filter.passes(nodes, cell * width, dimension + 1)) continue;
    for (const places of sides) {
      const vertices = places.map((place) => nodes[cell * width + place]);
      if (filter.reaches(vertices) && isInBorder(vertices) && sidesAt(mesh, vertices).length === 2) {
        found.push(vertices);
      }
    }
  }
  return found;
}

/** The vertices of each facet that refinement must keep in a region. A drawing's true curves keep their own. */
function facetsToKeep(selection: Selection, hasDepth: boolean): number[][] {
  const { mesh } = selection.scene;
  const inner = hasDepth ? innerBorder(selection) : [];
  if (mesh.trueCurves) {
    const { nodes, zones } = mesh.marks[1];
    const marked = new Set(Array.from(zones, (_, i) => nodes.slice(2 * i, 2 * i + 2).sort().join()));
    return inner.filter((vertices) => !marked.has(Int32Array.from(vertices).sort().join()));
  }
  const { nodes, width, sides } = selection.facets();
  return [
    ...inner,
    ...Array.from(sides, (_, i) => Array.from(nodes.subarray(i * width, i * width + mesh.dimension))),
  ];
}

/** An edge of a plane mesh as a curve: the parabola through its nodes. */
function curveOf(mesh: Mesh, [a, b]: readonly number[]): Curve {
  const [from, to] = [a, b].map((vertex): Point => [mesh.points[2 * vertex], mesh.points[2 * vertex + 1]]);
  if (mesh.order === 1) return { kind: "line", from, to };
  const [x, y] = nodePoint(mesh, nodeBetween(mesh, a, b));
  return {
    kind: "bezier",
    from,
    to,
    controls: [[2 * x - (from[0] + to[0]) / 2, 2 * y - (from[1] + to[1]) / 2]],
  };
}

/** Marks facets, in zones without names: in a drawing one each, since a zone there stands for a curve. */
function withMarks(mesh: Mesh, facets: readonly number[][]): { mesh: Mesh; keptZones: Set<number> } {
  const { dimension, trueCurves } = mesh;
  const old = mesh.marks[dimension - 1];
  const zones = facets.map((_, i) => old.names.length + (trueCurves ? i : 0));
  const keptZones = new Set(zones);
  const marks = mesh.marks.with(dimension - 1, {
    width: dimension,
    nodes: Int32Array.from([...old.nodes, ...facets.flat()]),
    zones: Int32Array.from([...old.zones, ...zones]),
    names: [...old.names, ...Array.from(keptZones, () => [])],
  });
  const extended = trueCurves && {
    curves: [...trueCurves.curves, ...facets.map((edge) => curveOf(mesh, edge))],
    parameters: Float64Array.from([...trueCurves.parameters, ...facets.flatMap(() => [0, 1])]),
  };
  return { mesh: { ...mesh, marks, trueCurves: extended }, keptZones };
}

export function keepRegions(problem: Problem, given: Mesh): { problem: Problem; mesh: Mesh } {
  let mesh = given;
  const kept = new Map<Region | undefined, Region>();
  for (const [region, placed] of Map.groupBy(regionsOf(problem), ({ region }) => region)) {
    if (!region.where) continue;
    const selection = new Selection({ mesh: given, log: SILENT }, region, placed[0].path);
    const hasDepth = placed.some(({ use }) =>
      use === "cells" || use === "nodes" ||
      use === "facets or cells" && (selection.isBody() || selection.facets().sides.length === 0)
    );
    const marked = withMarks(mesh, facetsToKeep(selection, hasDepth));
    mesh = marked.mesh;
    kept.set(region, { ...region, keptZones: marked.keptZones });
  }
  const withKept = <Item extends { readonly region?: Region }>(item: Item): Item => ({
    ...item,
    region: kept.get(item.region) ?? item.region,
  });
  const fieldWithKept = (field: FieldProblem): FieldProblem => ({
    ...field,
    conditions: field.conditions.map(withKept),
  });
  return {
    problem: {
      ...problem,
      materials: problem.materials.map(withKept),
      field: fieldWithKept(problem.field),
      driver: problem.driver && fieldWithKept(problem.driver),
    },
    mesh,
  };
}
