"""Reference peaks for ../concentration_cases.ts, from a solver that shares nothing with Lodestone.

Run it with a Python that has numpy, scipy and gmsh. It prints the largest von Mises stress of each case on three
meshes of curved quartic triangles, and fails unless the last two agree to 0.1% and the known answers are met.

Every body is a profile in x, y >= 0, held at x = 0 and loaded at its far end by a traction that reaches `stress`. It is
half of a plate, or it is turned about the x axis, and y is then the radius. The displacement is u along x, v along
y and w around the axis. A shaft in bending has u cos t, v cos t and w sin t at the angle t.
"""
import sys
from collections import namedtuple

import gmsh
import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import splu

ORDER = 4
FINENESSES = (0.32, 0.16, 0.08)
YOUNG = 200e3

# A quarter of an ellipse about `centre`, from the profile's previous point to `end`.
Arc = namedtuple("Arc", "end centre")
# `body` is "plane stress", "plane strain" or "round", and `load` is "tension", "bending" or "torsion".
Case = namedtuple("Case", "name profile body load poisson stress known", defaults=(0.3, 100, None))


def bar(length, height):
    return [(0, 0), (length, 0), (length, height), (0, height)]


def hole(length, height, a, b):
    """A hole about the origin, with the half axes a along x and b along y."""
    return [(a, 0), (length, 0), (length, height), (0, height), (0, b), Arc((a, 0), (0, 0))]


def shoulder(r):
    """A step at x = 50 from a height of 15 down to 10, with a fillet."""
    fillet = Arc((50, 10 + r), (50 + r, 10 + r))
    return [(0, 0), (100, 0), (100, 10), (50 + r, 10), fillet, (50, 15), (0, 15)]


def groove(r):
    """A U at x = 50, from a height of 15 down to 10."""
    centre = (50, 10 + r)
    root = [(50 + r, 10 + r), Arc((50, 10), centre), Arc((50 - r, 10 + r), centre)]
    return [(0, 0), (100, 0), (100, 15), (50 + r, 15), *root, (50 - r, 15), (0, 15)]


def half_groove(r):
    """The same U, cut at its plane of symmetry, which is x = 0."""
    return [(0, 0), (50, 0), (50, 15), (r, 15), (r, 10 + r), Arc((0, 10), (0, 10 + r))]


def mesh(profile, fineness):
    """Points, triangles and edges. An element's size is `fineness` times its distance from an arc's focus."""
    gmsh.clear()
    geo, field = gmsh.model.geo, gmsh.model.mesh.field
    ends = [step.end if isinstance(step, Arc) else step for step in profile]
    tags = {end: geo.addPoint(*end, 0) for end in dict.fromkeys(ends)}
    size = str(max(y for _, y in ends))
    curves = []
    for start, end, step in zip(ends, ends[1:] + ends[:1], profile[1:] + profile[:1]):
        if isinstance(step, Arc):
            centre = np.array(step.centre)
            near, far = sorted((start, end), key=lambda point: np.linalg.norm(point - centre))
            ratio = np.linalg.norm(near - centre) / np.linalg.norm(far - centre)
            x, y = centre + (far - centre) * np.sqrt(max(0, 1 - ratio**2))
            size = f"Min({size}, Sqrt((x - {x})^2 + (y - {y})^2))"
            curves.append(geo.addEllipseArc(tags[start], geo.addPoint(*centre, 0), tags[far], tags[end]))
        elif start != end:
            curves.append(geo.addLine(tags[start], tags[end]))
    geo.addPlaneSurface([geo.addCurveLoop(curves)])
    geo.synchronize()
    sizes = field.add("MathEval")
    field.setString(sizes, "F", f"{fineness} * {size}")
    field.setAsBackgroundMesh(sizes)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(ORDER)

    nodes, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(nodes.max()) + 1, 2))
    points[nodes] = coordinates.reshape(-1, 3)[:, :2]

    def elements(shape):
        own, corners = gmsh.model.mesh.getElementsByType(gmsh.model.mesh.getElementType(shape, ORDER))
        return corners.astype(int).reshape(len(own), -1)

    return points, elements("Triangle"), elements("Line")


def basis(shape, places):
    """The shape functions [place, node] and their slopes [place, node, 2] in the reference element."""
    kind = gmsh.model.mesh.getElementType(shape, ORDER)
    values = gmsh.model.mesh.getBasisFunctions(kind, places.ravel(), "Lagrange")[1]
    slopes = gmsh.model.mesh.getBasisFunctions(kind, places.ravel(), "GradLagrange")[1]
    return np.reshape(values, (len(places), -1)), np.reshape(slopes, (len(places), -1, 3))[..., :2]


