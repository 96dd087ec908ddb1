/** Linear elasticity on one mesh, with thermal strain if the model has it. */
import { anchorsOf, describeFreedom, describePiece, findLoosePiece } from "../../checks/free_motion.ts";
import { POINT_LOAD } from "../../checks/singularities.ts";
import { type KeyPath, refusal } from "../../errors.ts";
import type { Spatial } from "../../fem/body.ts";
import {
  type Conflict,
  type DirichletByNode,
  DirichletList,
  NO_OWNER,
  reactionsOf,
} from "../../fem/constraints.ts";
import { centreOf, type Mesh, nodeCount, nodePoint } from "../../mesh/mesh.ts";
import { distinctNodes } from "../../mesh/selection/node_sets.ts";
import type { Scene } from "../../mesh/selection/scene.ts";
import { formatPoint } from "../../wording.ts";
import { jumpsOf, selectionOf, warnOfConflicts } from "../conditions.ts";
import type { Account, Action, DiscreteProblem, Drive } from "../discrete.ts";
import { assignMaterials } from "../materials.ts";
import type { Problem } from "../problem.ts";
import { elasticBody, thermalPrestress, unlocked } from "./body.ts";
import type { ElasticCondition, ElasticField } from "./field.ts";
import { Loading } from "./loading.ts";
import { Resultant, totalsOf } from "./resultants.ts";
import { constrainAxis, constrainSupports } from "./supports.ts";
import { warnOfLoadSize } from "./warnings.ts";
import { ZeroMean } from "./zero_mean.ts";

/** A reaction under this share of the largest total force only stops the part from drifting. */
const NEGLIGIBLE_REACTION = 1e-6;

/** A condition on the mesh. */
interface Placed {
  readonly condition: ElasticCondition;
  readonly nodes: number;
  readonly actions: readonly Action[];
  /** Of its loads. */
  readonly resultant: Resultant;
}

function refuseConflicts(
  mesh: Mesh,
  [conflict]: readonly Conflict[],
  conditions: readonly ElasticCondition[],
): void {
  if (!conflict) return;
  throw refusal(
    conditions[conflict.loser].path,
    `it and ${conditions[conflict.winner].name} give different displacements to the node at ` +
      `${formatPoint(nodePoint(mesh, conflict.node))}. Make them agree, or keep them apart.`,
  );
}

/** Throws if the constraints leave any piece free to move. A ring can only slide along its axis. */
function refuseLoosePieces(
  mesh: Mesh,
  dirichlet: DirichletByNode,
  axisymmetric: boolean,
  path: KeyPath,
): void {
  const anchors = anchorsOf(dirichlet);
  const axial = anchors
    .filter(({ direction, angularTolerance = 0 }) =>
      axisymmetric && Math.abs(direction[1]) > angularTolerance
    )
    .map(({ node }) => ({ node, direction: [1] }));
  const loose = axisymmetric ? findLoosePiece(mesh, 1, axial) : findLoosePiece(mesh, mesh.dimension, anchors);
  if (!loose) return;
  const motion = axisymmetric ? "slide along y" : describeFreedom(loose.freedom, mesh.dimension);
  const fix = loose.node === undefined
    ? "Add a condition that fixes a displacement against that."
    : "Hold it, or join it to the rest along a whole side.";
  throw refusal(path, `${describePiece(mesh, loose)} is free to ${motion}. ${fix}`);
}

/** At each entry of the mesh's `cells.nodes`. */
function temperaturesOf(mesh: Mesh, temperature: Spatial): Float64Array {
  const atNodes = Float64Array.from(
    { length: nodeCount(mesh) },
    (_, node) => temperature(centreOf(mesh, [node])),
  );
  return Float64Array.from(mesh.cells.nodes, (node) => atNodes[node]);
}

