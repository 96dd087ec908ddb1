/** Checks that an STL bounds one solid, before Gmsh is asked to fill it. */
import { InputError } from "../../solver/errors.ts";
import type { Bounds } from "../../solver/geometry/bounds.ts";
import type { Triangle } from "../../solver/geometry/triangle_tree.ts";
import { boundsOf } from "../../solver/mesh/mesh.ts";
import { formatPoint } from "../../solver/wording.ts";
import { readStl } from "../mesh/read_stl.ts";
import { type Bend, bendsOf } from "./bends.ts";

export interface ClosedSurface {
  /** The surface as a text STL with no names in it. */
  readonly stl: Uint8Array;
  readonly triangles: readonly Triangle[];
  readonly volume: number;
  readonly bounds: Bounds;
  /** Its edges, where it is not flat. */
  readonly bends: readonly Bend[];
}

/** For each side 3t + k, the triangle across it. */
function neighboursOf(name: string, points: readonly number[], corners: Int32Array): Int32Array {
  const count = points.length / 3;
  const sides = new Map<number, number>();
  const endOf = (side: number): number => corners[side - side % 3 + (side + 1) % 3];
  const refuse = (side: number, fault: string): never => {
    const place = [0, 1, 2].map((axis) =>
      (points[3 * corners[side] + axis] + points[3 * endOf(side) + axis]) / 2
    );
    throw new InputError(
      `${name}: ${fault} at ${formatPoint(place)}. Repair the surface, or export the part as STEP.`,
    );
  };
  corners.forEach((from, side) => {
    const key = from * count + endOf(side);
    if (sides.has(key)) refuse(side, "triangles face opposite ways, or more than two meet,");
    sides.set(key, side);
  });
  return corners.map((from, side) =>
    Math.floor(
      (sides.get(endOf(side) * count + from) ??
        refuse(side, "the surface is not closed: it has an open edge")) / 3,
    )
  );
}

/** The signed volume within each connected shell. */
function shellVolumes(points: readonly number[], corners: Int32Array, neighbours: Int32Array): number[] {
  const seen = new Uint8Array(corners.length / 3);
  const volumes: number[] = [];
  for (let seed = 0; seed < seen.length; seed++) {
    if (seen[seed]) continue;
    let volume = 0;
    seen[seed] = 1;
    for (const pending = [seed]; pending.length > 0;) {
      const first = 3 * pending.pop()!;
      const [a, b, c] = [0, 1, 2].map((k) =>
        [0, 1, 2].map((axis) => points[3 * corners[first + k] + axis] - points[axis])
      );
      volume += (a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
        a[2] * (b[0] * c[1] - b[1] * c[0])) / 6;
      for (const next of neighbours.subarray(first, first + 3)) {
        if (!seen[next]) pending.push(next);
        seen[next] = 1;
      }
    }
    volumes.push(volume);
  }
  return volumes;
}

export function readClosedSurface(name: string, bytes: Uint8Array): ClosedSurface {
  const { points, lists } = readStl(name, bytes);
  const corners = lists[2].simplices().nodes;
  const neighbours = neighboursOf(name, points, corners);
  const volumes = shellVolumes(points, corners, neighbours);
  const volume = volumes.reduce((sum, shell) => sum + shell, 0);
  // The shell of a cavity faces the other way from the one around it.
  const bodies = volumes.filter((shell) => shell * volume > 0).length;
  if (bodies !== 1) {
    throw new InputError(
      `${name}: the surface encloses ${bodies || "no"} bodies. Export one solid to a file.`,
    );
  }
  const triangles = Array.from(
    { length: corners.length / 3 },
    (_, facet) =>
      Array.from(corners.subarray(3 * facet, 3 * facet + 3), (node) => points.slice(3 * node, 3 * node + 3)),
  );
  const facets = triangles.map((triangle) => {
    const vertices = triangle.map((corner) => `vertex ${corner.join(" ")}\n`);
    return `facet normal 0 0 0\nouter loop\n${vertices.join("")}endloop\nendfacet\n`;
  });
  return {
    stl: new TextEncoder().encode(`solid part\n${facets.join("")}endsolid part\n`),
    triangles,
    volume: Math.abs(volume),
    bounds: boundsOf({ points: Float64Array.from(points), dimension: 3 }),
    bends: bendsOf(points, corners, neighbours),
  };
}
