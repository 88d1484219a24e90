"""The parts of the TM4C1294 that the firmware uses, with the offsets of the `tm4c129x` crate.

A part does its work only if its registers say so. They were modelled from that crate and from
`tm4c129x-hal`, and have not been compared with a real chip.
"""

from collections import defaultdict, deque

CRYSTAL_HZ = 25_000_000
INTERNAL_HZ = 16_000_000


class Peripheral:
    """Registers that keep what is written to them."""

    def __init__(self) -> None:
        self.registers: dict[int, int] = defaultdict(int)

    def read(self, offset: int) -> int:
        return self.registers[offset]

    def write(self, offset: int, value: int) -> None:
        self.registers[offset] = value


class SystemControl(Peripheral):
    RIS, MOSCCTL, RSCLKCFG, PLLFREQ0, PLLFREQ1, PLLSTAT = 0x50, 0x7C, 0xB0, 0x160, 0x164, 0x168
    # The clock gates. Each has a register 0x400 further on that says what is ready.
    RCGCWD, RCGCGPIO, RCGCUART, RCGCADC, RCGCPWM = 0x600, 0x608, 0x618, 0x638, 0x640

    def __init__(self) -> None:
        super().__init__()
        self.registers[self.MOSCCTL] = 0b1100  # NOXTAL and PWRDN

    def read(self, offset: int) -> int:
        if offset == self.RIS:
            return (self.registers[self.MOSCCTL] & 0b1100 == 0) << 8
        if offset == self.PLLSTAT:
            return self.registers[self.PLLFREQ0] >> 23 & 1
        return self.registers[offset - 0x400 if offset >= 0xA00 else offset]

    @property
    def clock_hz(self) -> float:
        choice, dividers = self.registers[self.RSCLKCFG], self.registers[self.PLLFREQ1]
        if not choice >> 28 & 1:
            return INTERNAL_HZ
        source = CRYSTAL_HZ if choice >> 24 & 0xF == 3 else INTERNAL_HZ
        q, n = dividers >> 8 & 0x1F, dividers & 0x1F
        pll = source * (self.registers[self.PLLFREQ0] & 0x3FF) / ((q + 1) * (n + 1))
        return pll / ((choice & 0x3FF) + 1)


