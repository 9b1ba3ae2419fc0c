"""What a notebook shows for a fit: its pictures, its scores and its largest communities."""

from jinja2 import Environment, StrictUndefined

from spp_core.results.drawing.figure import network_figure
from spp_core.results.exports.report import embedded
from spp_core.results.grouping.grouping import grouping_of
from spp_core.results.outcome import Outcome
from spp_core.results.pictures.figure import matrix_figure
from spp_core.results.scoring import summary
from spp_core.results.text import percent

_MOST_LISTED = 15
_DPI = 90
# Notebooks strip style sheets, and have their own light or dark background.
_PAGE = """<div style="max-width: 1100px">
<p><b>{{ "{:,}".format(s.n_communities) }} communit{{ "y" if s.n_communities == 1 else "ies" }}</b>
among {{ "{:,}".format(s.n_nodes) }} nodes with {{ "{:,}".format(s.n_links) }} links
{%- if s.n_communities %}; {{ "{:,}".format(s.n_unplaced) }} in none{% endif %}.
{% if s.levels | length > 1 %}
The levels have {{ s.levels | join(", ", "n_communities") }} communities.
{% endif %}<br>
{% if s.auc is not none %}
<b>Held-out AUC {{ "%.3f" % s.auc }}</b>, average precision {{ "%.3f" % s.average_precision }}.
{% endif %}
{{ s.score_note or "" }} {{ s.verdict.headline }}</p>
<img src="{{ network }}" alt="The network, coloured by community" style="max-width: 57%">
<img src="{{ matrix }}" alt="The sorted matrix" style="max-width: 42%">
{% if communities %}
<table><tr><th></th><th style="text-align: left">Community</th><th>Nodes</th><th>Linked</th></tr>
{% for c in communities %}
<tr><td>{{ c.rank }} <span style="color: {{ c.color }}">●</span></td>
<td style="text-align: left" class="tex2jax_ignore mathjax_ignore">{{ c.name }}</td>
<td>{{ "{:,}".format(c.size) }}</td><td>{{ percent(c.density) }}</td></tr>
{% endfor %}
</table>
{% endif %}
<p>{% if s.n_communities > communities | length %}
<code>.communities()</code> lists them all.{% endif %}
<code>.explore()</code> opens this fit in the explorer.</p>
</div>"""


def notebook_html(fit: Outcome) -> str:
    grouping = grouping_of(fit, "communities")
    largest = grouping.tree.at(grouping.tree.default)[:_MOST_LISTED]
    template = Environment(autoescape=True, undefined=StrictUndefined).from_string(_PAGE)
    return template.render(
        s=summary(fit),
        communities=grouping.records(largest, 0),
        percent=percent,
        network=embedded(network_figure(grouping, grouping.tree.default), "png", _DPI),
        matrix=embedded(matrix_figure(grouping), "png", _DPI),
    )
