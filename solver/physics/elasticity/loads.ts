/** Loads: their keys, and the nodal forces that they give. A new kind of load is one entry of LOAD_KINDS. */
import type { Spatial } from "../../fem/body.ts";
import type { DistributedLoad } from "../../fem/boundary_data.ts";
import { freePart } from "../../fem/constraints.ts";
import { addLoad, overCells, overCellsUniformly, overFacets, sizeOf } from "../../fem/integrals.ts";
import { facetNormals } from "../../mesh/facet_normals.ts";
import { centreOf } from "../../mesh/mesh.ts";
import { distinctNodes, distinctNodesOfCells } from "../../mesh/selection/node_sets.ts";
import { isGiven, key, optionalSpatial, QUANTITY, type Quantity, VECTOR } from "../keys.ts";
import { GRAVITY, SPIN } from "./accelerations.ts";
import { readByAxis } from "./axis_keys.ts";
import { BEARING } from "./bearing.ts";
import { onFacets } from "./carrier.ts";
import { type Applied, type Load, type LoadKind, spreadOver, type Target } from "./load.ts";
import { type Components, requireFacets, vectorsAt } from "./regions.ts";
import { FORCE, MOMENT } from "./totals.ts";

/** A force on each of `nodes`. If it `yields`, what a support would take at once is left out. */
function onNodes(target: Target, nodes: Int32Array, components: Components, yields: boolean): Applied {
  const { selection: { scene: { mesh } }, dirichlet, forces } = target;
  const d = mesh.dimension;
  const vectors = vectorsAt(mesh, nodes, components);
  nodes.forEach((node, i) => {
    const force = Array.from(vectors.subarray(i * d, (i + 1) * d));
    (yields ? freePart(dirichlet, node, force) : force).forEach((x, axis) => forces[node * d + axis] += x);
  });
  return { nodes, vectors };
}

/** The same force on each selected node, mid-side ones too. */
export function nodalForce(components: Components): Load {
  return { apply: (target) => onNodes(target, target.selection.nodes(), components, false) };
}

function vertexForce(components: Components): Load {
  return {
    use: "each vertex",
    apply: (target) => onNodes(target, target.selection.vertices(), components, true),
  };
}

function traction(components: readonly Spatial[]): Load {
  return {
    use: "facets",
    apply({ selection, section, forces }): Applied {
      const facets = requireFacets(selection, selection.facets(), "traction");
      return spreadOver(onFacets(selection.scene.mesh, section, facets), components, forces);
    },
  };
}

function pressure(value: Spatial): Load {
  return {
    use: "facets",
    apply({ selection, section, forces }): Applied {
      const { mesh } = selection.scene;
      const facets = requireFacets(selection, selection.boundary(), "pressure");
      const distributed: DistributedLoad = {
        on: "sides",
        entities: facets.sides,
        isPressure: true,
        density: ({ point, normal }, axis) => -value(point) * normal[axis],
      };
      addLoad(forces, mesh.dimension, overFacets(mesh, section, facets), distributed.density);
      const { normals } = facetNormals(mesh, facets);
      const entries = new Map(Array.from(facets.nodes, (node, entry) => [node, entry]));
      const vectors = [...entries].flatMap(([node, entry]) =>
        Array.from(
          normals.subarray(3 * entry, 3 * entry + mesh.dimension),
          (x) => -x * value(centreOf(mesh, [node])),
        )
      );
      return { nodes: Int32Array.from(entries.keys()), vectors: Float64Array.from(vectors), distributed };
    },
  };
}

/** A load that is constant on each facet, as MeshFEM's are. `vectors` has one for each facet that is selected. */
export function facetwiseLoad(
  kind: "traction" | "force" | "pressure",
  vectors: readonly (readonly number[])[],
): Load {
  return {
    apply({ selection, section, forces }): Applied {
      const { mesh } = selection.scene;
      const facets = selection.boundary();
      const domain = overFacets(mesh, section, facets);
      const size = kind === "force" ? sizeOf(domain) : 1;
      const distributed: DistributedLoad = {
        on: "sides",
        entities: facets.sides,
        density: ({ index, normal }, axis) =>
          kind === "pressure" ? -vectors[index][0] * normal[axis] : vectors[index][axis] / size,
      };
      addLoad(forces, mesh.dimension, domain, distributed.density);
      const nodes = distinctNodes(mesh, [facets.nodes]);
      const d = mesh.dimension;
      return {
        nodes,
        vectors: Float64Array.from(
          [...nodes].flatMap((node) => [...forces.subarray(node * d, (node + 1) * d)]),
        ),
        distributed,
      };
    },
  };
}

function bodyForce(components: readonly Spatial[]): Load {
  return {
    use: "cells",
    apply({ selection, section, forces }): Applied {
      const { mesh } = selection.scene;
      const cells = selection.cells();
      if (cells.length === 0) {
        throw selection.empty("element", '"body_force" needs one with all its vertices in the region.');
      }
      const distributed: DistributedLoad = {
        on: "cells",
        entities: cells,
        density: ({ point }, axis) => components[axis](point),
      };
      const over = components.every(({ isUniform }) => isUniform) ? overCellsUniformly : overCells;
      addLoad(forces, mesh.dimension, over(mesh, section, cells), distributed.density);
      const nodes = distinctNodesOfCells(mesh, cells);
      return { nodes, vectors: vectorsAt(mesh, nodes, components), distributed };
    },
  };
}

function scalarKind(name: string, description: string, loadOf: (value: Spatial) => Load): LoadKind {
  return {
    keys: { [name]: key(QUANTITY, description) },
    read(targets, { values }): Load | undefined {
      const value = optionalSpatial(targets, name, values);
      return value && loadOf(value);
    },
  };
}

function vectorKind(name: string, description: string, loadOf: (components: Spatial[]) => Load): LoadKind {
  return {
    keys: { [name]: key(VECTOR, description) },
    read({ keys, path }, { values, dimension }): Load | undefined {
      const vector = keys[name] as Quantity[] | null | undefined;
      return isGiven(vector) ? loadOf(values.spatialVector(vector, dimension, [...path, name])) : undefined;
    },
  };
}

export const LOAD_KINDS: readonly LoadKind[] = [
  {
    keys: {
      fx: key(QUANTITY, "Force along x on each vertex."),
      fy: key(QUANTITY, "Force along y on each vertex."),
      fz: key(QUANTITY, "Force along z on each vertex."),
    },
    // Magnetite's files say "free" with a force of 0.
    read: (targets, model) =>
      ["fx", "fy", "fz"].some((name) => targets.keys[name])
        ? vertexForce(readByAxis(targets, "f", model)!)
        : undefined,
  },
  FORCE,
  MOMENT,
  BEARING,
  vectorKind("traction", "Force per area.", traction),
  scalarKind("pressure", "Force per area, positive inwards.", pressure),
  vectorKind("body_force", "Force per volume.", bodyForce),
  GRAVITY,
  SPIN,
];
