import threading
from itertools import islice

import pytest

from ocr_core.cores import AHEAD, lending, side_by_side


def test_results_keep_their_order_and_few_items_are_taken_ahead():
    taken = iter(range(1000))
    with lending(3):
        assert [*islice(side_by_side(lambda n: n * n, taken), 100)] == [n * n for n in range(100)]
    assert next(taken) <= 100 + AHEAD


def test_all_the_lent_threads_work_at_once():
    meeting = threading.Barrier(3, timeout=30)
    with lending(3):
        assert sorted(side_by_side(lambda _: meeting.wait(), range(3))) == [0, 1, 2]


def test_a_failure_reaches_the_caller():
    with lending(2), pytest.raises(ZeroDivisionError):
        list(side_by_side(lambda n: 1 / n, range(-2, 2)))
