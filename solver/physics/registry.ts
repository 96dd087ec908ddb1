/** Every physics that a model may name. The first is the default. */
import { ELASTICITY } from "./elasticity/elasticity.ts";
import { ELECTROSTATICS } from "./electrostatics/electrostatics.ts";
import { HEAT } from "./heat/heat.ts";
import type { Physics } from "./problem.ts";

export const PHYSICS: readonly Physics[] = [ELASTICITY, HEAT, ELECTROSTATICS];
