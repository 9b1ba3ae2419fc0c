from dataclasses import replace

import numpy as np
import pytest

from spp_core.reading import with_labels
from spp_core.results.grouping import bridging
from spp_core.results.labels import attributes
from spp_core.results.pictures.palette import COLORS
from tests.spp_core.results.fits import dense, fitted, grouped


def labelled(fit, folder, rows):
    path = folder / "labels.tsv"
    path.write_text("node\tknown\n" + "".join(f"{node}\t{label}\n" for node, label in rows))
    return replace(fit, network=with_labels(fit.network, path))


def test_each_label_has_its_best_group_and_a_node_has_each_of_its_labels(tmp_path):
    fit = fitted("nested")  # three camps of 48 nodes
    names = fit.network.rows.names
    rows = [(name, "Paris, Texas") for name in names[:48]]
    rows += [(name, "Paris") for name in names[36:96]] + [(name, "Texas") for name in names[96:120]]
    fit = labelled(fit, tmp_path, rows)
    found = fit.agreement("known", 1)
    figures = [(each.label, each.size, each.group_size, each.shared) for each in found.matches]
    assert figures == [("Paris", 60, 48, 48), ("Paris, Texas", 48, 48, 48), ("Texas", 24, 48, 24)]
    assert [each.f1 for each in found.matches] == pytest.approx([8 / 9, 1, 2 / 3])
    assert found.mean_f1 == pytest.approx(23 / 27)
    assert (found.n_labelled, found.n_several, found.n_disagreeing) == (120, 12, 0)
    (first,) = (each for each in fit.communities(1) if each.rank == found.matches[1].group.rank)
    makeup = [(each.label, each.share) for each in first.makeup["known"]]
    assert (first.name, makeup) == ("Paris, Texas", [("Paris, Texas", 1), ("Paris", 0.25)])


def test_numbers_with_commas_are_several_labels(tmp_path):
    fit = fitted("nested")
    rows = zip(fit.network.rows.names, ["14, 7", "7", "7 | 2", "1,500"], strict=False)
    assert attributes(labelled(fit, tmp_path, rows))["known"].labels == ["7", "1,500", "14", "2"]


def test_a_side_without_labels_does_not_lower_the_f1(tmp_path):
    fit = fitted("bipartite")
    first = fit.communities()[0]
    rows = [(member.node, "one") for member in first.members if member.side == "row"]
    fit = labelled(fit, tmp_path, rows)
    columns = replace(fit.network.columns, labels={})
    fit = replace(fit, network=replace(fit.network, columns=columns))
    (match,) = fit.agreement("known", first.levels[0]).matches
    assert (match.group.rank, match.f1) == (first.rank, 1)
    assert match.group_size == len(rows) < first.size


@pytest.mark.parametrize("name", ["directed", "undirected", "bipartite"])
@pytest.mark.parametrize("kind", ["communities", "roles"])
def test_bridging_nodes_match_a_plain_count(name, kind):
    fit = fitted(name)
    grouping, links = grouped(fit, kind), dense(fit, fit.network.links)
    level = grouping.tree.default
    if name == "bipartite":
        links = np.pad(links, [(0, links.shape[1]), (links.shape[0], 0)])
    links = links if name == "undirected" else links + links.T
    numbers = grouping.numbers[grouping.tree.main(level)]
    nodes, merits = bridging.ranked(grouping, level), []
    for node, found in zip(nodes, bridging.records(grouping, nodes, level), strict=True):
        counts = {rank: links[node, numbers == rank].sum() for rank in set(numbers) - {0}}
        assert {each.rank: each.links for each in found.groups} == {
            rank: count for rank, count in counts.items() if count
        }
        assert found.across == sum(counts.values()) - found.groups[0].links > 0
        assert sum(each.share for each in found.groups) == pytest.approx(1)
        merits.append(found.across**2 / found.links)
    assert len(merits) > 10
    assert merits == sorted(merits, reverse=True)


def test_the_karate_club_is_bridged_by_the_member_with_friends_in_both_camps():
    grouping = grouped(fitted("karate"))
    (first,) = bridging.records(grouping, bridging.ranked(grouping, 1)[:1], 1)
    assert (first.node, first.links, first.n_groups) == ("2", 10, 2)


def test_groups_have_colours_that_no_type_of_link_has():
    colors = [community.color for community in fitted("category").communities(groups=3)]
    assert sorted(colors) == sorted(COLORS[3:6])
