import hashlib
import statistics

import pytest
import shapely

from spdp_cad.departments.generate import generate_layout
from spdp_cad.errors import InputError

FAMILIES = ["slicing", "merged", "bays"]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("count", [1, 2, 3, 4, 7, 45, 300])
def test_tiles_a_rectangle_with_exactly_that_many(family, count):
    for seed in range(8 if count < 100 else 1):
        cells = list(generate_layout(family, count, seed).values())
        floor = shapely.unary_union(cells)
        assert len(cells) == count
        assert all(cell.is_valid and cell.area > 0 and not cell.interiors for cell in cells)
        assert sum(cell.area for cell in cells) == floor.area == floor.envelope.area
        assert not (shapely.get_coordinates(cells) % 1).any()


@pytest.mark.parametrize(
    ("family", "least", "most"), [("slicing", 0, 0), ("merged", 0.2, 0.4), ("bays", 0, 0)]
)
def test_share_of_non_convex_departments(family, least, most):
    cells = generate_layout(family, 300, 1).values()
    assert least <= statistics.mean(cell.area < cell.envelope.area for cell in cells) <= most


@pytest.mark.parametrize(
    ("family", "digest"),
    [("slicing", "2fee8ba3f159"), ("merged", "55a2294b3bdd"), ("bays", "8166a661faad")],
)
def test_a_seed_gives_the_same_layout_in_every_release(family, digest):
    def fingerprint(seed):
        points = shapely.get_coordinates(list(generate_layout(family, 60, seed).values()))
        return hashlib.sha256(str(points.astype(int).tolist()).encode()).hexdigest()[:12]

    assert fingerprint(1) == digest != fingerprint(2)


@pytest.mark.parametrize("arguments", [("grid", 5, 1), ("bays", 0, 1), ("bays", 5, -1)])
def test_nonsense_is_refused(arguments):
    with pytest.raises(InputError):
        generate_layout(*arguments)
