"""The key beside the matrix: the groups and patches by number, and what the colours mean."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from spp_core.groups.tries import WEAK
from spp_core.numerics.arrays import Array
from spp_core.results.grouping.trees import kept_groups
from spp_core.results.overview import Layer, Legend, Theme
from spp_core.results.patches.catalogue import Catalogue
from spp_core.results.pictures import palette, plotting
from spp_core.results.pictures.marks import Marks
from spp_core.results.pictures.picture import layer_legends, picture
from spp_core.results.records import PatchRow
from spp_core.results.text import WEAK_MEANS, percent, side_names

_LINE, _ENTRY = 0.17, 0.37  # inches
_MOST_SWATCHES = 27


def draw_key(
    axes: Axes,
    catalogue: Catalogue,
    drawn: Marks,
    level: int,
    layer: Layer,
    label: str | None,
    theme: Theme,
    in_layer: str | None,
) -> None:
    framing, key = picture(catalogue.grouping, theme), _Key(axes, palette.SHADES[theme])
    legends = [
        layer_legends(catalogue.fit, theme, in_layer)[layer],
        *([framing.labels[label]] if label else []),
    ]
    legends = [legend for legend in legends if len(legend.swatches) > 1]
    notes = _notes(catalogue, drawn, level)
    room = int((key.height - sum(map(_height, legends)) - (7 + len(notes)) * _LINE) / _ENTRY)
    plain = drawn.entries[
        ~np.isin(drawn.entries, catalogue.entries.of_group[catalogue.tree.at(level)])
    ]
    listed = catalogue.entries.of_group[catalogue.tree.at(level)]
    for_plain = min(len(plain), max(room // 4, room - len(listed)))
    key.heading(_headline(catalogue, level))
    key.entries(catalogue, listed, room - for_plain)
    if for_plain:
        key.heading("Bridges" if catalogue.is_bridge(plain).all() else "Patches")
        key.entries(catalogue, plain, for_plain)
    for note in notes:
        key.note(0, key.y, note)
        key.y += _LINE
    key.y += _LINE
    for legend in legends:
        key.legend(legend)


def _headline(catalogue: Catalogue, level: int) -> str:
    count, left = len(catalogue.tree.at(level)), catalogue.tree.unplaced(level)
    if not count:
        return f"No {catalogue.tree.kind} stand out"
    return (
        f"{catalogue.grouping.counted(count)}, level {level} of {catalogue.tree.n_levels}"
        + f" · {left:,} in none" * bool(left)
    )


def _notes(catalogue: Catalogue, drawn: Marks, level: int) -> list[str]:
    fit, tree = catalogue.fit, catalogue.tree
    faint = "patches" if tree.kind == "roles" else "other patches"
    notes = {
        "Frames: the main ties between roles, in the colour of their rows.": tree.kind == "roles"
        and level,
        f"Thin grey outlines: the fit's {faint if fit.settings.has_patches else 'blocks'}.": len(
            drawn.faint
        ),
        f"Weak: {WEAK_MEANS}.": (tree.support[tree.at(level)] < WEAK).any(),
    }
    lines = [note for note, applies in notes.items() if applies]
    return lines + textwrap.wrap(kept_groups(fit).reason, 64)


def _facts(catalogue: Catalogue, entry: int, patch: PatchRow) -> str:
    """A role's own density says little, since its links go to other roles."""
    tree, group = catalogue.tree, catalogue.entries.group[entry]
    density = f"density {percent(patch.density)}"
    if group < 0:
        return f"{patch.n_rows:,} × {patch.n_columns:,} · {density}"
    facts = [f"{patch.size:,} member{'s' * (patch.size != 1)}"]
    if tree.kind == "communities":
        facts.append(density)
    elif shift := tree.column_shift:
        side = side_names(catalogue.fit.network)[int(tree.nodes(group)[0] >= shift)]
        facts.insert(0, plotting.literal(side, 18))
    weak = ", weak" if tree.support[group] < WEAK else ""
    return " · ".join([*facts, f"support {percent(tree.support[group])}{weak}"])


def _columns(legend: Legend) -> int:
    longest = max(len(swatch.label) for swatch in legend.swatches[:_MOST_SWATCHES])
    return 7 if longest <= 3 else 3 if longest <= 14 else 2


def _height(legend: Legend) -> float:
    lines = -(-min(len(legend.swatches), _MOST_SWATCHES + 1) // _columns(legend))
    return (2.6 + (2 if legend.ramp else lines)) * _LINE


class _Key:
    """Writes downwards, in inches."""

    def __init__(self, axes: Axes, shades: palette.Shades) -> None:
        self.axes, self.shades, self.y = axes, shades, 0.08
        self.width: float = axes.bbox.width / axes.figure.dpi
        self.height: float = axes.bbox.height / axes.figure.dpi
        axes.set(xlim=(0, self.width), ylim=(self.height, 0), autoscale_on=False)
        axes.set_axis_off()

    def heading(self, text: str) -> None:
        self.axes.text(0, self.y, text, size=9, weight="bold", color=self.shades.ink, va="center")
        self.y += 1.4 * _LINE

    def note(self, x: float, y: float, text: str, align: str = "left") -> None:
        self.axes.text(x, y, text, size=7.5, color=self.shades.muted, va="center", ha=align)

    def entries(self, catalogue: Catalogue, shown: Array, room: int) -> None:
        for entry, patch in zip(shown, catalogue.patches(shown[: max(room, 0)]), strict=False):
            plotting.chip(self.axes, 0.13, self.y + 0.1, patch)
            name = plotting.literal(patch.name, 46)
            self.axes.text(0.36, self.y + 0.03, name, size=8.5, color=self.shades.ink, va="center")
            self.note(0.36, self.y + 0.18, _facts(catalogue, entry, patch))
            self.y += _ENTRY
        if len(shown) > room:
            self.note(0.36, self.y, f"and {len(shown) - room:,} more")
        self.y += 1.4 * _LINE

    def legend(self, legend: Legend) -> None:
        end = self.y + _height(legend)
        self.heading(plotting.literal(legend.title, 40))
        (self._ramp if legend.ramp else self._swatches)(legend)
        self.y = end

    def _ramp(self, legend: Legend) -> None:
        stops, right = tuple(swatch.color for swatch in legend.swatches), self.width - 0.5
        colors = palette.along(stops, np.linspace(0, 1, 256))[None]
        self.axes.imshow(colors, extent=(0.05, right, self.y + 0.06, self.y - 0.06), aspect="auto")
        for x, swatch in zip(np.linspace(0.05, right, len(stops)), legend.swatches, strict=True):
            self.note(x, self.y + _LINE, swatch.label, "center")

    def _swatches(self, legend: Legend) -> None:
        columns, swatches = _columns(legend), legend.swatches
        for number, swatch in enumerate(swatches[: _MOST_SWATCHES + 1]):
            line, column = divmod(number, columns)
            x, y = column * (self.width - 0.1) / columns, self.y + line * _LINE
            if number == _MOST_SWATCHES and len(swatches) > number + 1:
                self.note(x, y, f"+ {len(swatches) - number} more")
                break
            self.axes.add_patch(Rectangle((x, y - 0.055), 0.11, 0.11, color=swatch.color, lw=0))
            self.note(x + 0.16, y, plotting.literal(swatch.label, 26))
