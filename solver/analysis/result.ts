/** What an analysis gives: frames of plain data on one mesh. */
import type { Body } from "../fem/body.ts";
import type { RecoveryNodes } from "../fem/recovery_nodes.ts";
import type { SolverFacts } from "../linear/solver.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Account, GlobalResult } from "../physics/discrete.ts";
import type { FieldLayout, Fields } from "../physics/fields.ts";

export interface ProbeResult {
  readonly name: string;
  readonly points: readonly (readonly number[])[];
  /** A value for each point; NaN outside the part. */
  readonly fields: Fields;
}

/** A value at a node. */
export interface Spot {
  readonly value: number;
  readonly node: number;
}

/** One solved state of the part. */
export interface Frame extends Pick<Account, "conditions" | "balance" | "remark"> {
  /** Node by node: the unknowns, the loads, and what the constraints put on the body. */
  readonly values: Float64Array;
  readonly load: Float64Array;
  readonly reactions: Float64Array;
  /** Every field of the layout, at the recovery nodes. */
  readonly fields: Fields;
  /** The mean of each component of stress or flux, cell by cell. */
  readonly cellMeans: Float64Array;
  readonly probes: readonly ProbeResult[];
  /** The largest magnitude of the stress or flux. */
  readonly peak: Spot;
  readonly safetyFactor?: Spot;
  /**
   * Of the nodes at which a stress or flux is extreme, those where it grows without bound as the mesh is refined.
   * Each has its cause, such as "a re-entrant corner".
   */
  readonly singularNodes: ReadonlyMap<number, string>;
  /** The estimated relative error in the energy norm, and each cell's share of its square. */
  readonly error: number;
  readonly cellErrors: Float64Array;
  readonly globalResults: readonly GlobalResult[];
}

export interface Result {
  readonly mesh: Mesh;
  /** The mesh with the law that was solved on it. */
  readonly body: Body;
  /** The area or volume. */
  readonly measure: number;
  readonly unknowns: number;
  readonly solver: SolverFacts;
  /** Each cell's material, as an index into the problem's. */
  readonly materials: Int32Array;
  readonly recoveryNodes: RecoveryNodes;
  readonly layout: FieldLayout;
  /** A static analysis has one. */
  readonly frames: readonly Frame[];
  /** How many times the mesh was refined for the target error. */
  readonly refinements?: number;
}
