"""The Cortex-M4F: Unicorn executes the instructions, and this adds reset and exceptions."""

from collections.abc import Callable

from unicorn import UC_ARCH_ARM, UC_MODE_MCLASS, UC_MODE_THUMB, Uc, UcError
from unicorn import UC_PROT_EXEC as EXECUTE
from unicorn import UC_PROT_READ as READ
from unicorn import UC_PROT_WRITE as WRITE
from unicorn import arm_const as arm

FLASH = range(0, 0x10_0000)
RAM = range(0x2000_0000, 0x2004_0000)
# The peripherals, their bit-band alias, and the processor's own.
DEVICES = [(0x4000_0000, 0x10_0000), (0x4200_0000, 0x200_0000), (0xE000_E000, 0x1000)]
# What an exception pushes when the floating-point unit is in use, bytes.
EXCEPTION_FRAME = 104
# A handler returns to this address of the flash, in place of EXC_RETURN.
HANDLER_RETURN = FLASH[-16]
HARD_FAULT = 3
# The RAM holds this at power-up, so that what has been written since can be told.
UNTOUCHED = b"\xa5"


class Core:
    def __init__(
        self, flash: bytes, read: Callable[[int], int], write: Callable[[int, int, int], None]
    ) -> None:
        self._cpu = cpu = Uc(UC_ARCH_ARM, UC_MODE_THUMB | UC_MODE_MCLASS)
        cpu.ctl_set_cpu_model(arm.UC_CPU_ARM_CORTEX_M4)
        cpu.mem_map(FLASH.start, len(FLASH), READ | EXECUTE)
        cpu.mem_write(FLASH.start, flash)
        cpu.mem_map(RAM.start, len(RAM), READ | WRITE)
        cpu.mem_write(RAM.start, UNTOUCHED * len(RAM))
        for start, size in DEVICES:
            cpu.mmio_map(
                start,
                size,
                lambda _, offset, size, start: read(start + offset),
                start,
                lambda _, offset, size, value, start: write(start + offset, size, value),
                start,
            )
        self._at_power_up = cpu.context_save()
        self._interrupted = cpu.context_save()
        self._vectors = [self.word(4 * number) for number in range(128)]
        self.reset()

    def reset(self) -> None:
        self._cpu.context_restore(self._at_power_up)
        self._cpu.reg_write(arm.UC_ARM_REG_SP, self._vectors[0])
        self.pc = self._vectors[1] & ~1
        self.has_faulted = False

    def memory(self, addresses: range) -> bytes:
        return bytes(self._cpu.mem_read(addresses.start, len(addresses)))

    def overwrite(self, address: int, contents: bytes) -> None:
        self._cpu.mem_write(address, contents)

    def word(self, address: int) -> int:
        return int.from_bytes(self._cpu.mem_read(address, 4), "little")

    @property
    def takes_interrupts(self) -> bool:
        return not (self.has_faulted or self._cpu.reg_read(arm.UC_ARM_REG_PRIMASK))

    def run(self, instructions: int) -> bool:
        """Executes at most so many instructions, and says whether a handler has returned."""
        try:
            self._cpu.emu_start(self.pc | 1, HANDLER_RETURN, count=instructions)
            self.pc = self._cpu.reg_read(arm.UC_ARM_REG_PC)
        except UcError:
            self.pc, self.has_faulted = self._vectors[HARD_FAULT] & ~1, True
        return self.pc == HANDLER_RETURN

    def interrupt(self, exceptions: list[int], before_each: Callable[[int], None]) -> int:
        """Runs the handlers of `exceptions` in turn, and gives their instructions, rounded up.
        One that does not return keeps the processor."""
        cpu, resume_at, instructions = self._cpu, self.pc, 0
        cpu.context_update(self._interrupted)
        stack = (cpu.reg_read(arm.UC_ARM_REG_SP) - EXCEPTION_FRAME) & ~7
        cpu.reg_write(arm.UC_ARM_REG_SP, stack)
        for number in exceptions:
            before_each(number)
            cpu.reg_write(arm.UC_ARM_REG_LR, HANDLER_RETURN | 1)
            self.pc = self._vectors[number] & ~1
            share = 100
            while not self.run(share):
                instructions, share = instructions + share, 1000
                if instructions > 1_000_000:
                    self.has_faulted = True
                    return instructions
            instructions += share
        cpu.context_restore(self._interrupted)
        self.pc = resume_at
        return instructions
