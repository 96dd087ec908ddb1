/** Meshes the solid within an STL, an OBJ or a 3MF. The triangles are our own, and Gmsh only fills them. */
import { cellsToFill } from "../../solver/checks/limits.ts";
import { DeferredLog, forwarding } from "../../solver/log.ts";
import { measureOf, type Mesh, type Simplices } from "../../solver/mesh/mesh.ts";
import { raiseOrder } from "../../solver/mesh/order.ts";
import { gainByStraightening } from "../../solver/mesh/straightening.ts";
import { cellsAround } from "../../solver/mesh/topology.ts";
import { bendsOf } from "../../solver/mesher/surface/bends.ts";
import { facetedSurface } from "../../solver/mesher/surface/faceted_surface.ts";
import type { Remeshed } from "../../solver/mesher/surface/remesh.ts";
import { coneVolume, diagonalOf, edgeKey, shapeOf } from "../../solver/mesher/surface/triangles.ts";
import { formatNumber, formatPercent } from "../../solver/wording.ts";
import { readInputFile } from "../input_file.ts";
import { MAX_MESH_BYTES } from "../mesh/read_mesh.ts";
import { EMPTY } from "../solid/bodies.ts";
import { type ClosedSurface, closedSurface, SelfCrossing } from "../solid/closed_surface.ts";
import { readFacets } from "../solid/read_facets.ts";
import { unitedSizes } from "./background.ts";
import { type Filled, fillSurface, type SurfaceToFill } from "./fill_surface.ts";
import { meshByGmshPatches } from "./gmsh_patches.ts";
import {
  CELLS_PER_DIAGONAL,
  CURVATURE_REFINEMENT,
  type GmshOptions,
  isSolvedCurved,
  JOIN_MARGIN,
  MOST_VOLUME_ERROR,
  volumeWarning,
  wallOptions,
} from "./options.ts";
import type { GmshContext } from "./launch.ts";
import { planSurface, type Solid, type SurfaceSizes, surveyOf } from "./surface_plan.ts";
import { GmshCrash, isMeshingFailure } from "./failure.ts";
import { planForWalls } from "./wall_plan.ts";

/** Where Gmsh cannot fill one set of triangles, it mostly fills the next, at these shares of the size. */
const ATTEMPTS = [1, 0.85, 0.7];
/** A wall one cell deep has this many cells for each triangle on its sides. */
const CELLS_PER_TRIANGLE = 1.5;
/** Curved faces are meshed finer, so many times at most, until the volume is within this share. */
const MOST_REFINEMENTS = 3;
const AIMED_VOLUME_ERROR = 0.7 * MOST_VOLUME_ERROR;

function toFill({ closed, faceted }: Solid, { points, triangles, origins }: Remeshed): SurfaceToFill {
  const faces = origins.map((facet) => 1 + faceted.faces.labels[facet]);
  const bodies = closed.names.map(() => new Set<number>());
  origins.forEach((facet, triangle) => {
    for (const body of closed.sides[facet]) if (body !== EMPTY) bodies[body].add(faces[triangle]);
  });
  return { points, triangles, faces, bodies };
}

/** Gmsh may leave out a body, or fill a void, without a word. */
function checkFilled({ path, closed }: Solid, { points, triangles, origins }: Remeshed, mesh: Mesh): void {
  const enclosed = triangles.reduce(
    (sum, corners, k) =>
      closed.sides[origins[k]][1] === EMPTY ? sum + coneVolume(shapeOf(points, corners), points[0]) : sum,
    0,
  );
  if (Math.abs(measureOf(mesh) / enclosed - 1) < 1e-6) return;
  throw new GmshCrash(
    `${path}: Gmsh did not fill all of the surface. Try another size, or export the part as STEP.`,
  );
}

/** The lists of vertices of each zone, as far as the mesh has them: Gmsh may put a node of its own on an edge. */
function marksOf(
  { mesh, nodes }: Filled,
  kind: string,
  width: number,
  zones: readonly (readonly (readonly number[])[])[],
): Simplices {
  const found = zones.flatMap((members, zone) =>
    members.map((vertices) => ({ zone, nodes: vertices.map((vertex) => nodes.get(vertex)!) }))
  ).filter(({ nodes }) => nodes.every((node) => node !== undefined) && cellsAround(mesh, nodes).length > 0);
  return {
    width,
    nodes: Int32Array.from(found.flatMap(({ nodes }) => nodes)),
    zones: Int32Array.from(found, ({ zone }) => zone),
    names: zones.map((_, zone) => [`${kind}-${zone + 1}`]),
  };
}

function named({ closed, faceted }: Solid, remeshed: Remeshed, filled: Filled): Mesh {
  const { mesh } = filled;
  const ends = new Set(faceted.creases.flatMap((chain) => [chain[0], chain.at(-1)!]));
  const ofBodies = new Map(closed.names.map((names, body) => [`solid-${body + 1}`, names]));
  return {
    ...mesh,
    cells: {
      ...mesh.cells,
      names: mesh.cells.names.map(([name]) => [...new Set([name, ...ofBodies.get(name)!])]),
    },
    marks: [
      marksOf(filled, "corner", 1, [...ends].map((vertex) => [[vertex]])),
      marksOf(filled, "crease", 2, remeshed.creases),
      {
        ...mesh.marks[2],
        names: mesh.marks[2].names.map((names) => names.map((name) => name.replace("face", "patch"))),
      },
    ],
  };
}

