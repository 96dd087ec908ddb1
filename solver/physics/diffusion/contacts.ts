/** Contacts: inner curves and surfaces across which the field jumps. */
import type { Section, Spatial } from "../../fem/body.ts";
import { type Domain, interpolate, overFacets } from "../../fem/integrals.ts";
import { crack, crackFacets } from "../../mesh/crack.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Scene } from "../../mesh/selection/scene.ts";
import { facetsOf } from "../../mesh/topology.ts";
import { selectionOf } from "../conditions.ts";
import { type DiffusionCondition, type DiffusionField, setsLevel } from "./field.ts";

/** A contact opens its sides. So does a thin electrode, whose two faces have fluxes that must not be averaged. */
function sidesToOpen(scene: Scene, condition: DiffusionCondition, { words }: DiffusionField): number[] {
  const { contact, flux, total, convection, region } = condition;
  if (!contact) {
    const isElectrode = region.names && setsLevel(condition) && !flux && !total && !convection;
    return isElectrode ? selectionOf(scene, condition).innerSurfaces().flat() : [];
  }
  const selection = selectionOf(scene, condition);
  const sides = selection.innerSides().flat();
  if (sides.length > 0) return sides;
  throw selection.empty(
    "inner border",
    `"${words.contact![0]}" needs the name of a curve or surface inside the part.`,
  );
}

/** The scene with the nodes of those sides doubled, and each condition's sides in it. */
export function openContacts(whole: Scene, field: DiffusionField): { scene: Scene; sides: number[][] } {
  const sides = field.conditions.map((condition) => sidesToOpen(whole, condition, field));
  const all = sides.flat();
  if (all.length === 0) return { scene: whole, sides };
  return { scene: { ...whole, mesh: crack(whole.mesh, all), crackSides: new Set(all) }, sides };
}

export interface Contact {
  /** Of both faces. */
  readonly nodes: readonly number[];
  /** Its samples have the nodes of both faces, and interpolate the jump from one to the other. */
  readonly jump: Domain;
  /** One face after the other. */
  readonly faces: Domain;
  /** For each facet, a name for the stretch of the contact that it is on. */
  readonly stretches: readonly string[];
}

export function contactAt(whole: Mesh, cracked: Mesh, section: Section, sides: readonly number[]): Contact {
  const pairs = crackFacets(whole, cracked, sides);
  const facets = facetsOf(cracked, pairs.map(({ side }) => side));
  const face = overFacets(cracked, section, facets);
  return {
    nodes: [...facets.nodes, ...pairs.flatMap(({ facing }) => facing)],
    jump: (visit) =>
      face((sample) =>
        visit({
          ...sample,
          nodes: Int32Array.of(...sample.nodes, ...pairs[sample.index].facing),
          shapes: Float64Array.of(...sample.shapes, ...sample.shapes.map((shape) => -shape)),
        })
      ),
    faces: (visit) =>
      face((sample) => {
        visit(sample);
        visit({ ...sample, nodes: Int32Array.from(pairs[sample.index].facing) });
      }),
    stretches: pairs.map(({ stretch }) => stretch),
  };
}

/** Separate stretches of a contact have no common direction, so each one's net flow counts as positive. */
export function flowAcross({ jump, stretches }: Contact, conductance: Spatial, values: Float64Array): number {
  const flows = new Map<string, number>();
  jump((sample) => {
    const stretch = stretches[sample.index];
    const flow = sample.weight * conductance(sample.point) * interpolate(values, sample);
    flows.set(stretch, (flows.get(stretch) ?? 0) + flow);
  });
  return [...flows.values()].reduce((sum, flow) => sum + Math.abs(flow), 0);
}
