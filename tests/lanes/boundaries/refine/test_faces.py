import random

import numpy as np
import shapely

from spdp_cad.lanes.boundaries.refine.faces import faces_between


def test_square_lines_give_the_faces_that_snapping_does_and_in_its_order():
    # Half of the coordinates lie midway between two steps of the grid.
    grid, outline, found = 1.0, shapely.box(0, 0, 20, 20).boundary, 0
    for seed in range(60):
        rng = random.Random(seed)
        segments = []
        for _ in range(rng.randrange(30)):
            across, ends = rng.randrange(-2, 44) / 2, np.array(rng.sample(range(-2, 44), 2)) / 2
            segments.append(rng.choice([across + 1j * ends, ends + 1j * across]))
        lines = [shapely.LineString(np.c_[each.real, each.imag]) for each in segments]
        snapped = shapely.union_all([shapely.GeometryCollection([*lines, outline])], grid_size=grid)
        expected = shapely.get_parts(shapely.polygonize(shapely.get_parts(snapped)))
        faces = faces_between(np.array(segments, complex).reshape(-1, 2), [outline], grid)
        assert shapely.normalize(faces).tolist() == shapely.normalize(expected).tolist()
        found += len(faces)
    assert found > 200
