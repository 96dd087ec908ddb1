/** The sizes and the cost of one front, laid out as in kernels/cholesky/tiles.ts and kernels/cholesky/supernodes.ts. */

export const TILE = 6;

/** Counted in unknowns. */
export interface Front {
  readonly pivots: number;
  readonly border: number;
}

export function stripCount(unknowns: number): number {
  return Math.ceil(unknowns / TILE);
}

export function frontStrips({ pivots, border }: Front): number {
  return stripCount(pivots) + stripCount(border);
}

/** The entries of a triangular matrix of so many strips. */
export function triangleEntries(strips: number): number {
  return TILE * TILE * strips * (strips + 1) / 2;
}

/** The entries of the factor that are kept for a front, padding included. */
export function storedEntries({ pivots, border }: Front): number {
  return triangleEntries(stripCount(pivots)) + TILE * stripCount(border) * (pivots + pivots % 2);
}

/** Clearing an entry of a front and passing it to the parent takes as long as this many multiplications. */
const FRONT_ENTRY_WORK = 8;
/** The same for an entry of the factor, which is written to fresh memory and read in every solve. */
const STORED_ENTRY_WORK = 40;

/** The time that a front takes, in multiplications of the dense kernel. */
export function frontWork(front: Front): number {
  const pivots = TILE * stripCount(front.pivots);
  const border = TILE * stripCount(front.border);
  const multiplications = pivots ** 3 / 6 + border * pivots ** 2 / 2 +
    border * (border + TILE) * front.pivots / 2;
  return multiplications + FRONT_ENTRY_WORK * triangleEntries(frontStrips(front)) +
    STORED_ENTRY_WORK * storedEntries(front);
}
