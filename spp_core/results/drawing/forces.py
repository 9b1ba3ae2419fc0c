"""Place nodes in the plane so that nested groups stand apart. A place is a complex number.

Nodes repel as charges do in two dimensions, with a force of charge over distance. A spring of
stiffness g towards a centre then gathers a charge Q in an even disc of radius sqrt(Q / g). All
nodes are drawn weakly to the origin, and more to the centre of each group that they are in, so
each group is an island within its parent. Links, as weaker springs, decide who lies beside whom.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft, sparse
from scipy.spatial import KDTree

from spp_core.numerics.arrays import Array

FILL = 0.36
"""The stiffness towards the origin. All of a node's springs add up to 1."""
DOT = 0.6
"""A dot's radius, over that of the room which its charge claims."""
_LINK_STIFFNESS, _ACROSS = 0.9, 0.35
"""A link is weaker by the second factor for each level that parts its ends."""
_MOMENTUM = 0.75
_FINEST_MESH = 384


class Bodies(NamedTuple):
    """Nodes, or whole groups that move as one."""

    charges: Array
    ties: sparse.csr_array
    """Symmetric weights."""
    groups: Array
    """[level, body], from the coarsest: its group, or -1."""


def arranged(bodies: Bodies, emphasis: int) -> Array:
    """The gaps are widest between the groups of level `emphasis`, counted from 0.

    Groups are placed from the coarsest down, each from where its parent came to rest.
    """
    random, n_levels = np.random.default_rng(0), len(bodies.groups)
    shares = np.where(np.arange(n_levels) == emphasis, 5.0, 1.0)
    pulls = np.diff(FILL ** (1 - np.cumsum(np.append(0, shares)) / max(shares.sum(), 1)))
    size = len(bodies.charges)
    places, room = np.zeros(size, complex), np.full(size, bodies.charges.sum() / FILL)
    for level in range(n_levels + 1):
        own = bodies.groups[level] if level < n_levels else np.full(size, -1)
        keys = np.where(own >= 0, own, -1 - np.arange(size))
        _, one_of, unit = np.unique(keys, return_index=True, return_inverse=True)
        joined = _merged(bodies, unit, one_of, level)
        turn, reach = random.random((2, len(one_of)))
        scatter = 0.5 * np.sqrt(reach * room[one_of]) * np.exp(2j * np.pi * turn)
        places = _settled(joined, places[one_of] + scatter, pulls[:level])[unit]
        room = joined.charges[unit]
    return _without_overlap(places, DOT * np.sqrt(bodies.charges))


def _merged(bodies: Bodies, unit: Array, one_of: Array, level: int) -> Bodies:
    ties = bodies.ties.tocoo()
    own, other = unit[ties.row], unit[ties.col]
    apart, shape = own != other, (len(one_of),) * 2
    between = sparse.csr_array((ties.data[apart], (own[apart], other[apart])), shape)
    return Bodies(np.bincount(unit, bodies.charges), between, bodies.groups[:level, one_of])


def _settled(bodies: Bodies, places: Array, pulls: Array) -> Array:
    charges, size = bodies.charges, len(places)
    if size == 1:
        return np.zeros(1, complex)
    springs = _springs(bodies)
    ends = np.repeat(np.arange(size), np.diff(springs.indptr)), springs.indices
    # A long link pulls no harder than one across a small group, or it would tear its ends out.
    slack = 4 * np.sqrt(charges[ends[0]] + charges[ends[1]])
    touching = DOT * (np.sqrt(charges[ends[0]]) + np.sqrt(charges[ends[1]]))
    stiffness = 2 + springs.sum(axis=1) / charges
    steps = int(np.clip(5000 / np.sqrt(size), 40, 160))
    speed, taut = np.zeros(size, complex), springs.copy()
    for step, heat in enumerate(np.linspace(1, 0, steps, endpoint=False)):
        if step % 4 == 0:
            length = np.maximum(np.abs(places[ends[0]] - places[ends[1]]), touching)
            taut.data = springs.data * (1 - touching / length) / (1 + length / slack)
            held = taut.sum(axis=1)
        # While it is hot the links pull harder, which untangles them.
        force = (1 + 6 * heat**3) * (taut @ places - held * places) / charges
        force += _repulsion(places, charges) - FILL * places
        for groups, pull in zip(bodies.groups, pulls, strict=True):
            force += pull * (groups >= 0) * (_centres(places, charges, groups + 1) - places)
        speed = _MOMENTUM * speed + force / (stiffness * (1 + 3 * heat**3))
        limit = np.sqrt(np.maximum(charges, charges.mean())) * (0.1 + 3 * heat)
        speed /= np.maximum(1, np.abs(speed) / limit)
        places = places + speed
    return places


