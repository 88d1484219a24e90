"""The LaunchPad, wired to the robot as docs/tm4c.md says. It keeps time in milliseconds."""

from collections import deque
from collections.abc import Callable

from .body import Body
from .bus import Bus
from .core import Core
from .image import Image
from .peripherals import Gpio

# Unicorn knows no cycles. Two for an instruction allows for loads, branches and the flash's waits.
CYCLES_PER_INSTRUCTION = 2
# With no step to run, the main loop only polls, so this many stand for the whole millisecond.
POLLING = 200
BODY_STEP_MS = 10
BAUD = 9600

SYSTICK, FIRST_INTERRUPT = 15, 16
# Left and right: the port, and the pins that drive forward and backward with their PWM outputs.
MOTORS = [("G", [(1, 5), (0, 4)]), ("F", [(3, 3), (2, 2)])]
PWM_FUNCTION, UART_FUNCTION = 6, 1
# Left and right: the port, its interrupt, and whether equal channels mean forward.
ENCODERS = [("M", 72, True), ("H", 32, False)]
# The converter's channel on each of PE0 to PE4.
CHANNELS = [3, 2, 1, 0, 9]


class Board:
    def __init__(self, image: Image, body: Body) -> None:
        self.image, self.body = image, body
        self.milliseconds = self.resets = 0
        # The bytes on their way to the board, and those that have come from it.
        self.inbound: deque[int] = deque()
        self.outbound = bytearray()
        self.longest_tick = 0
        self.bus = Bus()
        self.core = Core(
            image.flash, lambda at: self.bus.read(at), lambda *access: self.bus.write(*access)
        )
        self._last_step = image.find("::LAST_STEP").start
        self._counts, self._levels = body.counts, [0, 0]
        self._line_time = 0.0

    @property
    def duties(self) -> list[float]:
        """What the left and the right motor get, positive forward."""
        duties = []
        for port, pins in MOTORS:
            forward, backward = (
                self.bus.pwm0.duty(output) * self.bus.ports[port].has_function(pin, PWM_FUNCTION)
                for pin, output in pins
            )
            duties.append(forward - backward)
        return duties

    @property
    def is_stepping(self) -> bool:
        """Whether the navigator is at work."""
        return self.core.word(self._last_step + 12) == 1

    @property
    def last_step(self) -> tuple[int, str]:
        """How many obstacle points the navigator remembers, and its mode."""
        remembered, name, length = (self.core.word(self._last_step + at) for at in (0, 4, 8))
        return remembered, self.core.memory(range(name, name + length)).decode()

    def run(self, seconds: float, until: Callable[[], object] = lambda: False) -> bool:
        """Runs for so long, or until the condition holds, and says whether it does."""
        for _ in range(round(1000 * seconds)):
            if until():
                return True
            self.advance()
        return bool(until())

    def advance(self) -> None:
        """Lets one millisecond pass."""
        self.milliseconds += 1
        clock_hz = self.bus.system.clock_hz
        self._carry_byte(clock_hz)
        if self.bus.adc0.is_converting:
            pins, port = enumerate(self.body.sensor_volts()), self.bus.ports["E"]
            self.bus.adc0.convert({CHANNELS[pin]: it for pin, it in pins if port.is_analogue(pin)})
        budget = int(clock_hz / 1000 / CYCLES_PER_INSTRUCTION)
        if self.milliseconds % BODY_STEP_MS == 0:
            self.body.advance(self.duties, BODY_STEP_MS / 1000)
            budget -= self._turn_encoders()
        for _ in range(self.bus.processor.advance(clock_hz / 1000)):
            instructions = self._interrupt([SYSTICK], lambda _: None)
            self.longest_tick = max(self.longest_tick, instructions)
            budget -= instructions
        self._run_main_loop(max(budget, 1))
        if self.bus.errors:
            raise RuntimeError(self.bus.errors[0])
        if self.bus.watchdog0.advance(clock_hz / 1000):
            self.bus = Bus()
            self.core.reset()
            self.resets += 1

    def continue_step(self, instructions: int) -> None:
        self.core.run(instructions)

    def _run_main_loop(self, budget: int) -> None:
        if not self.bus.processor.registers[self.bus.processor.SYST_CSR]:
            self.core.run(budget)
            return
        if not self.is_stepping:
            self.core.run(POLLING)
        if self.is_stepping:
            self.continue_step(budget)

    def _interrupt(self, exceptions: list[int], before_each: Callable[[int], None]) -> int:
        # They wait for the end of a critical section, and are lost if that never comes.
        for _ in range(100):
            if self.core.takes_interrupts:
                return self.core.interrupt(exceptions, before_each)
            self.core.run(7)
        return 0

    def _turn_encoders(self) -> int:
        """Gives each edge of channel A that the wheels have passed to its handler."""
        edges, sides = [], {}
        for side, (count, (port, interrupt, equal_is_forward)) in enumerate(
            zip(self.body.counts, ENCODERS, strict=True)
        ):
            turned, self._counts[side] = count - self._counts[side], count
            if self.bus.ports[port].interrupts_on(0) and self.bus.processor.is_enabled(interrupt):
                edges += [FIRST_INTERRUPT + interrupt] * abs(turned)
                sides[FIRST_INTERRUPT + interrupt] = side, port, (turned > 0) == equal_is_forward

        def make_edge(exception: int) -> None:
            side, port, are_equal = sides[exception]
            a = self._levels[side] = 1 - self._levels[side]
            self.bus.ports[port].set_levels(a | (a if are_equal else 1 - a) << 1)

        instructions = self._interrupt(edges, make_edge) if edges else 0
        for _, name, _ in sides.values():
            if self.bus.ports[name].registers[Gpio.RIS] & 1:
                raise RuntimeError(f"port {name}'s interrupt was not cleared, and would never end")
        return instructions

    def _carry_byte(self, clock_hz: float) -> None:
        self._line_time += BAUD / 10 / 1000
        if self._line_time < 1:
            return
        self._line_time -= 1
        uart, port = self.bus.uart3, self.bus.ports["A"]
        if not (self.inbound or uart.to_send):
            return
        is_understood = uart.speaks(BAUD, clock_hz)
        if self.inbound:
            byte = self.inbound.popleft()
            has_room = len(uart.received) < uart.QUEUE
            if is_understood and has_room and port.has_function(4, UART_FUNCTION):
                uart.received.append(byte)
        if uart.to_send:
            byte = uart.to_send.popleft()
            if is_understood and port.has_function(5, UART_FUNCTION):
                self.outbound.append(byte)
