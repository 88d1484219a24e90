"""The robot: its motors, wheels and infrared sensors, among walls."""

import bisect
import math
import random

from .world import Point, Wall, cast, near, outline

WHEEL_RADIUS, TRACK, COUNTS_PER_TURN = 0.034, 0.18, 594
LEFT_SIDE = [(0.192, 0.045), (0.148, 0.104), (-0.034, 0.104), (-0.062, 0.035)]
CORNERS = LEFT_SIDE + [(x, -y) for x, y in reversed(LEFT_SIDE)]
# The motors are the virtual robot's: the duties at which one starts and stops, its turns per
# second at no duty and per unit of it, and how the two differ.
DEAD_ZONE, MOTOR_LINE, STRENGTHS = (0.21, 0.18), (0.16, 2.28), (0.97, 1.03)
ACCELERATION = 2.5
# The sensors face outward from a ring, whose centre is one radius ahead of the axle.
RING = 0.08
BEARINGS = [math.radians(degrees) for degrees in (90, 45, 0, -45, -90)]
# The builder's fit of centimetres to volts, highest power first.
FIT = [2.78022126, -35.11503001, 179.6031433, -477.94491163, 706.34007471, -569.7367375, 221.267865]
VOLTS = [millivolts / 1000 for millivolts in range(3100, 300, -1)]
RANGES = [sum(term * volts**power for power, term in enumerate(FIT[::-1])) / 100 for volts in VOLTS]


class Body:
    def __init__(self, walls: list[Wall], noise: float = 0.0, seed: int = 0) -> None:
        """`noise` is the standard deviation of a range, as a share of it."""
        self.walls = walls
        self.x = self.y = self.yaw = 0.0
        # Left and right, over the floor.
        self.speeds = [0.0, 0.0]
        self.has_touched = False
        self._rolled = [0.0, 0.0]
        self._noise, self._random = noise, random.Random(seed)

    @property
    def position(self) -> Point:
        return self.x, self.y

    @property
    def counts(self) -> list[int]:
        return [round(way / (math.tau * WHEEL_RADIUS) * COUNTS_PER_TURN) for way in self._rolled]

    def advance(self, duties: list[float], seconds: float) -> None:
        for side, (duty, speed) in enumerate(zip(duties, self.speeds, strict=True)):
            turns = STRENGTHS[side] * (MOTOR_LINE[0] + MOTOR_LINE[1] * abs(duty))
            is_driven = abs(duty) >= DEAD_ZONE[speed != 0]
            steady = math.copysign(math.tau * WHEEL_RADIUS * turns, duty) if is_driven else 0.0
            change = ACCELERATION * seconds
            self.speeds[side] = min(max(steady, speed - change), speed + change)
            self._rolled[side] += self.speeds[side] * seconds
        left, right = self.speeds
        forward, turn = (left + right) / 2 * seconds, (right - left) / TRACK * seconds
        self.x += forward * math.cos(self.yaw + turn / 2)
        self.y += forward * math.sin(self.yaw + turn / 2)
        self.yaw += turn
        if walls := near(self.walls, self.position, 0.2):
            edges = outline([self._in_world(corner) for corner in CORNERS])
            self.has_touched |= any(
                cast(walls, a, (b[0] - a[0], b[1] - a[1])) <= 1 for a, b in edges
            )

    def sensor_volts(self) -> list[float]:
        """From left to right."""
        centre = self._in_world((RING, 0.0))
        walls, volts = near(self.walls, centre, 1.1), []
        for bearing in BEARINGS:
            direction = math.cos(self.yaw + bearing), math.sin(self.yaw + bearing)
            distance = (cast(walls, centre, direction) - RING) * self._random.gauss(1, self._noise)
            volts.append(VOLTS[min(bisect.bisect(RANGES, distance), len(VOLTS) - 1)])
        return volts

    def _in_world(self, point: Point) -> Point:
        cos, sin = math.cos(self.yaw), math.sin(self.yaw)
        return self.x + cos * point[0] - sin * point[1], self.y + sin * point[0] + cos * point[1]