def _springs(bodies: Bodies) -> sparse.csr_array:
    """Scaled by their ends' strengths, so that a dense part is no tighter than a sparse one."""
    ties = bodies.ties.tocoo()
    scale = np.sqrt(bodies.charges / np.maximum(bodies.ties.sum(axis=1), 1e-12))
    weights = _LINK_STIFFNESS * ties.data * scale[ties.row] * scale[ties.col]
    # A small body that is tied to a huge one would be pulled right into it.
    excess = np.bincount(ties.row, weights, len(scale)) / (2 * _LINK_STIFFNESS * bodies.charges)
    weights = weights / np.maximum(1, np.maximum(excess[ties.row], excess[ties.col]))
    for groups in bodies.groups:
        own, other = groups[ties.row], groups[ties.col]
        weights[(own != other) & (own >= 0) & (other >= 0)] *= _ACROSS
    return sparse.csr_array((weights, (ties.row, ties.col)), ties.shape)


def _centres(places: Array, charges: Array, groups: Array) -> Array:
    """For each body, the centre of its group."""
    x, y, total = (np.bincount(groups, charges * part) for part in (places.real, places.imag, 1))
    return np.asarray(((x + 1j * y) / np.maximum(total, 1e-12))[groups])


def _repulsion(places: Array, charges: Array) -> Array:
    """Charges are spread on a mesh, where one FFT gives the field of all (particle-mesh)."""
    side = fft.next_fast_len(int(np.clip(3.5 * np.sqrt(len(places)), 32, _FINEST_MESH)))
    points = np.stack([places.real, places.imag])
    points -= points.min(axis=1, keepdims=True)
    cell = max(points.max(), 1e-9) / (side - 1.001)
    (x, y), (across, down) = np.divmod(points / cell, 1)
    corners = (y * side + x).astype(np.intp) + np.array([[0], [1], [side], [side + 1]])
    shares = np.stack([1 - across, across] * 2) * np.repeat([1 - down, down], 2, axis=0)
    mesh = np.bincount(corners.ravel(), (shares * charges).ravel(), side * side)
    spectrum = fft.fft2(mesh.reshape(side, side).astype(np.float32), (2 * side,) * 2)
    field = fft.ifft2(spectrum * _unit_field(side), overwrite_x=True)[:side, :side].ravel()
    return np.asarray((field[corners] * shares).sum(axis=0) / cell)


@lru_cache(maxsize=2)
def _unit_field(side: int) -> Array:
    """The spectrum of one charge's field, on a mesh wide enough that it does not wrap round."""
    steps = fft.fftfreq(2 * side, 1 / (2 * side))
    offsets = steps + 1j * steps[:, None]
    return np.asarray(fft.fft2(offsets / np.maximum(np.abs(offsets) ** 2, 1)), np.complex64)


def _without_overlap(places: Array, radii: Array) -> Array:
    """The mesh is blind at short range, so dots that touch are moved apart here."""
    own = np.arange(len(places))[:, None]
    for step in range(24 if len(places) > 1 else 0):
        if step % 8 == 0:
            points = np.column_stack([places.real, places.imag])
            near = KDTree(points).query(points, min(9, len(places)))[1]
            # The centre of a large dot is far from those at its rim.
            near = np.column_stack(
                [near, np.broadcast_to(np.argsort(-radii)[:3], near[:, :3].shape)]
            )
        apart = places[own] - places[near]
        overlap = np.maximum(1.15 * (radii[own] + radii[near]) - np.abs(apart), 0) * (near != own)
        yielding = radii[near] / (radii[own] + radii[near])
        places = places + (0.8 * yielding * overlap * np.exp(1j * np.angle(apart))).sum(axis=1)
    return places
