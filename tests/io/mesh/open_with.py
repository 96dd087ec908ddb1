"""Prints, as JSON, what Gmsh finds in a .msh or meshio in a .vtu. Cells are in Gmsh's node order."""
import json
import sys


def with_gmsh(path):
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(path)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = [point for _, point in sorted(zip(tags, coordinates.reshape(-1, 3).tolist()))]
    _, [elements], [nodes] = gmsh.model.mesh.getElements(gmsh.model.getDimension())
    cells = [cell for _, cell in sorted(zip(elements, (nodes - 1).reshape(len(elements), -1).tolist()))]
    fields = {}
    for index, view in enumerate(gmsh.view.getTags()):
        _, owners, values, _, _ = gmsh.view.getModelData(view, 0)
        rows = sorted(zip(owners, (row.tolist() for row in values)))
        fields[gmsh.option.getString(f"View[{index}].Name")] = [x for _, row in rows for x in row]
    groups = [gmsh.model.getPhysicalName(*group) for group in gmsh.model.getPhysicalGroups()]
    return {"points": points, "cells": cells, "fields": fields, "groups": groups}


def with_meshio(path):
    import meshio
    from meshio.gmsh.common import _meshio_to_gmsh_order

    mesh = meshio.read(path)
    [block] = mesh.cells
    arrays = {**mesh.point_data, **{name: blocks[0] for name, blocks in mesh.cell_data.items()}}
    return {
        "points": mesh.points.tolist(),
        "cells": _meshio_to_gmsh_order(block.type, block.data).tolist(),
        "fields": {name: values.ravel().tolist() for name, values in arrays.items()},
    }


print(json.dumps((with_gmsh if sys.argv[1].endswith(".msh") else with_meshio)(sys.argv[1])))
