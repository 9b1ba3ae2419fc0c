"""The roles and their strong ties, as a 16:9 diagram for a slide."""

import textwrap
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.patheffects import withStroke

from spp_core.numerics.arrays import Array, Kind
from spp_core.results.drawing import role_places
from spp_core.results.drawing.role_places import CORNER, FRAME, Seating
from spp_core.results.drawing.role_ties import chosen_ties, curve_of, draw_tie
from spp_core.results.grouping import between
from spp_core.results.grouping.grouping import Grouping
from spp_core.results.overview import Theme
from spp_core.results.pictures import palette, plotting
from spp_core.results.records import Role, RoleLink
from spp_core.results.text import WEAK_MEANS, side_names

_WIDEST_TIE, _SMALLEST_RADIUS = 9, 9  # points


def role_figure(grouping: Grouping, level: int, theme: Theme = "light") -> Figure:
    network, shades = grouping.fit.network, palette.SHADES[theme]
    figure, axes = plotting.slide(shades)
    write = partial(plotting.write, axes, room=FRAME.real, color=shades.muted)
    every = between.roles(grouping, grouping.tree.at(level), level, 0)
    found = grouping.counted(len(every)) if every else "No roles stand out"
    write(30 + 34j, grouping.fit.title or "The network", size=20, color=shades.ink, weight="bold")
    write(30 + 59j, f"{found}  ·  {network.n_nodes:,} nodes  ·  {network.n_links:,} links", size=11)
    if not every:
        return figure

    roles, links = _largest(every), between.role_links(grouping, level)
    ties = chosen_ties(links, {role.rank for role in roles})
    _draw(axes, roles, ties, network.kind, shades)
    if network.kind == "bipartite":
        for share, side, align in zip(
            (0.34, 0.66), side_names(network), ("right", "left"), strict=True
        ):
            at = CORNER + share * FRAME.real - 12j
            write(at, side, room=300, size=13, color=shades.ink, weight="bold", ha=align)
    drawn, strong = (sum(tie.strong for tie in among) for among in (ties, links))
    lines = "Arrows" if network.kind == "directed" else "Lines"
    reading = {
        "A role is a set of nodes that link to the same others.": True,
        f"{lines} are strong ties: the widest has {ties[0].links if ties else 0:,} links.": ties,
        "Loops are links within a role.": any(tie.from_role == tie.to_role for tie in ties),
        "Dotted: no strong tie, but the role's heaviest.": drawn < len(ties),
    }
    caveats = {
        f"A dashed role is weak: {WEAK_MEANS}.": any(role.weak for role in roles),
        f"Only the {len(roles)} largest roles are drawn.": len(roles) < len(every),
        f"Of {strong:,} strong ties, only {drawn} heavy ones are drawn.": drawn < strong,
    }
    for y, notes in ((511j, reading), (525j, caveats)):
        write(30 + y, " ".join(note for note, applies in notes.items() if applies), size=9)
    return figure


def _largest(roles: list[Role]) -> list[Role]:
    rows, columns, both = ([r for r in roles if r.side == s] for s in ("row", "column", "both"))
    most = role_places.MOST_IN_A_COLUMN
    return rows[:most] + columns[:most] + both[: role_places.MOST_ON_A_GRID]


def _draw(
    axes: Axes, roles: list[Role], ties: list[RoleLink], kind: Kind, shades: palette.Shades
) -> None:
    turn, links = {role.rank: at for at, role in enumerate(roles)}, np.zeros((len(roles),) * 2)
    for tie in ties:
        links[turn[tie.from_role], turn[tie.to_role]] = tie.links
    if kind == "bipartite":
        places = role_places.two_columns(links, np.array([role.side == "column" for role in roles]))
    else:
        places = (kind == "directed" and role_places.stages(links)) or role_places.grid(links)
    members = np.array([role.size for role in roles])
    radii = np.maximum(places.radius * np.sqrt(members / members.max()), _SMALLEST_RADIUS)
    for tie in ties:
        source, target = turn[tie.from_role], turn[tie.to_role]
        curve = curve_of(places, radii, source, target, both_ways=links[target, source] > 0)
        width = max(min(_WIDEST_TIE, places.radius / 3.5) * tie.links / ties[0].links, 1)
        color = shades.muted if kind == "undirected" else roles[source].color
        draw_tie(axes, curve, width, color, arrow=kind == "directed", dotted=not tie.strong)
    for role, centre, outwards, radius in zip(roles, *places[:2], radii, strict=True):
        _draw_shape(axes, role, centre, radius, shades)
        _label(axes, role, centre + outwards * (radius + 6), outwards, places, shades)


def _draw_shape(axes: Axes, role: Role, at: complex, radius: float, shades: palette.Shades) -> None:
    shape = Circle((at.real, at.imag), radius, color=role.color, lw=1.6, zorder=4)
    if role.weak:
        pale: Array = np.average([to_rgb(role.color), to_rgb(shades.background)], 0, (1, 3))
        shape.set(facecolor=pale, linestyle=(0, (2.5, 1.5)))
    axes.add_patch(shape)
    look = {"color": shades.ink if role.weak else "white", "weight": "bold", "ha": "center"}
    plotting.write(axes, at + 0.5j, str(role.rank), 99, size=min(radius, 17), zorder=5, **look)


def _label(
    axes: Axes, role: Role, at: complex, outwards: complex, places: Seating, shades: palette.Shades
) -> None:
    size = float(np.clip(min(0.3 * places.radius + 5, places.label_width / 12), 9.5, 13))
    letters = int(places.label_width / (0.56 * size))
    first, *rest = textwrap.wrap(role.name, letters, break_on_hyphens=False) or [""]
    name = [first, " ".join(rest)] if rest and places.label_lines > 1 else [role.name]
    lines = [(line, size, shades.ink) for line in name]
    facts = f"{role.size:,} member{'s' * (role.size > 1)}" + " · weak" * role.weak
    lines.append((facts, size - 1.5, shades.muted))
    top = at + 1.25j * size * ((1 - len(lines)) / 2 + outwards.imag * (len(lines) / 2 - 0.15))
    halo = [withStroke(linewidth=3, foreground=shades.background)]
    look = {"ha": {-1: "right", 0: "center", 1: "left"}[int(outwards.real)], "path_effects": halo}
    for number, (line, points, color) in enumerate(lines):
        spot = top + 1.25j * size * number
        plotting.write(axes, spot, line, places.label_width, size=points, c=color, zorder=5, **look)
