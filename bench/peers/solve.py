#!/usr/bin/python3
"""Solve the plate with PETSc's solvers.

    mpirun -n 2 solve.py FOLDER mumps gamg hypre

FOLDER holds the nodes.csv and elements.csv of bench/plate at order 1. The plate is
assembled here, so its answer is an independent check too.
One JSON line per solver: seconds for set-up and solve
(assembly is not timed), iterations, and the largest difference from Lodestone's
displacements, relative to the largest of those.

Needs Debian's python3-petsc4py, libpetsc-real-dev, python3-scipy and libopenblas0-pthread.
"""
import glob
import json
import sys
import time

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import reverse_cuthill_mckee

sys.path += glob.glob("/usr/lib/petscdir/petsc3*/*-real/lib/python3/dist-packages")
from petsc4py import PETSc  # noqa: E402

YOUNG, POISSON, PULL = 210e3, 0.3, 0.1
DIRECT = ("cholmod", "mumps")


def stiffness(points, triangles):
    """Plane-stress stiffness of linear triangles, at unit thickness."""
    x, y = points[triangles, 0], points[triangles, 1]
    dx = np.roll(y, -1, 1) - np.roll(y, -2, 1)
    dy = np.roll(x, -2, 1) - np.roll(x, -1, 1)
    strain = np.zeros((len(triangles), 3, 6))
    strain[:, 0, 0::2] = strain[:, 2, 1::2] = dx
    strain[:, 1, 1::2] = strain[:, 2, 0::2] = dy
    hooke = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]])
    scale = YOUNG / (1 - POISSON**2) / (2 * np.abs((x * dx).sum(1)))
    local = strain.transpose(0, 2, 1) @ hooke @ strain * scale[:, None, None]
    dofs = (2 * triangles[:, :, None] + np.arange(2)).reshape(-1, 6)
    where = np.repeat(dofs, 6, 1).ravel(), np.tile(dofs, 6).ravel()
    return sp.coo_matrix((local.ravel(), where)).tocsr()


def plate_system(folder):
    """The free unknowns in a cache-friendly order: matrix, load, coordinates, given answer."""
    nodes = np.loadtxt(f"{folder}/nodes.csv", delimiter=",", skiprows=1, usecols=range(4))
    triangles = np.loadtxt(f"{folder}/elements.csv", int, delimiter=",", skiprows=1, usecols=range(3))
    points = nodes[:, :2]
    matrix = stiffness(points, triangles)
    left = points[:, 0] < points[:, 0].min() + 1e-9
    right = points[:, 0] > points[:, 0].max() - 1e-9
    imposed = np.c_[PULL * right, np.zeros(len(points))].ravel()
    order = reverse_cuthill_mckee(matrix[::2, ::2].tocsr(), True)
    order = order[~(left | right)[order]]
    free = (2 * order[:, None] + np.arange(2)).ravel()
    reduced = matrix[free][:, free].sorted_indices()
    return reduced, -(matrix @ imposed)[free], points[order].ravel(), nodes[order, 2:].ravel()


def solve(name, block, matrix, load, coordinates, given):
    world = PETSc.COMM_WORLD
    first, last = (block * (len(load) // block * r // world.size) for r in (world.rank, world.rank + 1))
    rows, size = matrix[first:last], (last - first, len(load))

    def vector(values):
        return PETSc.Vec().createWithArray(values[first:last].copy(), size, block)

    operator = PETSc.Mat().createAIJ((size, size), block, csr=(rows.indptr, rows.indices, rows.data))
    operator.setOption(PETSc.Mat.Option.SPD, True)
    operator.setNearNullSpace(PETSc.NullSpace().createRigidBody(vector(coordinates)))
    ksp = PETSc.KSP().create()
    ksp.setOperators(operator)
    ksp.setType("preonly" if name in DIRECT else "cg")
    ksp.getPC().setType("cholesky" if name in DIRECT else name)
    if name in DIRECT:
        ksp.getPC().setFactorSolverType(name)
    else:
        ksp.setNormType(PETSc.KSP.NormType.NATURAL)
        ksp.setTolerances(rtol=1e-8)
    rhs, answer = vector(load), vector(0 * load)
    world.barrier()
    start = time.perf_counter()
    ksp.solve(rhs, answer)
    world.barrier()
    seconds = time.perf_counter() - start
    difference = (answer - vector(given)).norm(PETSc.NormType.INFINITY) / np.abs(given).max()
    PETSc.Sys.Print(json.dumps({
        "solver": name, "processes": world.size, "unknowns": len(load), "seconds": round(seconds, 3),
        "iterations": ksp.getIterationNumber(), "difference": difference,
    }))
    ksp.destroy()


if __name__ == "__main__":
    system = plate_system(sys.argv[1])
    for solver in sys.argv[2:] or ("cholmod", "gamg", "hypre"):
        solve(solver, 2, *system)
