"""Walls, as line segments. Metres; the robot starts at the origin, facing along x."""

import math

Point = tuple[float, float]
Wall = tuple[Point, Point]


def outline(corners: list[Point]) -> list[Wall]:
    return list(zip(corners, corners[1:] + corners[:1], strict=True))


def box(west: float, south: float, east: float, north: float) -> list[Wall]:
    return outline([(west, south), (east, south), (east, north), (west, north)])


def near(walls: list[Wall], place: Point, reach: float) -> list[Wall]:
    """At least those of `walls` that come within `reach` of `place`."""
    x, y = place
    return [
        (a, b)
        for a, b in walls
        if min(a[0], b[0]) - reach < x < max(a[0], b[0]) + reach
        and min(a[1], b[1]) - reach < y < max(a[1], b[1]) + reach
    ]


def cast(walls: list[Wall], origin: Point, direction: Point) -> float:
    """How far a ray goes to the first wall, in lengths of `direction`."""
    (x, y), (dx, dy), nearest = origin, direction, math.inf
    for (ax, ay), (bx, by) in walls:
        if determinant := dx * (by - ay) - dy * (bx - ax):
            distance = ((ax - x) * (by - ay) - (ay - y) * (bx - ax)) / determinant
            if 0 <= distance < nearest and 0 <= ((ax - x) * dy - (ay - y) * dx) / determinant <= 1:
                nearest = distance
    return nearest