function accountOf(
  mesh: Mesh,
  placed: readonly Placed[],
  dirichlet: DirichletByNode,
  load: Float64Array,
  reactions: Float64Array,
  axisymmetric: boolean,
): Account {
  const resultants = placed.map(({ resultant }) => Resultant.sum(mesh, [resultant]));
  for (const { node, constraint: { direction, owner }, size } of reactionsOf(dirichlet, reactions)) {
    if (owner !== NO_OWNER) resultants[owner].add(node, direction.map((x) => size * x));
  }
  // The nodal forces of a thermal strain are in the load, and in no condition.
  const largestLoad = load.reduce((most, force) => Math.max(most, Math.abs(force)), 0);
  const { each, balance } = totalsOf(mesh, resultants, axisymmetric, largestLoad);
  const largest = resultants.reduce((most, { force }) => Math.max(most, ...force.map(Math.abs)), largestLoad);
  return {
    conditions: placed.map(({ condition: { name, loads }, nodes, actions }, i) => {
      const isSum = nodes > 1 && loads.some(({ use }) => use === "each vertex");
      const remark = isSum ? 'the sum over its vertices; "force" sets a total' : undefined;
      return { name, nodes, actions, totals: each[i], remark };
    }),
    balance,
    remark: axisymmetric ? "over the full ring" : "moments are about the origin",
    negligibleReaction: NEGLIGIBLE_REACTION * largest,
  };
}

export function discretize(field: ElasticField, problem: Problem, scene: Scene): DiscreteProblem {
  const { mesh, log } = scene;
  const { section, idealization } = problem;
  const { conditions, heating, path } = field;
  const selections = conditions.map((condition) => selectionOf(scene, condition));
  const list = new DirichletList();
  if (section.axisymmetric) constrainAxis(list, mesh);
  const supportActions = constrainSupports(list, scene, conditions, selections);
  const { dirichlet: supports, conflicts } = list.resolve();
  if (field.followsMeshFem) refuseConflicts(mesh, conflicts, conditions);
  warnOfConflicts(scene, conflicts, conditions);

  const loading = new Loading(mesh, section, supports);
  const placed = conditions.map((condition, i): Placed => {
    const { nodes, actions, resultant } = loading.add(condition, selections[i]);
    const reached = distinctNodes(mesh, [nodes, ...supportActions[i].map((action) => action.nodes)]);
    const count = reached.length || selections[i].nodes().length;
    return { condition, nodes: count, actions: [...supportActions[i], ...actions], resultant };
  });
  const materials = assignMaterials(scene, problem.materials);
  const zeroMean = field.zeroMean?.length ? new ZeroMean(mesh, supports, field.zeroMean, path) : undefined;
  const dirichlet = zeroMean?.pinned ?? supports;
  refuseLoosePieces(mesh, dirichlet, section.axisymmetric, path);
  const plain = elasticBody(mesh, problem, field.materials, materials);
  const elastic = field.followsMeshFem ? plain : { ...plain, body: unlocked(plain.body, idealization) };

  return {
    body: elastic.body,
    groups: elastic.groups,
    constraints: { dirichlet },
    load: loading.load,
    distributed: loading.distributed,
    opaqueNodes: loading.opaqueNodes,
    singularNodes: new Map([
      ...jumpsOf({ dirichlet, conflicts }, mesh),
      ...[...loading.pointLoads].map((node) => [node, POINT_LOAD] as const),
    ]),
    materials,
    strengths: field.materials.map(({ yieldStrength }) => yieldStrength),
    solve: zeroMean && ((system, load, context) => zeroMean.solve(system, load, context)),
    drive(solved): Drive | undefined {
      if (!heating) return undefined;
      for (const material of new Set(materials)) {
        if (field.materials[material].expansion !== undefined) continue;
        const { name } = problem.materials[material];
        log.warn(`${name}: it has no "thermal_expansion", so the temperature does not strain it.`);
      }
      const values = solved ?? temperaturesOf(mesh, heating.temperature!);
      const rises = values.map((temperature) => temperature - heating.reference);
      return { values, prestress: thermalPrestress(elastic, idealization, rises) };
    },
    account(load, { values, reactions }, stresses): Account {
      if (!field.followsMeshFem) warnOfLoadSize(load, values, stresses, log);
      return accountOf(mesh, placed, dirichlet, load, reactions, section.axisymmetric);
    },
  };
}