/** With its mid-side nodes on the file's surface. */
function quadratic(linear: Mesh, { middles }: Remeshed, { nodes }: Filled): Mesh {
  const { mesh, ends } = raiseOrder(linear);
  const vertices = new Map(Array.from(nodes, ([vertex, node]) => [node, vertex]));
  for (let edge = 0; edge < ends.length / 2; edge++) {
    const a = vertices.get(ends[2 * edge]);
    const b = vertices.get(ends[2 * edge + 1]);
    const middle = a !== undefined && b !== undefined && middles.get(edgeKey(a, b));
    if (middle) mesh.points.set(middle, linear.points.length + 3 * edge);
  }
  return mesh;
}

/** The mesh, and the share by which its volume is off. Triangles that are too far off are not filled, unless they are the last. */
async function meshAt(
  solid: Solid,
  sizes: SurfaceSizes,
  options: GmshOptions & { readonly fineness: number; readonly isLast: boolean },
  context: GmshContext,
): Promise<{ mesh?: Mesh; error: number }> {
  const { log } = context;
  // Gmsh's warnings are about our triangles, which the user cannot change.
  const quiet = { ...context, log: { ...forwarding(log), warn: (text: string) => log.detail(text) } };
  for (let attempt = 0;; attempt++) {
    log.progress("Meshing the surface");
    const max = ATTEMPTS[attempt] * sizes.max;
    const { remeshed, gain } = planSurface(
      solid,
      { ...sizes, max, least: ATTEMPTS[attempt] * sizes.least },
      options.fineness,
    );
    if (Math.abs(gain) > AIMED_VOLUME_ERROR && !options.isLast) return { error: Math.abs(gain) };
    try {
      const filled = await fillSurface(solid.path, toFill(solid, remeshed), {
        max,
        local: options.localSizes,
      }, quiet);
      checkFilled(solid, remeshed, filled.mesh);
      const linear = named(solid, remeshed, filled);
      const mesh = options.order === 2 ? quadratic(linear, remeshed, filled) : linear;
      return { mesh, error: Math.abs(gain + (sizes.isCurved ? gainByStraightening(mesh) : 0)) };
    } catch (error) {
      if (!isMeshingFailure(error) || attempt === ATTEMPTS.length - 1) throw error;
      log.detail(error.message);
    }
  }
}

async function meshClosed(
  path: string,
  closed: ClosedSurface,
  options: GmshOptions,
  context: GmshContext,
): Promise<Mesh> {
  const { log } = context;
  const faceted = facetedSurface(closed, closed.tolerance);
  const solid = { path, closed, faceted, bends: bendsOf(faceted) };
  const walls = options.walls && options.max === undefined
    ? planForWalls(path, surveyOf(solid), wallOptions(options), log)
    : undefined;
  if (walls) options.walls?.onFound?.();
  const usual = options.max ?? diagonalOf(closed.bounds) / CELLS_PER_DIAGONAL;
  const max = Math.max(options.min ?? 0, walls?.max ?? usual);
  if (options.max !== undefined) {
    options.admit?.(
      3,
      Math.max(cellsToFill(3, closed.volume, max), CELLS_PER_TRIANGLE * cellsToFill(2, closed.area, max)),
    );
  }
  const sizes = {
    max,
    least: options.min || usual / CURVATURE_REFINEMENT,
    isDefault: options.max === undefined && !options.min,
    balls: unitedSizes(options.localSizes, walls?.sizes)?.field.balls ?? [],
    isCurved: isSolvedCurved(options, walls !== undefined),
  };
  if (options.namesGmshPatches && /\.stl$/i.test(path)) {
    return meshByGmshPatches(solid, sizes, options, context);
  }
  for (let refinements = 0, fineness = 1;; refinements++) {
    const isLast = refinements === MOST_REFINEMENTS;
    const { mesh, error } = await meshAt(solid, sizes, { ...options, fineness, isLast }, context);
    log.detail(
      `${path}: at a fineness of ${formatNumber(fineness, 2)}, the volume is ${formatPercent(error)} off`,
    );
    if (mesh && (isLast || error <= AIMED_VOLUME_ERROR)) {
      if (error > MOST_VOLUME_ERROR) log.warn(volumeWarning(path, error));
      return mesh;
    }
    // The error goes as the square of the turn along an edge.
    fineness *= Math.max(0.45, 0.85 * Math.sqrt(AIMED_VOLUME_ERROR / error));
  }
}

export async function meshSurfaceWithGmsh(
  path: string,
  options: GmshOptions,
  context: GmshContext,
): Promise<Mesh> {
  const facets = await readFacets(path, readInputFile(path, MAX_MESH_BYTES), context.log);
  const join = JOIN_MARGIN * (options.join ?? 0);
  for (let withinShells = false;; withinShells = true) {
    const log = new DeferredLog(context.log);
    try {
      const closed = closedSurface(path, facets, log, { join, withinShells });
      const mesh = await meshClosed(path, closed, options, { ...context, log });
      log.release();
      return mesh;
    } catch (error) {
      if (withinShells || !(error instanceof SelfCrossing)) throw error;
    }
  }
}
