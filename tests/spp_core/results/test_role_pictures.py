from itertools import combinations

import numpy as np
import pytest

from spp_core.results.drawing import role_figure, role_places
from spp_core.results.drawing.role_ties import MOST_TIES, chosen_ties
from spp_core.results.grouping.view import view_of
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures import palette, plotting
from spp_core.results.pictures.marks import blocks
from spp_core.results.pictures.window import Window, orders
from spp_core.results.records import RoleLink
from tests.spp_core.results.fits import dense, fitted


def tie(source, target, links, strong=True):
    return RoleLink(from_role=source, to_role=target, links=links, density=1, lift=2, strong=strong)


def test_stages_flow_from_left_to_right():
    fit = fitted("stages")
    axes = role_figure.role_figure(*view_of(fit, "roles", groups=3)[:2]).axes[0]
    left = {text.get_text(): text.get_position()[0] for text in axes.texts}
    stage = {int(role.members[0].node[1:]) // 20: role.name for role in fit.roles(groups=3)}
    assert left[stage[0]] < left[stage[1]] < left[stage[2]]
    assert len(axes.lines) == 2
    assert all(line.get_xdata()[0] < line.get_xdata()[-1] for line in axes.lines)


def test_a_cycle_is_not_drawn_as_stages():
    assert role_places.stages(np.roll(np.eye(3), 1, axis=1)) is None


@pytest.mark.parametrize("kind", ["directed", "bipartite"])
@pytest.mark.parametrize("count", [2, 3, 7, 13, 24])
def test_no_label_meets_another_or_leaves_the_slide(kind, count):
    model, rng = fitted("stages").roles()[0], np.random.default_rng(count)
    sides = ("row", "column") if kind == "bipartite" else ("both", "both")
    roles = [
        model.model_copy(update={"rank": at, "name": "WWWWWW $x$ " * 9, "side": sides[at % 2]})
        for at in range(count)
    ]
    ends = {
        (a, (a + step) % count) for a in range(0, count, 2) for step in rng.choice([1, 3, 5], 2)
    }
    figure, axes = plotting.slide(palette.SHADES["light"])
    role_figure._draw(axes, roles, [tie(*pair, 9) for pair in ends], kind, palette.SHADES["light"])
    boxes = [plotting.extent(text).padded(-1) for text in axes.texts]
    assert len(boxes) >= 3 * count
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)


def test_the_heaviest_ties_are_drawn_but_every_role_keeps_one():
    links = [tie(a, b, 1000 - 10 * a - b) for a in range(7) for b in range(7)]
    links += [tie(7, 0, 5), tie(8, 0, 4, strong=False), tie(8, 1, 3, strong=False), tie(9, 0, 2)]
    chosen = chosen_ties(links, set(range(9)))
    assert len(chosen) == MOST_TIES
    assert (chosen[:28], chosen[28:]) == (links[:28], links[49:51])


@pytest.mark.parametrize("name", ["stages", "undirected", "bipartite"])
def test_the_blocks_of_roles_frame_the_links_of_their_strong_ties(name):
    fit = fitted(name)
    grouping, level, _ = view_of(fit, "roles")
    catalogue, order = Catalogue(grouping), orders(grouping, "communities")
    matrix = dense(fit, fit.final.data.links)[np.ix_(*order)]
    rows, columns, boxes = blocks(catalogue, Window(order="communities"), level)
    framed = {
        (catalogue.tag(row).rank, catalogue.tag(column).rank): matrix[top:bottom, left:right].sum()
        for row, column, (top, bottom, left, right) in zip(rows, columns, boxes, strict=True)
    }
    ties = {(t.from_role, t.to_role): t.links for role in fit.roles() for t in role.ties}
    if name == "undirected":
        ties = {at: n * (1 + (a == b)) for (a, b), n in ties.items() for at in ((a, b), (b, a))}
    assert framed == ties != {}
