"""From one turn of a spinning lidar to the things that stand on the road."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from headway.messages import Detection
from headway.parameters.lidar import Vlp16
from headway.wire.vlp16 import Points

MAX_OBJECTS = 32  # those nearest our centre line
_BEHIND, _AHEAD, _ASIDE = 40.0, 90.0, 12.0  # m
_LOWEST, _HIGHEST = 0.3, 2.2  # m above the road: over kerbs, under bridges and signs
_SECTORS, _RING_WIDTH = 90, 2.0  # and m
_SLOPE, _MAX_STEP = 0.08, 0.35  # by which the road may leave the plane under us, and m between two echoes
_CELL = (0.5, 0.25)  # m along and across
_JOINED = (3, 2)  # cells; a bumper and the rear window above it lie a metre apart
_ROOF = 5.0  # m beyond a bumper, within which a line of echoes is the same car's roof
_FEWEST_ECHOES = 4
_WIDEST, _LONGEST, _THINNEST = 4.0, 20.0, 0.25  # m; more is a wall or rising ground, less is a post

_Heights = NDArray[np.floating]


def find_objects(cloud: Points, mount: Vlp16, own_body: tuple[float, float, float]) -> tuple[Detection, ...]:
    """`own_body` is our car's rear, front and half width, from the lidar."""
    yaw = math.radians(mount.yaw)
    x = cloud[:, 0] * math.cos(yaw) - cloud[:, 1] * math.sin(yaw)
    y = cloud[:, 0] * math.sin(yaw) + cloud[:, 1] * math.cos(yaw)
    rear, front, half_width = own_body
    ours = (rear - 0.2 < x) & (x < front + 0.2) & (abs(y) < half_width + 0.2)
    wanted = (x > -_BEHIND) & (x < _AHEAD) & (abs(y) < _ASIDE) & ~ours
    x, y = x[wanted], y[wanted]
    height = above_ground(x, y, cloud[wanted, 2] + mount.height)
    standing = (height > _LOWEST) & (height < _HIGHEST)
    return _clusters(x[standing], y[standing])


def above_ground(x: _Heights, y: _Heights, z: _Heights) -> _Heights:
    """A plane takes out pitch and roll; then the ground is followed outwards in each direction."""
    reach = np.hypot(x, y)
    height = z - _plane(x, y, z, reach)
    sector = ((np.arctan2(y, x) + math.pi) * (_SECTORS / math.tau)).astype(int) % _SECTORS
    ring = (reach / _RING_WIDTH).astype(int)
    lowest = np.full((ring.max(initial=0) + 1, _SECTORS), np.inf)
    np.minimum.at(lowest, (ring, sector), height.astype(float))
    ground, level, unseen = np.empty_like(lowest), np.zeros(_SECTORS), np.zeros(_SECTORS)
    for index, echoes in enumerate(lowest):
        unseen += _RING_WIDTH
        is_ground = abs(echoes - level) < np.minimum(_SLOPE * unseen, _MAX_STEP)
        level = ground[index] = np.where(is_ground, echoes, level)
        unseen[is_ground] = 0
    return np.asarray(height - ground[ring, sector])


def _plane(x: _Heights, y: _Heights, z: _Heights, reach: _Heights) -> _Heights:
    near = np.flatnonzero(reach < 25)[::5]
    terms, fit = np.stack([x[near], y[near], np.ones(len(near))], axis=1), np.zeros(3)
    for tolerance in (0.5, 0.25, 0.12):
        on_it = abs(z[near] - terms @ fit) < tolerance
        if on_it.sum() > 50:
            fit[:] = np.linalg.lstsq(terms[on_it], z[near][on_it])[0]
    return np.asarray(fit[0] * x + fit[1] * y + fit[2])


def _clusters(x: _Heights, y: _Heights) -> tuple[Detection, ...]:
    cells = ((x + _BEHIND) / _CELL[0]).astype(int), ((y + _ASIDE) / _CELL[1]).astype(int)
    grid = np.zeros((round((_BEHIND + _AHEAD) / _CELL[0]) + 1, round(2 * _ASIDE / _CELL[1]) + 1), np.uint8)
    grid[cells] = 1
    labels = ndimage.label(ndimage.maximum_filter(grid, _JOINED), np.ones((3, 3)))[0][cells]
    order = np.argsort(labels)
    starts = np.flatnonzero(np.diff(labels[order], prepend=0))
    if not len(starts):
        return ()
    rear, front, right, left = (
        edge.reduceat(axis[order], starts).astype(float)
        for axis in (x, y)
        for edge in (np.minimum, np.maximum)
    )
    rear, length, width, middle = np.round([rear, front - rear, left - right, (left + right) / 2], 3)
    enough = np.diff(starts, append=len(order)) >= _FEWEST_ECHOES
    kept = np.flatnonzero(
        enough & (width < _WIDEST) & (length < _LONGEST) & (np.maximum(width, length) > _THINNEST)
    )
    beyond = rear[kept] - rear[kept, None]
    in_line = abs(middle[kept] - middle[kept, None]) < width[kept, None] / 2
    kept = kept[~((beyond > 0) & (beyond < _ROOF) & in_line).any(axis=0)]
    kept = kept[np.argsort(abs(middle[kept]))[:MAX_OBJECTS]]
    return tuple(
        Detection(number, rear[index].item(), middle[index].item(), length=length[index].item())
        for number, index in enumerate(kept[np.argsort(rear[kept])])
    )
