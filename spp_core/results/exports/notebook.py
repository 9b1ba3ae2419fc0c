"""What a notebook shows for a fit: its pictures, its scores and its largest groups."""

from jinja2 import Environment, StrictUndefined

from spp_core.results.drawing.figure import network_figure
from spp_core.results.drawing.role_figure import role_figure
from spp_core.results.exports.report import clearest_matrix, embedded, partners
from spp_core.results.grouping.between import roles
from spp_core.results.grouping.view import view_of
from spp_core.results.outcome import Outcome
from spp_core.results.scoring import summary
from spp_core.results.text import percent

_MOST_LISTED = 15
_DPI = 90
# Notebooks strip style sheets, and have their own light or dark background.
_PAGE = """<div style="max-width: 1100px">
<p><b>{{ grouping.counted(count) }}</b>
among {{ "{:,}".format(s.n_nodes) }} nodes with {{ "{:,}".format(s.n_links) }} links
{%- if count %}; {{ "{:,}".format(unplaced) }} in none{% endif %}.
{% if grouping.levels() | length > 1 %}
The levels have {{ grouping.levels() | join(", ", "n_communities") }} {{ grouping.kind }}.
{% endif %}{{ s.grouping_reason }}<br>
{% if s.auc is not none %}
<b>Held-out AUC {{ "%.3f" % s.auc }}</b>, average precision {{ "%.3f" % s.average_precision }}.
{% endif %}
{{ s.score_note or "" }} {{ s.verdict.headline }}</p>
<img src="{{ drawing }}" alt="The {{ grouping.kind }} and their links" style="max-width: 57%">
<img src="{{ matrix }}" alt="The sorted matrix" style="max-width: 42%">
{% if groups %}
<table><tr><th></th><th style="text-align: left">{{ grouping.noun | capitalize }}</th><th>Nodes</th>
<th>{{ "Links most to" if of_roles else "Linked" }}</th><th>Support</th></tr>
{% for g in groups %}
<tr><td>{{ g.rank }} <span style="color: {{ g.color }}">●</span></td>
<td style="text-align: left" class="tex2jax_ignore mathjax_ignore">
{{- g.heading ~ ": " if of_roles and g.heading }}{{ g.name }}</td>
<td>{{ "{:,}".format(g.size) }}</td>
<td>{{ partners(g, s.kind) | join(", ") if of_roles else percent(g.density) }}</td>
<td>{{ percent(g.support) }}{{ ", weak" if g.weak }}</td></tr>
{% endfor %}
</table>
{% endif %}
<p>{% if count > groups | length %}<code>.{{ grouping.kind }}()</code> lists them all.{% endif %}
<code>.explore()</code> opens this fit in the explorer.</p>
</div>"""


def notebook_html(fit: Outcome) -> str:
    grouping, level, _ = view = view_of(fit, "auto")
    largest, of_roles = view.listed[:_MOST_LISTED], grouping.kind == "roles"
    template = Environment(autoescape=True, undefined=StrictUndefined).from_string(_PAGE)
    return template.render(
        s=summary(fit),
        grouping=grouping,
        count=len(view.listed),
        unplaced=grouping.tree.unplaced(level),
        of_roles=of_roles,
        groups=roles(grouping, largest, level, 0) if of_roles else grouping.records(largest, 0),
        percent=percent,
        partners=partners,
        drawing=embedded(
            (role_figure if of_roles else network_figure)(grouping, level), "png", _DPI
        ),
        matrix=embedded(clearest_matrix(view), "png", _DPI),
    )
