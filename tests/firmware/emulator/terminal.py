"""The emulated board behind a pseudo-terminal, in real time."""

import contextlib
import os
import time
import tty

from .board import Board


class Terminal:
    def __init__(self, board: Board) -> None:
        self.board = board
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        self.port = os.ttyname(self._far)
        self._last = time.monotonic()

    def catch_up(self) -> None:
        """Runs the board up to the present. On a busy machine its clock falls behind instead."""
        now = time.monotonic()
        milliseconds = int(1000 * (now - self._last))
        self._last += milliseconds / 1000
        with contextlib.suppress(BlockingIOError):
            self.board.inbound.extend(os.read(self._near, 4096))
        self.board.run(min(milliseconds, 50) / 1000)
        with contextlib.suppress(BlockingIOError):
            del self.board.outbound[: os.write(self._near, self.board.outbound)]

    def close(self) -> None:
        os.close(self._near)
        os.close(self._far)