def quadrature(shape):
    kind = gmsh.model.mesh.getElementType(shape, ORDER)
    places, weights = gmsh.model.mesh.getIntegrationPoints(kind, f"Gauss{2 * ORDER + 2}")
    return np.reshape(places, (-1, 3)), np.array(weights)


def strain_matrix(case, corners, place):
    """At one place of each triangle: the strains xx, yy, tt, xy, yt, xt per unknown, and the volume's scale.

    A shaft in bending has s = v + w as its third unknown, since that is zero on the axis.
    """
    (values,), (slopes,) = basis("Triangle", place[None])
    jacobian = np.einsum("na,enb->eab", slopes, corners)
    dx, dy = np.einsum("eba,na->ben", np.linalg.inv(jacobian), slopes)
    radius = corners[..., 1] @ values
    by_r, o = values / radius[:, None], np.zeros_like(dx)
    scale = abs(np.linalg.det(jacobian)) * (radius if case.body == "round" else 1)
    if case.body != "round":
        rows = [[dx, o], [o, dy], [o, o], [dy, dx], [o, o], [o, o]]
    elif case.load == "tension":
        rows = [[dx, o], [o, dy], [o, by_r], [dy, dx], [o, o], [o, o]]
    elif case.load == "torsion":
        rows = [[o], [o], [o], [o], [dy - by_r], [dx]]
    else:
        rows = [[dx, o, o], [o, dy, o], [o, o, by_r], [dy, dx, o], [o, -dy, dy - by_r], [-by_r, -dx, dx]]
    return np.stack([np.hstack(row) for row in rows], axis=1), scale


def elasticity(case):
    shear = YOUNG / (2 * (1 + case.poisson))
    matrix = shear * np.diag([2.0, 2, 2, 1, 1, 1])
    matrix[:3, :3] += 2 * shear * case.poisson / (1 - 2 * case.poisson)
    if case.body == "plane stress":
        matrix -= np.outer(matrix[2], matrix[2]) / matrix[2, 2]
    return matrix


def supports(case, points, fields):
    """The given displacements [field, node], with NaN where there is none."""
    x, y = points.T
    wall, axis = x < 1e-9, y < 1e-9
    given = np.full((fields, len(points)), np.nan)
    given[0, wall] = 0
    if case.load == "tension":
        given[1, axis] = 0
        return given
    given[0, axis] = 0
    if case.load == "bending":
        # The wall lets the section change its shape just as pure bending does.
        tip, root = y[x > x.max() - 1e-9].max(), y[wall].max()
        curvature = case.stress / tip / YOUNG * (tip / root) ** (4 if case.body == "round" else 3)
        given[1, wall] = -case.poisson * curvature * y[wall] ** 2 / 2
        if case.body == "round":
            given[2, axis] = 0
    return given


def end_load(case, points, edges):
    """Nodal forces on the first field: an even stress in tension, and otherwise one that grows with y."""
    edges = edges[(points[edges, 0] > points[:, 0].max() - 1e-9).all(axis=1)]
    places, weights = quadrature("Line")
    values, slopes = basis("Line", places)
    heights = points[edges, 1]
    y = heights @ values.T
    stress = case.stress * (1 if case.load == "tension" else y / heights.max())
    force = stress * weights * abs(heights @ slopes[..., 0].T) * (y if case.body == "round" else 1)
    return np.bincount(edges.ravel(), (force @ values).ravel(), len(points))


def von_mises(stress):
    xx, yy, tt, xy, yt, xt = stress.T
    in_plane = ((xx - yy) ** 2 + (yy - tt) ** 2 + (tt - xx) ** 2) / 2 + 3 * xy**2
    # In bending the two parts go as cos² t and sin² t. Under the other loads one of them is zero.
    return np.sqrt(np.maximum(in_plane, 3 * (yt**2 + xt**2)))


def peak(case, fineness):
    points, triangles, edges = mesh(case.profile, fineness)
    corners, material = points[triangles], elasticity(case)
    blocks = 0
    for place, weight in zip(*quadrature("Triangle")):
        strain, scale = strain_matrix(case, corners, place)
        blocks += strain.transpose(0, 2, 1) @ (material @ strain * (weight * scale)[:, None, None])
    width = blocks.shape[1]
    fields = width // triangles.shape[1]
    unknowns = np.hstack([triangles + field * len(points) for field in range(fields)])
    indices = np.repeat(unknowns, width, axis=1).ravel(), np.tile(unknowns, width).ravel()
    stiffness = coo_matrix((blocks.ravel(), indices), shape=(fields * len(points),) * 2).tocsr()

    given = supports(case, points, fields).ravel()
    free = np.intersect1d(np.flatnonzero(np.isnan(given)), unknowns)
    solution = np.nan_to_num(given)
    load = -stiffness @ solution
    load[: len(points)] += end_load(case, points, edges)
    factors = splu(
        stiffness[free][:, free].tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    )
    solution[free] = factors.solve(load[free])

    # Each triangle's own stress on a lattice, drawn in by a hair so that no place is on the axis.
    lattice = np.array([(i, j, 0) for i in range(13) for j in range(13 - i)]) / 12
    lattice += 1e-6 * ([1 / 3, 1 / 3, 0] - lattice)
    own = solution[unknowns]
    strains = (np.einsum("eij,ej->ei", strain_matrix(case, corners, place)[0], own) for place in lattice)
    return max(von_mises(strain @ material).max() for strain in strains)


