/** Random parts with holes, valid by construction. */
import fc from "fast-check";
import { arc, ellipse, line, outlineOf } from "../../support/outlines.ts";

const between = (low, high) =>
  fc.integer({ min: 0, max: 10_000 }).map((k) => low + (high - low) * k / 10_000);

/** A corner: its place within its share of the full turn, its distance, and the kind of edge that leaves it. */
const corner = fc.record({
  offset: between(0, 0.98),
  radius: between(0.4, 1),
  kind: fc.nat(2),
  bend: between(-1, 1),
});

/** A loop that its centre sees all of, so that it cannot cross itself. It stays between 0.15 and 1.25 radii. */
function star(corners, [x, y], size, turn) {
  const angles = corners.map(({ offset }, i) => turn * 2 * Math.PI * (i + offset) / corners.length);
  const polar = (angle, radius) => [x + size * radius * Math.cos(angle), y + size * radius * Math.sin(angle)];
  return corners.map(({ radius, kind, bend }, i) => {
    const next = (i + 1) % corners.length;
    const end = angles[next] + (next ? 0 : turn * 2 * Math.PI);
    const from = polar(angles[i], radius);
    const to = polar(angles[next], corners[next].radius);
    if (kind === 0) return line(from, to);
    const control = (share) =>
      polar(angles[i] + share * (end - angles[i]), 0.8 + 0.4 * bend * (share < 0.5 ? 1 : -1));
    return { kind: "bezier", from, to, controls: kind === 1 ? [control(0.5)] : [control(0.3), control(0.7)] };
  });
}

const corners = (most) => fc.array(corner, { minLength: 7, maxLength: most });
const hole = fc.record({
  corners: corners(9),
  size: between(0.05, 0.999),
  flatness: between(0.1, 1),
  round: fc.boolean(),
});

/** Up to four holes, each in its own square near the centre; round ones may all but touch each other. */
export const randomPart = fc.record({
  outer: corners(24),
  holes: fc.array(hole, { maxLength: 4 }),
  exponent: fc.integer({ min: -6, max: 6 }),
  shift: fc.constantFrom(0, 3, -1000),
  size: between(0.05, 1),
  minShare: fc.constantFrom(0, 0, 0.3, 1),
}).map(({ outer, holes, exponent, shift, size, minShare }) => {
  const scale = 10 ** exponent;
  const half = 0.05 * scale;
  const centre = [shift * scale, -shift * scale];
  const loops = holes.map(({ corners, size, flatness, round }, k) => {
    const [x, y] = [centre[0] + (k % 2 ? half : -half), centre[1] + (k > 1 ? half : -half)];
    return round
      ? ellipse(x, y, size * half, -size * half * flatness)
      : star(corners, [x, y], 0.8 * size * half, -1);
  });
  const options = { min: minShare * size * scale, max: size * scale };
  return { outline: outlineOf(star(outer, centre, scale, 1), ...loops), options, holes: holes.length };
});

/** A horn between two circles that touch at the origin from the same side. */
export function horn(inner, outer) {
  const tip = [0, 0];
  const a = [outer, outer];
  const b = [inner, inner];
  return outlineOf([arc([0, outer], tip, a, Math.PI / 2), line(a, b), arc([0, inner], b, tip, -Math.PI / 2)]);
}
