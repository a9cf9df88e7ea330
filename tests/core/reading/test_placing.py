"""Words are placed a page at a time, and must lie where each region alone would put them."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ocr_core import Match, Picture, Region, Span
from ocr_core.reading.placing import placed, word_extents
from ocr_core.stages import Reading

SIZE = 900, 700


def some_reading(rng):
    """Of a crooked region that may pass the page's edge."""
    top, bottom = rng.uniform(-50, 1000, (2, rng.integers(2, 7), 2))
    gaps = np.sort(rng.random(2 * rng.integers(0, 9))).reshape(-1, 2)
    picture = Picture(np.zeros((1, 1), np.uint8))
    region = Region(picture, top, bottom, gaps=gaps, baseline=rng.random())
    starts = range(2, 10 * rng.integers(1, 6), 10)
    return Reading(
        region, [Match((Span("a", at, at + 6),), 1.0) for at in starts], starts.stop, None, None
    )


def assert_near(polygon, points):
    np.testing.assert_allclose(polygon, np.clip(points, 0, SIZE), atol=0.501)


@given(st.integers(0, 10**6).map(np.random.default_rng), st.integers(0, 5))
def test_words_and_baselines_follow_the_edges_of_their_own_region(rng, count):
    readings = [some_reading(rng) for _ in range(count)]
    for reading, (_, polygons, baseline) in zip(readings, placed(readings, SIZE), strict=True):
        region, extents = reading.region, word_extents(reading)
        for polygon, extent in zip(polygons, extents, strict=True):
            top, bottom = region.edges_at(extent)
            assert_near(polygon, [*top, *bottom[::-1]])
        assert len(baseline) >= 2
        top, bottom = region.edges_at(np.linspace(extents[0, 0], extents[-1, 1], len(baseline)))
        assert_near(baseline, top + region.baseline * (bottom - top))
