from dataclasses import replace

import numpy as np
import pytest

from spp_core import InputError, read
from spp_core.posterior.shown import shown_chain, shown_state, snapshots
from spp_core.results.nodes import node_detail, node_named, search
from spp_core.results.patches.detail import patch_detail
from tests.networks import SHARED_DATA, needs_shared_data, planted_groups
from tests.spp_core.results.fits import EVERY_KIND, PATCH_MODELS, dense, fit_of, fitted, grouped


def numbers(community, *sides):
    return {int(m.node[1:]) for m in community.members if not sides or m.side in sides}


def cells_of(fit, state, box):
    """By node. A mirrored patch has only its cells above the diagonal."""
    covered = np.zeros(fit.data.shape, bool)
    covered[box[0] : box[1], box[2] : box[3]] = True
    by_node = np.zeros_like(covered)
    by_node[np.ix_(state.row_order, state.column_order)] = (
        np.triu(covered) if fit.final.mirrored else covered
    )
    if fit.data.kind != "bipartite":
        np.fill_diagonal(by_node, False)
    return by_node


def box_of(patch):
    return patch.row_start, patch.row_end, patch.column_start, patch.column_end


@pytest.mark.parametrize("name", PATCH_MODELS)
def test_patch_figures_match_the_dense_matrix(name):
    fit = fitted(name)
    state, patches = shown_state(fit.final), fit.patches()
    links, seen = dense(fit, fit.final.data.links), dense(fit, fit.final.data.masked) == 0
    covers = [cells_of(fit, state, box_of(patch)) for patch in patches]
    intensity = sum(patch.rate * cover for patch, cover in zip(patches, covers, strict=True))
    intensity += state.parameters["background"]
    assert len(patches) == fit.n_patches
    for patch, cover in zip(patches, covers, strict=True):
        if patch.size is None:
            assert patch.links == links[cover].sum()
            assert patch.density == pytest.approx(patch.links / max(seen[cover].sum(), 1))
        assert patch.links_explained == pytest.approx((patch.rate * links / intensity)[cover].sum())
    assert 0.7 < sum(patch.share for patch in patches) <= 1


@pytest.mark.parametrize("name", EVERY_KIND)
def test_each_planted_group_is_listed_once(name):
    fit = fitted(name)
    size = fit.data.shape[0]
    found = [numbers(community) for community in fit.communities()]
    assert len(found) == 3
    for group in range(3):
        assert min(len(members ^ set(range(group, size, 3))) for members in found) <= 1


def test_a_plain_patch_holds_the_nodes_that_its_best_match_holds_in_most_draws():
    fit = fitted("overlapping")
    (bridge,) = (patch for patch in fit.patches() if patch.featured and patch.type == "bridge")
    community, draws = patch_detail(grouped(fit), bridge.rank), fit.final.draws
    shown, votes = cells_of(fit, shown_state(fit.final), box_of(community)), 0
    for draw in draws:
        covers = [cells_of(fit, draw, box) for box in draw.boxes]
        best = max(covers, key=lambda cover: (cover & shown).sum() / (cover | shown).sum())
        votes += best.any(axis=1) / len(draws)
    rows = {int(m.node[1:]): m.probability for m in community.members if m.side == "row"}
    assert rows == pytest.approx({node: votes[node] for node in np.flatnonzero(votes >= 0.5)})


def test_overlapping_groups_share_members_and_a_bridge_stays_a_bridge():
    fit = fitted("overlapping")
    found = [numbers(community) for community in fit.communities()]
    for group in (set(range(25)), set(range(18, 43))):
        assert min(len(members ^ group) for members in found) <= 2
    (bridge,) = (patch for patch in fit.patches() if patch.featured and patch.type == "bridge")
    detail = patch_detail(grouped(fit), bridge.rank)
    assert numbers(detail, "row") == set(range(50, 65))
    assert numbers(detail, "column") == set(range(65, 80))
    assert len(node_detail(grouped(fit), *node_named(fit, "n00020")).communities) == 2
    assert node_detail(grouped(fit), *node_named(fit, "n00055")).bridges[0].rank == bridge.rank


def test_a_random_network_has_no_community():
    assert fit_of(planted_groups("undirected", 40, 2, 0.1, 0.1)).communities() == []


def test_karate_shows_its_factions_and_names_them():
    fit = fitted("karate")
    communities = fit.communities()
    assert 2 <= len(communities) <= 4
    assert {community.name.split(" (")[0] for community in communities} == {"Mr. Hi", "Officer"}
    assert all(community.makeup["club"][0].share > 0.75 for community in communities)
    assert len({community.name for community in communities}) == len(communities)


