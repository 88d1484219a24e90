"""Keeps off the screen what looks like a fault and is none."""

import logging
import re
import signal

# SDFormat does not know the tag by which Harmonic's sensors name their frame, and Harmonic looks
# for the skin of an actor that has none.
HARMLESS = re.compile(r"XML Element\[gz_frame_id\]|Invalid mesh filename extension.*/__default__")
# The loggers of a process are `NAME-N`, and the same with `-stdout` or `-stderr`.
LOGGER = re.compile(r"(.+)-\d+(-stdout|-stderr)?")
DEATH = re.compile(r"process has died \[pid \d+, exit code (-?\d+)")


class FalseAlarms(logging.Filter):
    """`own` are the names of this package's programs in the launch, and `others` of the rest."""

    def __init__(self, own: set[str], others: set[str]) -> None:
        super().__init__()
        self.own, self.others = own, others
        self.is_ending = self.is_interrupted = False

    def filter(self, record: logging.LogRecord) -> bool:
        source, text = LOGGER.fullmatch(record.name), record.getMessage()
        program = source[1] if source else ""
        if program not in self.own | self.others:
            return True
        death = DEATH.match(text)
        # Ctrl-C ends a program that has yet to set its handler, and the launch kills Gazebo.
        expected = {
            -signal.SIGINT: True,
            # Ctrl-C came before the program had even been loaded.
            255: self.is_interrupted,
            -signal.SIGKILL: self.is_ending and program == "gazebo",
        }
        if death and expected.get(int(death[1])):
            return False
        # Interrupted as they start, upstream's programs throw whatever comes to hand.
        if self.is_interrupted and program in self.others:
            return False
        return not HARMLESS.search(text)
