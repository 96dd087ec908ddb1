/** The fields that cost no energy: a constant, or the rigid motions. */

/** How many there are for 1, 2 or 3 unknowns a node. */
export function modeCount(unknowns: number): number {
  return unknowns * (unknowns + 1) / 2;
}

/**
 * Writes the modes at a point into `out`, from `offset` on, one after another: the translations, then the
 * rotations about x, y and z (in the plane, about z alone). Only entries that are not zero are written.
 */
export function writeModes(
  unknowns: number,
  x: number,
  y: number,
  z: number,
  out: Float64Array | number[],
  offset = 0,
): void {
  for (let axis = 0; axis < unknowns; axis++) out[offset + axis * (unknowns + 1)] = 1;
  if (unknowns === 2) {
    out[offset + 4] = -y;
    out[offset + 5] = x;
  } else if (unknowns === 3) {
    out[offset + 10] = -z;
    out[offset + 11] = y;
    out[offset + 12] = z;
    out[offset + 14] = -x;
    out[offset + 15] = -y;
    out[offset + 16] = x;
  }
}

/** Each mode's vector at a point. */
export function modesAt(unknowns: number, point: readonly number[]): number[][] {
  const flat: number[] = Array(unknowns * modeCount(unknowns)).fill(0);
  writeModes(unknowns, point[0], point[1], point[2], flat);
  const modes: number[][] = [];
  for (let first = 0; first < flat.length; first += unknowns) modes.push(flat.slice(first, first + unknowns));
  return modes;
}
