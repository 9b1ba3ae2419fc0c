"""How a fit was made, as a paragraph for a paper, with its references."""

from typing import NamedTuple

from spp_core.groups import informed, roles, rungs
from spp_core.groups.tries import WEAK
from spp_core.results.grouping.grouping import grouping_of
from spp_core.results.grouping.view import View
from spp_core.results.outcome import Outcome, family_of
from spp_core.results.overview import Summary
from spp_core.results.scoring import curves, summary
from spp_core.results.text import for_markdown, listed, side_names

_REFERENCES = {
    "Barber 2007": "Barber, M. J. (2007). Modularity and community detection in bipartite "
    "networks. Physical Review E 76, 066102.",
    "Blondel et al. 2008": "Blondel, V. D., Guillaume, J.-L., Lambiotte, R. and Lefebvre, E. "
    "(2008). Fast unfolding of communities in large networks. Journal of Statistical Mechanics: "
    "Theory and Experiment 2008, P10008.",
    "Fan et al. 2016": "Fan, X., Li, B., Wang, Y., Wang, Y. and Chen, F. (2016). Stochastic "
    "Patching Process. arXiv:1605.06886.",
    "Givoni et al. 2006": "Givoni, I., Cheung, V. and Frey, B. (2006). Matrix tile analysis. "
    "Uncertainty in Artificial Intelligence, 200–207.",
    "Hennig 2007": "Hennig, C. (2007). Cluster-wise assessment of cluster stability. "
    "Computational Statistics & Data Analysis 52, 258–271.",
    "Kemp et al. 2006": "Kemp, C., Tenenbaum, J. B., Griffiths, T. L., Yamada, T. and Ueda, N. "
    "(2006). Learning systems of concepts with an infinite relational model. AAAI, 381–388.",
    "Lancichinetti and Fortunato 2012": "Lancichinetti, A. and Fortunato, S. (2012). Consensus "
    "clustering in complex networks. Scientific Reports 2, 336.",
    "Leicht and Newman 2008": "Leicht, E. A. and Newman, M. E. J. (2008). Community structure in "
    "directed networks. Physical Review Letters 100, 118703.",
    "Miller et al. 2009": "Miller, K. T., Griffiths, T. L. and Jordan, M. I. (2009). Nonparametric "
    "latent feature models for link prediction. Advances in Neural Information Processing Systems "
    "22, 1276–1284.",
    "Newman and Girvan 2004": "Newman, M. E. J. and Girvan, M. (2004). Finding and evaluating "
    "community structure in networks. Physical Review E 69, 026113.",
    "Peixoto 2017": "Peixoto, T. P. (2017). Nonparametric Bayesian inference of the "
    "microcanonical stochastic block model. Physical Review E 95, 012317.",
    "Roy and Teh 2009": "Roy, D. M. and Teh, Y. W. (2009). The Mondrian process. Advances in "
    "Neural Information Processing Systems 21, 1377–1384.",
}
_PATCHES = (
    "the relational model of the Stochastic Patching Process (Fan et al. 2016), which orders the "
    "nodes and explains the links by overlapping rectangles in the adjacency matrix"
)
_MODELS = {
    "spp-dc": f"{_PATCHES}, here extended so that nodes differ in activity",
    "spp": _PATCHES,
    "irm": "the infinite relational model (Kemp et al. 2006)",
    "lfrm": "the latent feature relational model (Miller et al. 2009)",
    "mondrian": "the Mondrian process relational model (Roy and Teh 2009)",
    "mta": "matrix tile analysis (Givoni et al. 2006)",
}
_ORDERS = {"shared": "one order for rows and columns", "separate": "two orders of the nodes"}
_MODULARITY = {
    "undirected": "Newman and Girvan 2004",
    "directed": "Leicht and Newman 2008",
    "bipartite": "Barber 2007",
}
_HOW = {
    "communities": "To find communities, each link was weighted by how far its fitted intensity "
    "exceeds what the degrees of its ends would give. The network was partitioned up to "
    f"{rungs.MOST_TRIES} times with randomly perturbed weights, by the Louvain method (Blondel et "
    "al. 2008) over a range of resolutions. The result is the partition by shared neighbours that "
    "lies nearest to these tries or, failing that, their consensus (compare Lancichinetti and "
    "Fortunato 2012).",
    "roles": "To find roles, which are sets of nodes that link to the same others, the nodes were "
    "clustered by their fitted intensities to and from all other nodes. A stochastic blockmodel "
    "(compare Peixoto 2017) refined the clusters and chose their default number. The clustering "
    f"was tried again up to {roles.MOST_TRIES} times, each time from a single chain.",
    "attributes": "To find {kind}, each node was described by its attributes and its fitted "
    "intensities, both averaged along the links. These descriptions were clustered by Ward's "
    f"method and k-means up to {informed.MOST_TRIES} times, and the most typical try was taken.",
    "layers": "To find communities, the largest layers were each partitioned by the Louvain method "
    "(Blondel et al. 2008). Partitions that cross were intersected, and a stochastic blockmodel "
    "(compare Peixoto 2017) refined the pieces.",
}


class Methods(NamedTuple):
    paragraph: str
    references: list[str]


