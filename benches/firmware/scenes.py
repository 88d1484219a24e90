"""Places that keep the on-board navigator busy. The robot is sent to each goal in turn."""

from typing import NamedTuple

from emulator.world import Point, Wall, box


class Scene(NamedTuple):
    walls: list[Wall]
    goals: list[Point]


def aisles() -> Scene:
    """Three aisles, 0.9 m wide and 4 m long, that join at alternate ends."""
    shelves = box(-0.5, 0.45, 2.6, 0.55) + box(0.4, 1.45, 3.5, 1.55)
    return Scene(box(-0.5, -0.45, 3.5, 2.45) + shelves, [(3.0, 2.0), (0.0, 0.0)])


def room() -> Scene:
    """A room of 3 by 2.6 m with cupboards, a table, two chairs and no door. Goals lie outside."""
    walls = box(-0.6, -1.0, 2.4, 1.6) + box(1.7, -1.0, 2.4, -0.5) + box(-0.6, 0.9, 0.0, 1.6)
    walls += box(0.35, -1.0, 0.75, -0.6) + box(1.95, 0.1, 2.4, 0.5)
    legs = [(x, y) for x in (0.7, 1.4) for y in (0.3, 1.0)]
    legs += [
        (x + dx, y + dy) for x, y in [(0.9, -0.4), (1.8, 1.0)] for dx in (0, 0.3) for dy in (0, 0.3)
    ]
    for x, y in legs:
        walls += box(x - 0.025, y - 0.025, x + 0.025, y + 0.025)
    return Scene(walls, [(4.0, 0.3), (0.5, 3.0), (-2.0, -0.5), (1.2, -3.0)])


SCENES = {"aisles": aisles(), "room": room()}