class Processor(Peripheral):
    """SysTick and the interrupt controller."""

    SYST_CSR, SYST_RVR, NVIC_ISER = 0x10, 0x14, range(0x100, 0x110)

    def __init__(self) -> None:
        super().__init__()
        self._cycles = 0.0

    def write(self, offset: int, value: int) -> None:
        super().write(offset, value | self.registers[offset] if offset in self.NVIC_ISER else value)

    def is_enabled(self, interrupt: int) -> bool:
        return bool(self.registers[self.NVIC_ISER[interrupt // 32 * 4]] >> interrupt % 32 & 1)

    def advance(self, cycles: float) -> int:
        """Gives the number of SysTick exceptions that fall due."""
        if self.registers[self.SYST_CSR] & 0b111 != 0b111:
            return 0
        due, self._cycles = divmod(self._cycles + cycles, self.registers[self.SYST_RVR] + 1)
        return int(due)


class Gpio(Peripheral):
    DATA, IBE, IM, RIS, ICR, AFSEL = 0x3FC, 0x408, 0x410, 0x414, 0x41C, 0x420
    DEN, AMSEL, PCTL = 0x51C, 0x528, 0x52C

    def write(self, offset: int, value: int) -> None:
        if offset == self.ICR:
            self.registers[self.RIS] &= ~value
        else:
            super().write(offset, value)

    def has_function(self, pin: int, function: int) -> bool:
        is_alternate = (self.registers[self.AFSEL] & self.registers[self.DEN]) >> pin & 1
        return bool(is_alternate) and self.registers[self.PCTL] >> 4 * pin & 0xF == function

    def is_analogue(self, pin: int) -> bool:
        return bool((self.registers[self.AMSEL] & ~self.registers[self.DEN]) >> pin & 1)

    def set_levels(self, levels: int) -> None:
        levels &= self.registers[self.DEN]
        self.registers[self.RIS] |= (levels ^ self.registers[self.DATA]) & self.registers[self.IBE]
        self.registers[self.DATA] = levels

    def interrupts_on(self, pin: int) -> bool:
        return bool((self.registers[self.IM] & self.registers[self.IBE]) >> pin & 1)


class Uart(Peripheral):
    DR, FR, IBRD, FBRD, LCRH, CTL = 0x00, 0x18, 0x24, 0x28, 0x2C, 0x30
    QUEUE = 16

    def __init__(self) -> None:
        super().__init__()
        self.received: deque[int] = deque()
        self.to_send: deque[int] = deque()

    def read(self, offset: int) -> int:
        if offset == self.FR:
            return (not self.received) << 4 | (len(self.to_send) == self.QUEUE) << 5
        if offset == self.DR:
            return self.received.popleft() if self.received else 0
        return super().read(offset)

    def write(self, offset: int, value: int) -> None:
        if offset != self.DR:
            super().write(offset, value)
        elif len(self.to_send) < self.QUEUE:
            self.to_send.append(value & 0xFF)

    def speaks(self, baud: int, clock_hz: float) -> bool:
        """Whether it is on, with its queues, at 8N1 and within 2 % of `baud`."""
        divisor = self.registers[self.IBRD] + self.registers[self.FBRD] / 64
        is_on = self.registers[self.CTL] & 0x301 == 0x301 and self.registers[self.LCRH] == 0x70
        return is_on and abs(16 * divisor * baud / clock_hz - 1) < 0.02


class Adc(Peripheral):
    """Sequencer 0, started by software."""

    ACTSS, RIS, ISC, PSSI = 0x00, 0x04, 0x0C, 0x28
    SSMUX0, SSCTL0, SSFIFO0, SSFSTAT0 = 0x40, 0x44, 0x48, 0x4C

    def __init__(self) -> None:
        super().__init__()
        self.is_converting = False
        self._samples: deque[int] = deque(maxlen=8)

    def read(self, offset: int) -> int:
        if offset == self.SSFSTAT0:
            return (not self._samples) << 8
        if offset == self.SSFIFO0:
            return self._samples.popleft() if self._samples else 0
        return super().read(offset)

    def write(self, offset: int, value: int) -> None:
        if offset == self.ISC:
            self.registers[self.RIS] &= ~value
        elif offset == self.PSSI:
            self.is_converting = bool(value & self.registers[self.ACTSS] & 1)
        else:
            super().write(offset, value)

    def convert(self, volts_by_channel: dict[int, float]) -> None:
        self.is_converting = False
        for shift in range(0, 32, 4):
            volts = volts_by_channel.get(self.registers[self.SSMUX0] >> shift & 0xF, 0.0)
            self._samples.append(min(round(volts / 3.3 * 4095), 4095))
            control = self.registers[self.SSCTL0] >> shift
            self.registers[self.RIS] |= control >> 2 & 1
            if control & 0b10:
                break


class Pwm(Peripheral):
    ENABLE = 0x08
    # From the start of a generator's registers.
    CTL, LOAD, CMPA, GENA = 0x00, 0x10, 0x18, 0x20
    # High at the load value, and low on counting down through comparator A.
    PULSE = 0x8C

    def duty(self, output: int) -> float:
        registers, generator = self.registers, 0x40 * (1 + output // 2)
        if not (registers[self.ENABLE] >> output & 1 and registers[generator + self.CTL] == 1):
            return 0.0
        if registers[generator + self.GENA + 4 * (output % 2)] != self.PULSE:
            raise NotImplementedError(f"PWM output {output} is in a mode that is not modelled")
        load, falls_at = registers[generator + self.LOAD], registers[generator + self.CMPA]
        return (load - falls_at) / (load + 1) if falls_at < load else 1.0


class Watchdog(Peripheral):
    LOAD, CTL, ICR = 0x00, 0x08, 0x0C

    def __init__(self) -> None:
        super().__init__()
        self._cycles = 0.0

    def write(self, offset: int, value: int) -> None:
        super().write(offset, value)
        if offset in (self.LOAD, self.ICR):
            self._cycles = 0.0

    def advance(self, cycles: float) -> bool:
        """Says whether it resets the chip, which it does on running out twice."""
        self._cycles += cycles * (self.registers[self.CTL] & 1)
        return self.registers[self.CTL] & 0b11 == 0b11 and (
            self._cycles >= 2 * self.registers[self.LOAD]
        )
