/** Chains open strokes into loops. */
import { InputError } from "../../../solver/errors.ts";
import { line } from "../../../solver/geometry/affine.ts";
import { append, joinAtEnds } from "../../../solver/geometry/arrangement.ts";
import { sidesByVertex, traceWalks } from "../../../solver/geometry/faces.ts";
import { isStraight } from "../../../solver/geometry/proximity.ts";
import { counted, formatPoint } from "../../../solver/wording.ts";
import { closeHairlines, type Edge } from "./gaps.ts";
import { bears, listLabels, type Reading, roleName, type Stroke } from "./stroke.ts";

/** Edges that should form one simple closed curve, in any order and direction. */
export interface DrawnLoop extends Pick<Stroke, "names" | "label" | "role" | "paint"> {
  readonly edges: readonly Edge[];
}

export function edgesOf(stroke: Stroke): Edge[] {
  const tags = [stroke];
  return stroke.curves.map((curve) => ({ curve, tags, rank: 0 }));
}

/** The rim of each connected set of edges that encloses something, and the edges that divide its inside. */
function enclosures(edges: readonly Edge[]): { rim: Edge[]; dividers: Edge[] }[] {
  const { walkOf, clusters } = traceWalks(edges.map(({ curve }) => curve));
  // One walk passes both sides of an edge that dangles, or that bridges two loops.
  const enclosing = edges.filter((_, i) => walkOf[2 * i] !== walkOf[2 * i + 1]);
  if (enclosing.length < edges.length) return enclosures(enclosing);
  return clusters.map(({ curves, rim }) => {
    const onRim = (i: number): boolean => walkOf[2 * i] === rim || walkOf[2 * i + 1] === rim;
    return {
      rim: curves.filter(onRim).map((i) => edges[i]),
      dividers: curves.filter((i) => !onRim(i)).map((i) => edges[i]),
    };
  });
}

/** A loop bears the names that all of `naming` have in common. */
function loopOf(edges: readonly Edge[], naming: readonly Edge[]): DrawnLoop {
  const strokes = edges.flatMap(({ tags }) => tags);
  const names = [...new Set(naming[0].tags.flatMap((stroke) => stroke.names))]
    .filter((name) => naming.every(({ tags }) => tags.some((stroke) => stroke.names.includes(name))));
  const role = (["outer", "inner"] as const).find((role) => strokes.some((stroke) => stroke.role === role));
  const label = strokes.every((stroke) => stroke === strokes[0])
    ? strokes[0].label
    : `the loop through ${strokes[0].label}`;
  return { edges, names, label, role, paint: strokes[0].paint && { ...strokes[0].paint, fill: "none" } };
}

function branchError(rim: readonly Edge[], dividers: readonly Edge[]): InputError {
  const onRim = sidesByVertex(rim.map(({ curve }) => curve));
  const { curve, tags } = dividers.find(({ curve }) => onRim.has(curve.from) || onRim.has(curve.to)) ??
    dividers[0];
  return new InputError(
    `the outline branches at ${formatPoint(onRim.has(curve.from) ? curve.from : curve.to)}, where ${
      tags[0].label
    } ` +
      "meets it, so it is unclear which side is material. Trim or delete the strokes that are not edges of the " +
      "part, or name its outline OUTER and its holes INNER. To keep a dividing line, name it and refer to it " +
      "in the model.",
  );
}

/** Closes the strokes that stand for a whole shape, where no other stroke carries on from them. */
function closeImplied(edges: readonly Edge[], { marks, tolerance, log }: Reading): Edge[] {
  const leaving = sidesByVertex(edges.map(({ curve }) => curve));
  const byStroke = new Map<Stroke, Edge[]>();
  for (const edge of edges) if (edge.tags[0].closable) append(byStroke, edge.tags[0], edge);
  const closing: Edge[] = [];
  for (const [stroke, strokeEdges] of byStroke) {
    const meantAsShape = stroke.paint?.fillStated || marks.has(roleName(stroke.names) ?? "");
    if (bears(stroke, marks) && !meantAsShape) continue;
    const loose = strokeEdges.flatMap(({ curve }) => [curve.from, curve.to]).filter((end) =>
      leaving.get(end)!.length === 1
    );
    if (loose.length !== 2) continue;
    if (isStraight(stroke.curves, tolerance)) continue;
    closing.push({ ...strokeEdges[0], curve: line(loose[1], loose[0]) });
  }
  const unnamed = closing.map(({ tags }) => tags[0]).filter(({ role }) => !role);
  if (unnamed.length) {
    log.notice(
      `closed ${counted(unnamed.length, "filled shape")} with a straight line: ${listLabels(unnamed)}.`,
    );
  }
  return [...edges, ...closing];
}

/** The loops that open strokes form, and the edges that are left over. */
export function chainStrokes(
  strokes: readonly Stroke[],
  reading: Reading,
): { loops: DrawnLoop[]; open: Edge[] } {
  const { inlays, marks, tolerance } = reading;
  const drawn = strokes.flatMap((stroke) => {
    const rank = bears(stroke, marks) ? 2 : bears(stroke, inlays) ? 1 : 0;
    return edgesOf(stroke).map((edge) => ({ ...edge, rank }));
  });
  const edges = closeImplied(closeHairlines(joinAtEnds(drawn, tolerance), reading), reading);
  const isPlain = ({ tags }: Edge): boolean =>
    tags.some((stroke) => !bears(stroke, inlays) && !bears(stroke, marks));
  const isMark = ({ tags }: Edge): boolean => tags.some((stroke) => bears(stroke, marks));
  const loops: DrawnLoop[] = [];
  const inPlain = new Set<Edge>();
  const accept = (rim: Edge[], dividers: Edge[], used: Set<Edge>): void => {
    const unexplained = dividers.filter((edge) => !isMark(edge) && !inInlay.has(edge));
    if (unexplained.length) throw branchError(rim, unexplained);
    const unmarked = rim.filter((edge) => !isMark(edge));
    loops.push(loopOf(rim, unmarked.length ? unmarked : rim));
    for (const edge of rim) used.add(edge);
  };

  const found = [...inlays].flatMap((name) =>
    enclosures(edges.filter(({ tags }) => tags.some(({ names }) => names.includes(name))))
  );
  const inInlay = new Set(found.flatMap(({ rim }) => rim));
  for (const { rim, dividers } of found) accept(rim, dividers, inInlay);
  for (const { rim, dividers } of enclosures(edges.filter(isPlain))) accept(rim, dividers, inPlain);
  // What remains may need a named stroke to close it, as when one side of the part is on a layer of its own.
  if (inlays.size + marks.size > 0) {
    for (const { rim, dividers } of enclosures(edges.filter((edge) => !inPlain.has(edge)))) {
      const fresh = rim.some((edge) => !inInlay.has(edge) && !isMark(edge));
      if (fresh || !rim.some((edge) => inInlay.has(edge))) accept(rim, dividers, inPlain);
    }
  }
  return { loops, open: edges.filter((edge) => !inInlay.has(edge) && !inPlain.has(edge)) };
}