def test_the_picture_follows_the_first_chain_only_while_the_fit_runs():
    fit = fitted("directed")
    best = shown_chain(fit.final)
    others = [chain for chain in fit.final.chains if chain is not best]
    assert shown_chain(replace(fit.final, chains=[*others, best])) is best
    assert shown_chain(replace(fit.final, chains=[*others, best], running=True)) is others[0]
    assert list(snapshots(fit.final)) == sorted(snapshots(fit.final))
    assert list(snapshots(fit.final).values())[-1] is best.state


def test_without_final_chains_the_held_out_truth_changes_no_community():
    fit = replace(fitted("directed"), final_chains=[])
    flipped = replace(fit, data=replace(fit.data, truth=1 - fit.data.truth))
    assert flipped.communities() == fit.communities()
    assert flipped.patches() == fit.patches()


def test_groups_and_pictures_are_of_all_links_and_scores_of_the_hidden_ones():
    fit = fitted("bipartite")
    assert fit.data.links.size < fit.final.data.links.size == fit.network.n_links
    links = dense(fit, fit.network.links)
    for community in fit.communities():
        sides = (sorted(numbers(community, side)) for side in ("row", "column"))
        assert community.links == links[np.ix_(*sides)].sum()
    assert fit.auc == replace(fit, final_chains=[]).auc < 1


def test_a_name_follows_its_members_into_another_chain_and_can_be_taken_back():
    fit = fitted("undirected")
    before = fit.communities()[1]
    fit.rename(before.rank, "first try")
    fit.rename(before.rank, "  Sales\n team ")
    other = replace(
        fit, final_chains=[c for c in fit.final_chains if c.state is not shown_state(fit.final)]
    )
    (followed,) = (community for community in other.communities() if community.renamed)
    assert (followed.name, numbers(followed)) == ("Sales team", numbers(before))
    fit.rename(before.rank, "")
    assert fit.communities()[1] == before
    with pytest.raises(InputError, match="no patch 999"):
        fit.rename(999, "x")


@pytest.mark.parametrize("name", ["directed", "undirected", "bipartite"])
def test_the_drawing_holds_the_links_among_its_nodes(name):
    fit = fitted(name)
    drawing = patch_detail(grouped(fit), fit.communities()[0].rank).drawing
    nodes = [int(node.node[1:]) for node in drawing.nodes]
    links = dense(fit, fit.network.links)
    links[fit.network.unknown] = 0
    if name == "undirected":
        links = np.triu(links * links.T)
    rows, columns = (
        [node for node, drawn in zip(nodes, drawing.nodes, strict=True) if drawn.side != other]
        for other in ("column", "row")
    )
    assert len(drawing.links) == links[np.ix_(rows, columns)].sum() > 50
    assert all(0 <= node.x <= 1 and 0 <= node.y <= 1 for node in drawing.nodes)


def test_overlaps_tell_which_patch_lies_in_which():
    fit = fitted("bipartite")
    boxes = np.array([[0, 20, 0, 20], [5, 10, 5, 10], [10, 30, 0, 20], [40, 50, 40, 50]], np.int32)
    state = replace(shown_state(fit.final), boxes=boxes, rates=np.ones(4), n_patches=4)
    fit = replace(fit, final_chains=[replace(fit.final_chains[0], state=state)])
    large, small, across, _ = (
        next(p.rank for p in fit.patches() if box_of(p) == tuple(box)) for box in boxes
    )
    found = {o.rank: (o.relation, o.share) for o in patch_detail(grouped(fit), large).overlaps}
    assert found == {small: ("contains", 25 / 400), across: ("overlaps", 0.5)}
    assert [o.relation for o in patch_detail(grouped(fit), small).overlaps] == ["inside"]


def test_search_puts_the_exact_name_first_then_prefixes_by_degree():
    fit = fitted("karate")
    names = [fit.network.rows.names[node] for node in search(fit, "3")]
    assert names == ["3", "33", "32", "31", "30", "13", "23"]


@needs_shared_data
def test_a_listed_community_is_drawn_by_a_rectangle_that_resembles_it():
    """Here a clique of 6 dolphins has a patch in one state, and only its pod in most others."""
    fit = fit_of(read(SHARED_DATA / "files" / "soc-dolphins.mtx"), chains=4, sweeps=450)
    assert len(fit.communities()) >= 2
    for community in fit.communities():
        patch = fit.patches()[community.rank - 1]
        assert 3 * (patch.n_rows + patch.n_columns) >= community.size
