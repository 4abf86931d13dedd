"""Whatever is wrong with numba's cache, a kernel runs."""

import numba
import pytest

from spdp_cad.solve.sweep.compiled import kernel


def doubled(number):
    return 2 * number


def was_cached():
    fresh = kernel(doubled)
    assert fresh(21) == 42
    return bool(fresh.stats.cache_hits)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert not was_cached() and was_cached()
    return tmp_path


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda old: old[:-99], lambda old: old[:200] + bytes(300) + old[500:]],
    ids=["empty", "cut", "zeroed"],
)
def test_a_damaged_cache_is_compiled_afresh_and_mended(cache, ending, damage):
    [file] = cache.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert not was_cached()
    assert was_cached()


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_cache_that_cannot_be_written_is_done_without(cache, ending):
    [file] = cache.rglob(f"*.{ending}")
    file.unlink()
    file.mkdir()
    assert not was_cached()
