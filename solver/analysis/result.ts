/** What an analysis gives. */
import type { SolverFacts } from "../linear/solver.ts";
import type { Sites } from "../fem/recovery.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { FieldSet } from "./fields.ts";

/** Named columns of equal length. */
export type Fields = ReadonlyMap<string, Float64Array>;

/** Where and how a condition acts, for drawing it. */
export interface Action {
  readonly kind: "clamp" | "roller" | "displacement" | "force" | "value";
  readonly nodes: Int32Array;
  /** One vector for each node. */
  readonly vectors?: Float64Array;
}

/** All that a condition puts on the part, whether applied or as a reaction. */
export interface ConditionResult {
  readonly name: string;
  readonly nodes: number;
  readonly actions: readonly Action[];
  readonly force?: readonly number[];
  /** The sizes of the nodal forces added up, which is what round-off in `force` is small against. */
  readonly gross?: number;
  /** About the origin: one component in the plane, three in space. */
  readonly moment?: readonly number[];
  /** The heat or charge that goes in. For a contact, the heat that crosses it. */
  readonly inflow?: number;
  readonly isContact?: boolean;
  /** The mean temperature or potential. */
  readonly value?: number;
}

export interface ProbeResult {
  readonly name: string;
  readonly points: readonly (readonly number[])[];
  /** A value for each point; NaN outside the part. */
  readonly fields: Fields;
}

/** The largest stress, heat flux or field strength. */
export interface Peak {
  readonly field: string;
  readonly value: number;
  readonly node: number;
  /** What makes it grow without bound as the mesh is refined, such as "a re-entrant corner". */
  readonly singularAt?: string;
}

export interface Result {
  readonly mesh: Mesh;
  /** The area or volume. */
  readonly measure: number;
  readonly unknowns: number;
  readonly solver: SolverFacts;
  /** The displacement, temperature or potential, node by node. */
  readonly values: Float64Array;
  /** Each cell's material, as an index into the problem's. */
  readonly materials: Int32Array;
  readonly sites: Sites;
  /** Every field, at the sites. */
  readonly fields: Fields;
  readonly fieldSet: FieldSet;
  /** The mean of each component of stress or flux, cell by cell. */
  readonly cellMeans: Float64Array;
  readonly conditions: readonly ConditionResult[];
  readonly probes: readonly ProbeResult[];
  readonly peak: Peak;
  /** What makes the stress or flux infinite at a node or right beside it, if anything does. */
  singularityAt(node: number): string | undefined;
  /** The estimated relative error in the energy norm, and each cell's share of its square. */
  readonly error: number;
  readonly cellErrors: Float64Array;
  readonly safetyFactor?: { readonly value: number; readonly node: number; readonly singularAt?: string };
  /** Of an electrostatic field. */
  readonly energy?: number;
  /** Maxwell's matrix: entry (i, j) is the charge on electrode i with j at 1 V and all others at 0. */
  readonly capacitance?: {
    readonly electrodes: readonly string[];
    readonly matrix: readonly (readonly number[])[];
  };
  /** How many times the mesh was refined for the target error. */
  readonly refinements?: number;
}