def methods(view: View) -> Methods:
    """It tells of the groups of the view first, and then of the other kind."""
    fit, told = view.grouping.fit, summary(view.grouping.fit)
    other = view.of("roles" if view.grouping.kind == "communities" else "communities")
    found = [each for each in (view, other) if each.level]
    sentences = [
        *_fitting(fit, told),
        *_scores(fit, told),
        *_attributes(told),
        *map(_groups, found),
    ]
    if found:
        sentences.append(
            "A group's support is its mean Jaccard index with the most similar group of each try "
            f"(compare Hennig 2007), and a group is called weak below {WEAK}."
        )
    if fit.settings.grouping == "auto" or not found:
        sentences.append(told.grouping_reason)
    paragraph = " ".join(sentences)
    return Methods(paragraph, [full for cited, full in _REFERENCES.items() if cited in paragraph])


def methods_md(view: View) -> bytes:
    paragraph, references = methods(view)
    lines = ["# Methods", "", for_markdown(paragraph)]
    lines += ["", "## References", ""] * bool(references) + [f"- {each}" for each in references]
    return "\n".join([*lines, ""]).encode(errors="backslashreplace")


def _fitting(fit: Outcome, told: Summary) -> list[str]:
    settings, nodes = fit.settings, f"{told.n_nodes:,} nodes"
    if told.kind == "bipartite":
        sides = zip(side_names(fit.network), fit.network.shape, strict=True)
        nodes += f" ({'; '.join(f'{side}: {count:,}' for side, count in sides)})"
    run = [f"{_counted(len(fit.chains), 'chain')} of {_counted(told.sweeps, 'sweep')}"]
    run += [f"a warm-up of {_counted(settings.warmup, 'sweep')}"] if settings.warmup else []
    run += ["the original paper's sampler"] * (settings.sampler == "paper")
    run += [_ORDERS[settings.order]] if settings.order and settings.has_patches else []
    run += ["learned reciprocity"] * bool(settings.reciprocity)
    run += (
        [f"at most {settings.patches:,} patches"]
        if settings.patches and settings.has_patches
        else []
    )
    fixed = {"θ": settings.theta, "τ": settings.tau, "γ": settings.gamma}
    run += [f"{name} = {value:g}" for name, value in fixed.items() if value is not None]
    return [
        f"We analysed {'an' if told.kind == 'undirected' else 'a'} {told.kind} network of {nodes} "
        f"and {_counted(told.n_links, 'link')} with SPP Explorer {told.version}, treating links "
        f"{family_of(fit).treated}.",
        f"As the model ({told.model}), we fitted {_MODELS[told.model]}.",
        f"The fit used {listed([*run, f'seed {told.seed}'])}.",
        *["It went on from a fit of an earlier version of the network."] * bool(fit.earlier),
    ]


def _scores(fit: Outcome, told: Summary) -> list[str]:
    if told.auc is None or told.auc_interval is None:
        return ["The fit was not scored on held-out links."]
    hidden = _counted(told.n_hidden_links, "link")
    what = (
        f"the latest {hidden}"
        if fit.settings.holdout_by == "time"
        else f"a random sample of node pairs with {hidden}"
    )
    low, high = told.auc_interval
    sentences = [
        f"To test the fit, we hid {what} from it (holdout {fit.settings.holdout:g}). The model "
        f"predicted these with an AUC of {told.auc:.3f} (95% interval {low:.3f} to {high:.3f}) "
        f"and an average precision of {told.average_precision:.3f}."
    ]
    if rules := curves(fit).methods[1:]:
        best = max(rules, key=lambda rule: rule.auc)
        sentences.append(f"The best simple rule, {best.name}, had an AUC of {best.auc:.3f}.")
    if told.joined:
        sentences.append(
            "Combined with local evidence such as shared neighbours, the model had an AUC of "
            f"{told.joined.auc:.3f}."
        )
    if lists := told.suggestions:
        sentences.append(
            f"The {lists.count} best suggestions for each of {lists.n_nodes:,} nodes had a recall "
            f"of {lists.recall:.3f} and an NDCG of {lists.ndcg:.3f}."
        )
    sentences += [told.score_note] if told.score_note else []
    return sentences + ["The chains then went on with all links."] * bool(fit.final_chains)


def _attributes(told: Summary) -> list[str]:
    if not (scores := told.attributes) or told.settings.feature_weight == 0:
        return []
    used = [each for each in scores.columns if each.weight or each.relation != "none"]
    if not (columns := [f"{column.name} ({column.kind})" for column in used]):
        return ["The node attributes did not go with the links beyond chance, and were not used."]
    sentences = [
        f"These node attributes informed the groups and the predictions, but not the model's "
        f"patches: {listed(columns[:10], len(columns))}."
    ]
    if scores.auc_alone is not None:
        sentences.append(f"Without them, the combined AUC was {scores.auc_alone:.3f}.")
    return sentences


def _groups(view: View) -> str:
    grouping = view.grouping
    level, levels = (
        grouping.levels()[view.level - 1],
        grouping_of(grouping.fit, grouping.kind).levels(),
    )
    facts = [f"mean support {level.support:.2f}", f"{level.n_weak or 'none'} weak"]
    facts += [f"{_counted(level.n_unplaced, 'node')} in none"] * bool(level.n_unplaced)
    which = "the number that we asked for"
    if level in levels:
        which = f"level {level.level} of {len(levels)}" + ", the default" * level.default
    result = f"We report {grouping.counted(level.n_communities)} ({which}; {', '.join(facts)})"
    if level.modularity is not None:
        cited = _MODULARITY[grouping.fit.data.kind]
        result += f", with a modularity of {level.modularity:.3f} ({cited})"
    source = grouping.tree.source
    how = _HOW[grouping.kind if source == "links" else source].format(kind=grouping.kind)
    return f"{how} {result}."


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
