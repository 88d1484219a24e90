"""The image that scripts/firmware builds, and its symbols."""

import bisect
import re
import subprocess
from pathlib import Path

OUT = Path(__file__).resolve().parents[3] / "out"


class Image:
    def __init__(self, folder: Path = OUT) -> None:
        self.flash = (folder / "firmware.bin").read_bytes()
        command = ["arm-none-eabi-nm", "--demangle", "-nS", str(folder / "firmware.elf")]
        listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        rows = re.findall(r"^(\w{8}) (?:(\w{8}) )?\w (.+?)(?:::h\w{16})?$", listing, re.MULTILINE)
        self._symbols = [(int(at, 16), int(size or "0", 16), name) for at, size, name in rows]

    def find(self, ending: str) -> range:
        """The addresses of the largest symbol whose name ends so."""
        found = [range(at, at + size) for at, size, name in self._symbols if name.endswith(ending)]
        if not found:
            raise LookupError(f"the image has no symbol that ends in `{ending}`")
        return max(found, key=len)

    def name_at(self, address: int) -> str:
        return self._symbols[bisect.bisect(self._symbols, (address + 1,)) - 1][2]
