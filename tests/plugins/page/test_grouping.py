"""The algorithms of the layout, against brute force or a known answer."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from horof_page.find import maps
from horof_page.find.findings import Findings, Piece
from horof_page.find.marks import MARKS, SIGNS, without
from horof_page.group import graph, pieces, stories
from horof_page.group.cells import lattice
from horof_page.group.clusters import clustered, members
from horof_page.group.columns import Column, Passage, columns_of
from horof_page.group.cuts import in_order
from horof_page.group.levelling import Levelling
from horof_page.group.network import judge
from horof_page.group.pieces import Grouping
from horof_page.group.plan import Plan, mended, transposed
from horof_page.group.stories import _sequels, in_reading_order
from horof_page.group.tables import tables_of
from horof_page.imaging import Pyramid, chains
from horof_page.kinds import Bond, Kind, Link
from horof_page.model import layout_model
from ocr_core.models.language import Language
from support import grey

SEEDS = st.integers(0, 10_000)
NO_RULES = np.zeros((0, 4))


def plan_of(boxes, across=NO_RULES, down=NO_RULES, texts=None):
    boxes, ones = np.array(boxes, float), np.ones(len(boxes))
    texts = texts or ["ক"] * len(boxes)
    return Plan(boxes, boxes[:, 3], ones, 0 * ones, texts, across, down, np.ones((len(boxes), 2)))


def scattered(random, count, side):
    corners = random.uniform(0, side, (count, 2))
    return np.hstack(
        [corners, corners + np.column_stack([random.uniform(5, 90, count), [4.4] * count])]
    )


@given(SEEDS)
def test_clusters_are_those_of_the_plain_greedy_algorithm(seed):
    random = np.random.default_rng(seed)
    neighbours, logits = random.integers(-1, 9, (9, 3)), random.normal(0, 2, (9, 3)).clip(-6, 6)
    edges = [(i, neighbours[i, k], logits[i, k]) for i, k in np.argwhere(neighbours >= 0)]

    def evidence(pair):
        return sum(w for i, j, w in edges for a, b in (pair, pair[::-1]) if i in a and j in b)

    groups = [{node} for node in range(9)]
    while len(groups) > 1 and evidence(best := max(combinations(groups, 2), key=evidence)) > 0:
        groups = [group for group in groups if group not in best] + [best[0] | best[1]]
    assert sorted(members(clustered(np.arange(9), neighbours, logits))) == sorted(
        map(sorted, groups)
    )


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), max_size=20))
def test_chains_hold_every_item_once_whatever_the_links(links):
    assert sorted(item for chain in chains(range(8), links) for item in chain) == list(range(8))


@given(SEEDS)
def test_any_boxes_are_ordered_without_loss(seed):
    boxes = scattered(np.random.default_rng(seed), 25, 60)
    assert sorted(in_order(np.vstack([boxes, boxes[:2]]), 1.5)) == list(range(27))


@given(st.permutations(range(6)))
def test_columns_whose_gaps_line_up_are_not_read_across(shuffle):
    boxes = np.array(
        [
            [0, 0, 100, 8],
            [0, 10, 48, 40],
            [0, 44, 48, 70],
            [52, 10, 100, 40],
            [52, 44, 100, 60],
            [0, 75, 100, 90],
        ]
    )
    assert [shuffle[i] for i in in_order(boxes[shuffle], 1)] == list(range(6))


def test_the_graph_is_the_same_however_the_page_is_tiled(monkeypatch):
    random = np.random.default_rng(0)
    rules = scattered(random, 60, 900)[:, [0, 1, 2, 1]]
    plan = plan_of(scattered(random, 500, 900), rules, transposed(rules))
    tiled = graph.graph_of_pieces(plan)
    monkeypatch.setattr(graph, "TILE", 1e6)
    whole = graph.graph_of_pieces(plan)
    np.testing.assert_array_equal(tiled.nodes, whole.nodes)
    # Only the furthest diagonal neighbours may lie outside a tile's window.
    np.testing.assert_array_equal(tiled.neighbours[:, :10], whole.neighbours[:, :10])


def test_the_maps_are_the_same_however_the_page_is_tiled(monkeypatch):
    network, page = layout_model().finder, Pyramid(grey("columns.jpg"))
    whole = maps.maps_of(network, page, 0.6)
    monkeypatch.setattr(maps, "TILE", 256)
    assert abs(maps.maps_of(network, page, 0.6).ridge - whole.ridge).max() < 0.35


def test_reading_and_training_run_the_same_graph_network():
    weights = layout_model().pieces
    given = graph.graph_of_pieces(plan_of(scattered(np.random.default_rng(0), 40, 150)))
    tensors = judge({k: torch.tensor(v) for k, v in weights.items()}, *map(torch.tensor, given))
    for ours, theirs in zip(judge(weights, *given), tensors, strict=True):
        np.testing.assert_allclose(ours, theirs, atol=2e-3)


@pytest.mark.parametrize(("skew", "curl"), [(0.1, 0), (-0.03, 25), (0, -30)])
def test_levelling_straightens_curled_lines(skew, curl):
    x = np.linspace(0, 800, 17)
    courses = [
        np.column_stack([x, y + skew * x + curl * (x / 800) ** 3 * (1 - y / 700)])
        for y in range(0, 1000, 40)
    ]
    levelling = Levelling(Findings([Piece(course, 6, 1000) for course in courses]))
    assert max(np.ptp(levelling.level(course)[:, 1]) for course in courses) < 5
    np.testing.assert_allclose(levelling.on_page(levelling.level(courses[3])), courses[3], atol=0.1)


@given(SEEDS)
def test_a_ruled_table_gives_back_the_spans_that_it_was_drawn_with(seed):
    random, free, cells = np.random.default_rng(seed), np.ones((5, 4), bool), []
    for row, column in product(range(5), range(4)):
        # The first row and column have no spans, so that every border has some rule.
        rows, columns = random.integers(1, 3, 2) if row and column else (1, 1)
        if free[row, column]:
            rows, columns = (span := free[row : row + rows, column : column + columns]).shape
            rows, columns = (rows, columns) if span.all() else (1, 1)
            free[row : row + rows, column : column + columns] = False
            cells.append((row, column, rows, columns))
    boxes = np.array([(c, r, c + w, r + h) for r, c, h, w in cells]) * [40.0, 12, 40, 12]
    across, down = (
        mended(np.concatenate([each[:, [0, 1, 2, 1]], each[:, [0, 3, 2, 3]]]), 1)
        for each in (boxes, transposed(boxes))
    )
    filled = [index for index in range(len(cells)) if not index or random.random() < 0.7]
    plan = plan_of(
        boxes[filled][:, [0, 1, 0, 1]] + np.array([3, 3, 30, 7.4]), across, transposed(down)
    )
    own = np.arange(len(filled))
    table = lattice(Grouping(plan, None, own, own, own), own.tolist(), np.array([0, 0, 160, 60.0]))
    assert [cell[:4] for cell in table.cells] == cells
    assert [index for index, cell in enumerate(table.cells) if cell.items] == filled


@pytest.mark.parametrize(("columns", "filled", "is_table"), [(3, 18, 1), (2, 12, 0), (3, 14, 0)])
def test_a_list_is_a_table_if_it_fills_three_columns(columns, filled, is_table):
    slots = [(row, column) for column in range(columns) for row in range(6)][:filled]
    plan = plan_of([[40 * c, 8 * r, 40 * c + 20, 8 * r + 4.4] for r, c in slots])
    chances, own = np.eye(len(Kind))[[Kind.LIST_ITEM] * filled], np.arange(filled)
    assert len(tables_of(Grouping(plan, chances, own, own, 0 * own))) == is_table


@pytest.mark.parametrize(
    ("change", "stays"),
    [
        ({}, False),
        ({"certainty": 0.95}, True),
        ({"spread": 3.0, "course": np.array([[200, 134], [205, 134]])}, True),
        ({"course": np.array([[200, 145], [215, 145]])}, True),
        ({"course": np.array([[200, 66], [215, 66]])}, True),
        ({"course": np.array([[200, 134], [300, 134]])}, True),
        ({"course": np.array([[500, 134], [515, 134]])}, True),
    ],
    ids=["a sign", "sure", "tiny", "the next line", "above", "a word", "beyond the end"],
)
def test_a_sign_that_hangs_under_a_line_is_no_line(change, stays):
    line = Piece(np.array([[0, 100], [400, 100]]), 10.0, 1.0, certainty=0.9)
    sign = replace(Piece(np.array([[200, 134], [215, 134]]), 7.0, 1.0, certainty=0.6), **change)
    assert without(SIGNS, [line, sign]) == [line, sign][: 1 + stays]


@pytest.mark.parametrize(
    ("y", "spread", "stays"), [(75, 4, False), (125, 4, False), (140, 4, True), (125, 8, True)]
)
def test_a_large_letters_dot_is_no_line(y, spread, stays):
    line = Piece(np.array([[0, 100], [400, 100]]), 10.0, 1.0, certainty=0.9)
    dot = Piece(np.array([[200, y], [210, y]]), spread, 1.0, certainty=0.95)
    assert without(MARKS, [dot, line]) == [dot] * stays + [line]


def test_a_block_never_straddles_another():
    plan = plan_of([[0, 6 * row, 90, 6 * row + 4.4] for row in range(5)])
    chances, blocks = np.eye(len(Kind))[[Kind.PARAGRAPH] * 5], np.array([0, 0, 2, 0, 0])
    [column], _ = columns_of(Grouping(plan, chances, np.arange(5), blocks, np.zeros(5, int)))
    assert [passage.rows for passage in column.passages] == [[[0], [1]], [[2]], [[3], [4]]]


@pytest.mark.parametrize(
    ("left", "under", "kind"),
    [(60, 3, Kind.PARAGRAPH), (60, 1, Kind.RUNNING_FOOT), (0, 3, Kind.RUNNING_FOOT)],
)
def test_a_letters_closing_over_its_signer_is_no_running_foot(left, under, kind):
    body = [[0, 6 * row, 90, 6 * row + 4.4] for row in range(3)]
    signer = [[60, 50 + 6 * row, 90, 54.4 + 6 * row] for row in range(under)]
    plan = plan_of([*body, [left, 30, left + 25, 34.4], *signer])
    kinds = [Kind.PARAGRAPH] * 3 + [Kind.RUNNING_FOOT] + [Kind.PARAGRAPH] * under
    blocks = np.array([0, 0, 0, 3] + [4] * under)
    grouping = Grouping(plan, np.eye(len(Kind))[kinds], np.arange(len(kinds)), blocks, blocks)
    [closing] = (column for column in columns_of(grouping)[0] if column.items == [3])
    assert closing.is_only(kind)


def test_the_language_model_settles_which_column_goes_on(bangla):
    texts = ["তিনি ঢাকা বিশ্ববি-", "তাহার পর সকলে", "দ্যালয়ের ছাত্র ছিলেন"]
    plan = plan_of([[0, 0, 50, 4.4], [60, 0, 110, 4.4], [60, 50, 110, 54.4]], texts=texts)
    columns = [Column([Passage(Kind.PARAGRAPH, box, [[i]])]) for i, box in enumerate(plan.boxes)]
    neighbours = np.array([[1, 2], [-1, -1], [-1, -1]])
    continuity = Language(bangla.model, bangla.front.script).continuity

    def sequel(logits, language):
        return _sequels(plan, columns, neighbours, np.array([logits] * 3), language)[0][1]

    assert (sequel([1.0, 0.2], None), sequel([1.0, 0.2], continuity)) == (1, 2)
    assert sequel([9.0, -9.0], continuity) == 1
    assert sequel([3.9, 4.1], lambda before, after: 3.0) == 2


@given(SEEDS)
def test_a_scrap_read_in_a_picture_follows_it_and_moves_nothing_else(seed):
    random = np.random.default_rng(seed)
    lines = [[x, y, x + 50, y + 4.4] for x, top in ((0, 0), (55, 60)) for y in range(top, 90, 6)]
    corner, size = random.uniform([57, 2], [80, 25]), random.uniform(5, 24)
    plan = plan_of([*lines, [*corner, *corner + size]], texts=["নদীর ধারে গ্রাম"] * len(lines) + ["4"])
    plan = replace(plan, boxes=np.vstack([plan.boxes, [55, 0, 105, 55]]))

    def column(kind, items):
        return Column([Passage(kind, plan.around(list(items)), [[item] for item in items])])

    scrap, picture = column(Kind.HEADING, [20]), column(Kind.PICTURE, [21])
    others = [column(Kind.PARAGRAPH, range(15)), column(Kind.PARAGRAPH, range(15, 20)), picture]
    expected = in_reading_order(plan, others, layout_model().columns, None)
    expected.insert(expected.index(picture) + 1, scrap)
    assert in_reading_order(plan, [*others, scrap], layout_model().columns, None) == expected


@pytest.mark.parametrize(("rule", "groups"), [((-30, 130), 2), ((0, 90), 1)], ids=["long", "short"])
def test_no_group_crosses_a_rule_that_divides_the_page(rule, groups, monkeypatch):
    """However sure the network is. A rule no longer than its line only underlines that."""

    def sure_of_one_paragraph(weights, nodes, edges, neighbours):
        bonds = np.full((*neighbours.shape, len(Bond)), 5.0)
        bonds[..., Bond.LINE] = -5
        return 9 * np.eye(len(Kind))[[Kind.PARAGRAPH] * len(nodes)], bonds

    monkeypatch.setattr(pieces, "judge", sure_of_one_paragraph)
    lines = [[0, 7 * row, 90, 7 * row + 4.4] for row in range(6)]
    grouping = Grouping.of(plan_of(lines, np.array([[rule[0], 19.7, rule[1], 19.7]])), {})
    expected = np.arange(6).reshape(groups, -1).tolist()
    assert members(grouping.blocks) == members(grouping.columns) == expected


@pytest.mark.parametrize(("last", "order"), [("গ্রামের", [0, 2, 1]), ("গ্রাম।", [0, 1, 2])])
def test_a_sentence_that_breaks_off_goes_on_across_the_gutter(last, order, monkeypatch):
    """Though the network links nothing, and another story stands under its first column."""

    def unlinked(weights, nodes, edges, neighbours):
        return None, np.full((*neighbours.shape, len(Link)), -9.0)

    monkeypatch.setattr(stories, "judge", unlinked)
    corners = (0, 0), (0, 30), (55, 0)
    lines = [[x, y + 6 * row, x + 50, y + 6 * row + 4.4] for x, y in corners for row in range(4)]
    plan = plan_of(lines, texts=["নদীর ধারে"] * 3 + [last] + ["নদীর ধারে গ্রাম।"] * 8)
    columns = [
        Column([Passage(Kind.PARAGRAPH, plan.around(items), [[item] for item in items])])
        for items in np.arange(12).reshape(3, 4).tolist()
    ]
    assert in_reading_order(plan, columns, {}, None) == [columns[index] for index in order]


@pytest.mark.parametrize(("margin", "is_left_out"), [(0.5, True), (12, False)])
def test_only_what_the_edge_cuts_off_is_a_facing_page(margin, is_left_out):
    lines = [[x, 6 * row, end, 6 * row + 4.4] for x, end in ((0, 90), (99, 120)) for row in (0, 1)]
    plan = replace(plan_of(lines), margins=np.array([[20, 40]] * 2 + [[119, margin]] * 2))
    chances = np.eye(len(Kind))[[Kind.PARAGRAPH] * 2 + [Kind.FACING] * 2] + 1e-3
    groups = np.array([0, 0, 2, 2])
    columns, facing = columns_of(Grouping(plan, chances, np.arange(4), groups, groups))
    assert (len(columns), facing) == ((1, [[2], [3]]) if is_left_out else (2, []))
