"""Finds the rear faces of vehicles in a cluster of a lidar's echoes.

A box round the cluster would not do: on a bend it is far wider than its vehicle, and two lorries side by side
make one cluster.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from headway.sensors.ground import Values

STRIP = 0.25  # m across, in which the nearest echo is taken
_THINNEST = 0.25  # m; less both ways is a post
_THIN_LINE = 0.08  # m RMS about a line; a guard rail with its posts has 0.05
_RAIL = 1.0  # m, which no guard rail is higher than
_NARROWEST_RIDER = 0.7  # m of a motorcycle's face
_LONGEST_RIDER = 2.0  # m of it that show from behind; narrower and longer is a rail with a sign or a bush
_NARROWEST_CAR = 1.0  # m
_WIDEST = 3.0  # m; a lorry has 2.55, so more is a vehicle askew, or several
_ABREAST = 8.0  # m; three lorries that touch, so a wider face is a wall
_LONGEST = 20.0  # m; more is a wall
_DEPTH = 0.9  # m of a face, with its round corners, on a bend of 20°
_EDGE = 0.3  # m from one strip to the next, at which a face ends and a side begins
_ROOF = 5.0  # m beyond a bumper, within which a line of echoes is the same car's roof
_BOOT = 1.5  # m from a bumper to the top of the rear window
_FOOT_ECHOES = 3
_LORRY = 1.5  # m of height that no car has
_MIRRORS = 0.3  # m beside a lorry's face, within which its side may lie


class Cluster(NamedTuple):
    x: Values
    y: Values
    top: float  # m above the ground, below which most of its echoes lie
    upright: bool  # some of its echoes lie above others


class Face(NamedTuple):
    rear: float  # m ahead, at its middle
    middle: float  # m to the left
    width: float
    length: float  # m of what was seen beyond it
    top: float


def faces_of(cluster: Cluster) -> list[Face]:
    width, length = float(np.ptp(cluster.y)), float(np.ptp(cluster.x))
    if max(width, length) <= _THINNEST:
        return []
    strips, nearest = _outline(cluster)
    if width <= _WIDEST:
        near = nearest < nearest.min() + _DEPTH
        face = _face(cluster, strips[near], nearest[near])
        is_rail = _is_seen_side_on(cluster, face) and not _is_vehicle_alongside(cluster)
        return [] if is_rail or length >= _LONGEST else [face]
    edges = np.flatnonzero((abs(np.diff(nearest)) > _EDGE) | (np.diff(strips) > 1)) + 1
    return [
        _face(cluster, strips[part], nearest[part])
        for run in np.split(np.arange(len(strips)), edges)
        if cluster.upright and _NARROWEST_CAR < len(run) * STRIP <= _ABREAST
        for part in np.array_split(run, math.ceil(len(run) * STRIP / _WIDEST))
    ]


def at_its_foot(face: Face, x: Values, y: Values) -> Face:
    """Moves a face to the low echoes just before it, if they end where it does, as no road would.

    From 20 m on, one beam may meet a car's rear window and the next its wheels or the foot of its bumper.
    """
    aside = abs(y - face.middle) - face.width / 2
    before = (face.rear - _BOOT < x) & (x < face.rear)
    foot, beyond = x[before & (aside < _MIRRORS)], (before & (aside > 2 * _MIRRORS) & (aside < _BOOT)).sum()
    if len(foot) < _FOOT_ECHOES or beyond >= len(foot) / 2:
        return face
    rear = float(np.percentile(foot, 25))
    return face._replace(rear=rear, length=face.length + face.rear - rear)


def without_parts_of_others(faces: Sequence[Face]) -> list[Face]:
    """Leaves out a car's roof, and the wheels and pieces of the side that a lorry shows beyond its face."""
    if not faces:
        return []
    rear, middle, width, _, top = np.array(faces).T
    beyond, aside = rear - rear[:, None], abs(middle - middle[:, None]) - width[:, None] / 2
    roof = (beyond < _ROOF) & (aside < 0)
    lorry = (top > _LORRY) & (width > 2 * _NARROWEST_CAR)
    piece = lorry[:, None] & (width < _NARROWEST_CAR) & (beyond < _LONGEST) & (aside < _MIRRORS)
    is_part = ((beyond > 0) & (roof | piece)).any(axis=0)
    return [face for face, part in zip(faces, is_part.tolist(), strict=True) if not part]


def _is_seen_side_on(cluster: Cluster, face: Face) -> bool:
    """Whether it is a thin line along our way, as a guard rail is.

    A beam meets such a line at the same range in every turn, so its piece would seem to drive along with us.
    """
    if face.width < _NARROWEST_RIDER and np.ptp(cluster.x) > _LONGEST_RIDER:
        return True
    x, y = cluster.x - cluster.x.mean(), cluster.y - cluster.y.mean()
    along = float(x @ x)
    return along > float(y @ y) and float(np.std(y - x * (x @ y) / along)) < _THIN_LINE


def _is_vehicle_alongside(cluster: Cluster) -> bool:
    """It shows no face, but a merge must know of it."""
    return cluster.top > _RAIL and cluster.x.min() < 0 < cluster.x.max() + _ROOF


def _outline(cluster: Cluster) -> tuple[Values, Values]:
    """The strips that have echoes, from the right, and the nearest echo of each."""
    strips = np.floor(cluster.y / STRIP)
    order = np.lexsort((cluster.x, strips))
    firsts = order[np.flatnonzero(np.diff(strips[order], prepend=-np.inf))]
    return strips[firsts], cluster.x[firsts]


def _face(cluster: Cluster, strips: Values, nearest: Values) -> Face:
    own = (cluster.y >= strips[0] * STRIP) & (cluster.y < (strips[-1] + 1) * STRIP)
    x, y, rear = cluster.x[own], cluster.y[own], float(nearest[len(nearest) // 2])
    return Face(
        rear=rear,
        middle=float(y.min() + y.max()) / 2,
        width=float(np.ptp(y)),
        length=min(float(x.max()) - rear, _LONGEST),
        top=cluster.top,
    )