def southwell(poisson):
    """The von Mises stress on the equator of a spherical cavity, in an endless body under a pull of 100."""
    axial, hoop = np.array([27 - 15 * poisson, 15 * poisson - 3]) / (14 - 10 * poisson)
    return 100 * np.sqrt(axial**2 - axial * hoop + hoop**2)


# `known` is an answer and the share by which it may be missed. Howland's is a truncated series, given to three digits.
CHECKS = [
    Case("Kirsch", hole(500, 500, 1, 1), "plane stress", "tension", known=(300, 2e-4)),
    Case("Kirsch, plane strain", hole(500, 500, 1, 1), "plane strain", "tension", known=(300 * 0.79**0.5, 2e-4)),
    Case("Howland, d/W = 0.2", hole(50, 5, 1, 1), "plane stress", "tension", known=(314, 5e-3)),
    Case("Inglis, 4:1", hole(2000, 2000, 1, 4), "plane stress", "tension", known=(900, 2e-4)),
    Case("Southwell's cavity", hole(100, 100, 1, 1), "round", "tension", known=(southwell(0.3), 2e-4)),
    Case("plain plate in bending", bar(30, 10), "plane stress", "bending", known=(100, 1e-5)),
    Case("plain shaft in bending", bar(30, 10), "round", "bending", known=(100, 1e-5)),
    Case("plain shaft in torsion", bar(30, 10), "round", "torsion", known=(100 * 3**0.5, 1e-5)),
]

CASES = [
    Case("small hole", hole(100, 50, 1, 1), "plane stress", "tension"),
    Case("large hole, d/W = 0.5", hole(80, 20, 10, 10), "plane stress", "tension"),
    Case("ellipse, 4:1", hole(100, 50, 2, 8), "plane stress", "tension"),
    Case("flat shoulder in tension, r/d = 0.1", shoulder(2), "plane stress", "tension"),
    Case("flat shoulder in bending, r/d = 0.01", shoulder(0.2), "plane stress", "bending"),
    Case("U-notches in bending", groove(2), "plane stress", "bending"),
    Case("axisymmetric groove", half_groove(1), "round", "tension"),
    Case("axisymmetric cavity", hole(50, 20, 2, 2), "round", "tension"),
    Case("solid plate with a hole", hole(60, 25, 5, 5), "plane strain", "tension"),
    Case("solid plate with a very small hole", hole(100, 50, 0.5, 0.5), "plane stress", "tension", poisson=0),
    Case("solid with a spherical cavity", hole(40, 20, 4, 4), "round", "tension"),
    Case("shaft shoulder in tension, r/d = 0.01", shoulder(0.2), "round", "tension", stress=55),
    Case("shaft shoulder in bending, r/d = 0.1", shoulder(2), "round", "bending"),
    Case("shaft shoulder in torsion, r/d = 0.05", shoulder(1), "round", "torsion"),
    Case("shaft groove in tension", half_groove(2), "round", "tension"),
    Case("shaft groove in torsion", groove(3), "round", "torsion"),
]


def main():
    gmsh.initialize(readConfigFiles=False)
    for option in ("General.Terminal", "Mesh.MeshSizeExtendFromBoundary", "Mesh.MeshSizeFromPoints"):
        gmsh.option.setNumber(option, 0)
    failed = []
    for case in CHECKS + CASES:
        peaks = [peak(case, fineness) for fineness in FINENESSES]
        expected, tolerance = case.known or (peaks[-2], 1e-3)
        off = peaks[-1] / expected - 1
        against = f"{expected:.3f}" if case.known else "the mesh before"
        print(f"{case.name:40}", *(f"{value:9.3f}" for value in peaks), f" {off:+.3%} from {against}", flush=True)
        if not abs(off) <= tolerance:
            failed.append(case.name)
    gmsh.finalize()
    if failed:
        sys.exit(f"Out of tolerance: {'; '.join(failed)}")


if __name__ == "__main__":
    main()
