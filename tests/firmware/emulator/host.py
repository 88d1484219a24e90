"""A host in the board's own time, written from docs/tm4c-protocol.md."""

import base64
import struct
import zlib
from typing import NamedTuple

from .board import Board
from .world import Point

SUPERVISORS = ["hybrid", "fuzzy"]
STATUSES = ["idle", "navigating", "paused", "reached", "unreachable", "stuck"]
REPEAT_MS = 50


class Telemetry(NamedTuple):
    milliseconds: int
    position: Point
    heading: float
    ranges: list[float]
    journey: int
    status: str


class Host:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.telemetry: list[Telemetry] = []
        # The lines that are not telemetry.
        self.lines: list[bytes] = []
        self._order: tuple[bytes, bytes] | None = None
        self._journey = 0

    def greet(self) -> None:
        self._send(b"V")

    def drive(self, speed: float, turn_rate: float) -> None:
        self._order = b"D", struct.pack("<hh", round(1000 * speed), round(1000 * turn_rate))

    def go(self, supervisor: str, goal: Point, is_new: bool = True) -> None:
        self._journey += is_new
        x, y = (round(1000 * metres) for metres in goal)
        self._order = b"G", struct.pack("<BBii", self._journey, SUPERVISORS.index(supervisor), x, y)

    @property
    def ending(self) -> str | None:
        """How the last journey ended, once it has."""
        last = self.telemetry[-1] if self.telemetry else None
        has_ended = last and last.journey == self._journey and last.status in STATUSES[3:]
        return last.status if last and has_ended else None

    def run(self, seconds: float) -> None:
        """Repeats the order in force for so long, or until a journey ends."""
        for _ in range(round(1000 * seconds / REPEAT_MS)):
            if self._order and self.telemetry:
                kind, fields = self._order
                self._send(kind + struct.pack("<I", self.telemetry[-1].milliseconds + 100) + fields)
            self.board.run(REPEAT_MS / 1000)
            self.listen()
            if self._order and self._order[0] == b"G" and self.ending:
                return

    def listen(self) -> None:
        *lines, self.board.outbound = self.board.outbound.split(b"\r\n")
        for line in lines:
            if (contents := _open(bytes(line)))[:1] == b"t":
                fields = struct.unpack("<IBiihhhii5BBBB", contents[1:])
                time, _, x, y, heading, *_, journey, status, _ = fields
                place, ranges = (x / 1000, y / 1000), [0.004 * count for count in fields[9:14]]
                self.telemetry.append(
                    Telemetry(time, place, heading / 10_000, ranges, journey, STATUSES[status])
                )
            else:
                self.lines.append(bytes(line))

    def _send(self, contents: bytes) -> None:
        self.board.inbound.extend(b"$" + base64.b64encode(_seal(contents)).rstrip(b"=") + b"\r\n")


def _seal(contents: bytes) -> bytes:
    return contents + struct.pack("<I", zlib.crc32(contents))


def _open(line: bytes) -> bytes:
    """The contents of a frame, or nothing if the line is not a whole one."""
    try:
        sealed = base64.b64decode(line[1:] + b"==")
    except ValueError:
        return b""
    return sealed[:-4] if line.startswith(b"$") and sealed == _seal(sealed[:-4]) else b""
