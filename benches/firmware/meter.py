"""An emulated board that counts what the navigator's steps cost."""

from collections import Counter
from dataclasses import dataclass, field

from emulator.board import Board
from emulator.body import Body
from emulator.core import RAM, UNTOUCHED
from emulator.image import Image

# Instructions are counted, and the running function is noted, in slices of this many.
SLICE = 10_000


@dataclass
class Step:
    instructions: int = 0
    mode: str = ""
    remembered: int = 0
    by_function: Counter[str] = field(default_factory=Counter)


class MeteredBoard(Board):
    def __init__(self, image: Image, body: Body) -> None:
        super().__init__(image, body)
        self.steps: list[Step] = []
        self._running = Step()

    def continue_step(self, instructions: int) -> None:
        step = self._running
        for done in range(0, instructions, SLICE):
            count = min(SLICE, instructions - done)
            step.instructions += count
            step.by_function[self.image.name_at(self.core.pc)] += count
            self.core.run(count)
            if not self.is_stepping:
                step.remembered, step.mode = self.last_step
                self.steps.append(step)
                self._running = Step()
                return

    def peak_heap(self) -> int:
        """Up to the highest byte ever written, so with the holes. The heap starts as zeros."""
        return len(self.core.memory(self.image.find("::HEAP_MEM")).rstrip(b"\0"))

    def peak_stack(self) -> int:
        free = self.core.memory(range(self.image.find("__sheap").start, RAM.stop))
        return len(free.lstrip(UNTOUCHED))
