"""Runs the firmware's image on an emulated Cortex-M4, and counts what its steps cost."""

import argparse
import itertools
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from statistics import mean
from typing import NamedTuple

from emulator.body import Body
from emulator.host import SUPERVISORS, Host
from emulator.image import Image
from meter import MeteredBoard, Step
from scenes import SCENES

# The most points that the obstacle memory holds, less the few that a step forgets.
FULL_MEMORY = 590
# Noise thickens the remembered walls, as a real sensor's does.
RANGE_NOISE = 0.1
# The next goal is sent after this long, so that journeys also begin with the memory full, s.
JOURNEY = 25


class Run(NamedTuple):
    steps: list[Step]
    endings: Counter[str]
    longest_tick: int
    heap: int
    stack: int


def run(scene: str, supervisor: str, seconds: float, seed: int) -> Run:
    board = MeteredBoard(Image(), Body(SCENES[scene].walls, RANGE_NOISE, seed))
    host, goals, endings = Host(board), itertools.cycle(SCENES[scene].goals), Counter[str]()
    host.run(0.1)
    host.greet()
    while (left := seconds - board.milliseconds / 1000) > 1:
        host.go(supervisor, next(goals))
        host.run(min(left, JOURNEY))
        endings[host.ending or "unfinished"] += 1
    endings.update(contact=board.body.has_touched, reset=board.resets)
    return Run(board.steps, +endings, board.longest_tick, board.peak_heap(), board.peak_stack())


def millions(steps: list[Step]) -> str:
    """The cells for the number of steps, their mean and their worst."""
    counts = [step.instructions / 1e6 for step in steps]
    return f"{len(counts)} | {mean(counts):.2f} | {max(counts):.2f}" if counts else "0 | | "


def print_runs(runs: dict[tuple[str, str], Run]) -> None:
    print("| Scene | Supervisor | Steps | Mean | Worst | Tick | Heap | Stack | Journeys |")
    print("|---" * 9 + "|")
    for (scene, supervisor), result in runs.items():
        endings = ", ".join(f"{count} {ending}" for ending, count in result.endings.items())
        print(
            f"| {scene} | {supervisor} | {millions(result.steps)} "
            f"| {result.longest_tick / 1e6:.3f} | {result.heap / 1024:.0f} KiB "
            f"| {result.stack / 1024:.1f} KiB | {endings} |"
        )


def print_modes(steps: list[Step]) -> None:
    print("\n| Mode | Steps | Mean | Worst | With a full memory | Mean | Worst |")
    print("|---" * 7 + "|")
    for mode in sorted({step.mode for step in steps}):
        chosen = [step for step in steps if step.mode == mode]
        full = [step for step in chosen if step.remembered >= FULL_MEMORY]
        print(f"| {mode} | {millions(chosen)} | {millions(full)} |")


def print_profile(steps: list[Step]) -> None:
    worst = sorted(steps, key=lambda step: step.instructions)[-20:]
    total = sum((step.by_function for step in worst), Counter[str]())
    print(f"\nWhere the worst {len(worst)} steps spend their instructions:")
    for function, instructions in total.most_common(25):
        print(f"{instructions / total.total():6.1%}  {function}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench-firmware", description=__doc__)
    parser.add_argument("--seconds", type=float, default=180, help="of the board's time, per run")
    parser.add_argument("--seed", type=int, default=0, help="of the sensors' noise")
    parser.add_argument("--profile", action="store_true", help="list the costliest functions")
    options = parser.parse_args()
    if not options.seconds >= 2:
        parser.error("--seconds must be at least 2")
    with ProcessPoolExecutor() as pool:
        jobs = {
            (scene, supervisor): pool.submit(run, scene, supervisor, options.seconds, options.seed)
            for scene, supervisor in itertools.product(SCENES, SUPERVISORS)
        }
        runs = {case: job.result() for case, job in jobs.items()}
    steps = [step for result in runs.values() for step in result.steps]
    print("Instructions are in millions.\n")
    print_runs(runs)
    print_modes(steps)
    if options.profile:
        print_profile(steps)


if __name__ == "__main__":
    main()
