"""The TM4C1294's memory map: which peripheral answers at an address."""

from .peripherals import Adc, Gpio, Peripheral, Processor, Pwm, SystemControl, Uart, Watchdog

PERIPHERALS, BIT_BAND = 0x4000_0000, range(0x4200_0000, 0x4400_0000)
PORTS = "ABCDEFGHJKLMNPQ"


class Bus:
    """The peripherals just after a reset."""

    def __init__(self) -> None:
        self.system, self.processor = SystemControl(), Processor()
        self.uart3, self.adc0, self.pwm0, self.watchdog0 = Uart(), Adc(), Pwm(), Watchdog()
        self.ports = {name: Gpio() for name in "AEFGHM"}
        # Accesses that are a bus fault on the chip, or that the model cannot answer.
        self.errors: list[str] = []
        # By 4 KiB page: the peripheral, and the register and the bit of its clock gate.
        self._pages: dict[int, tuple[Peripheral, tuple[int, int] | None]] = {
            0x40000: (self.watchdog0, (SystemControl.RCGCWD, 0)),
            0x4000F: (self.uart3, (SystemControl.RCGCUART, 3)),
            0x40028: (self.pwm0, (SystemControl.RCGCPWM, 0)),
            0x40038: (self.adc0, (SystemControl.RCGCADC, 0)),
            0x400FE: (self.system, None),
            0xE000E: (self.processor, None),
        }
        for name, port in self.ports.items():
            index = PORTS.index(name)
            self._pages[0x40058 + index] = (port, (SystemControl.RCGCGPIO, index))

    def read(self, address: int) -> int:
        if address in BIT_BAND:
            word, bit = _aliased(address)
            return self.read(word) >> bit & 1
        return self._peripheral(address).read(address & 0xFFC) >> 8 * (address & 3)

    def write(self, address: int, size: int, value: int) -> None:
        if address in BIT_BAND:
            word, bit = _aliased(address)
            return self.write(word, 4, self.read(word) & ~(1 << bit) | (value & 1) << bit)
        if size < 4:
            shift, mask = 8 * (address & 3), (1 << 8 * size) - 1
            value = self.read(address & ~3) & ~(mask << shift) | value << shift
        self._peripheral(address).write(address & 0xFFC, value)

    def _peripheral(self, address: int) -> Peripheral:
        peripheral, gate = self._pages.get(address >> 12, (None, None))
        if peripheral is None:
            self.errors.append(f"nothing is modelled at {address:#x}")
            return Peripheral()
        if gate and not self.system.registers[gate[0]] >> gate[1] & 1:
            self.errors.append(f"the peripheral at {address:#x} has no clock")
        return peripheral


def _aliased(address: int) -> tuple[int, int]:
    word, bit = divmod((address - BIT_BAND.start) // 4, 32)
    return PERIPHERALS + 4 * word, bit
