"""One step of the built-in simulator beside one of ir-sim, in the same BARN world.

pip install ir-sim
python3 benches/against_ir_sim.py BARN/world_0.world

tests/outside_data/README.md says where to get BARN's worlds.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree

import irsim

# The journey of benches/simulator.rs.
STEPS = 50
COMMAND = [1.0, 0.2]
JACKAL = {
    "kinematics": {"name": "diff"},
    "shape": {"name": "rectangle", "length": 0.458, "width": 0.416},
    "state": [-2.25, 3.0, 1.57],
    "goal": [-2.25, 13.0, 0.0],
    "vel_max": [2.0, 4.0],
    "sensors": [
        {
            "name": "lidar2d",
            "range_min": 0.1,
            "range_max": 30.0,
            "angle_range": 4.71238,
            "number": 720,
            "noise": True,
            "std": 0.001,
            "offset": [0.055, 0.0, 0.0],
        }
    ],
}


def cylinders(world: Path) -> list[dict]:
    found = []
    for model in ElementTree.parse(world).findall("world/model"):
        if radius := model.findtext("link/collision/geometry/cylinder/radius"):
            x, y = map(float, model.findtext("pose", "0 0").split()[:2])
            shape = {"name": "circle", "radius": float(radius)}
            found.append({"shape": shape, "state": [x, y, 0.0]})
    return found


def ir_sim_microseconds(world: Path) -> float:
    floor = {"height": 16, "width": 8, "offset": [-6, -1], "step_time": 0.02}
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as scene:
        json.dump({"world": floor, "robot": [JACKAL], "obstacle": cylinders(world)}, scene)
        scene.flush()
        simulator = irsim.make(scene.name, display=False, disable_all_plot=True, log_level="ERROR")
    times = []
    for _ in range(STEPS):
        # Processor time, so that a busy machine does not count against it.
        began = time.thread_time()
        simulator.step(COMMAND)
        times.append(time.thread_time() - began)
    if min(simulator.get_lidar_scan()["ranges"]) > 3.0:
        sys.exit("ir-sim sees no obstacle; is this a BARN world?")
    return statistics.median(times) * 1e6


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    world = Path(sys.argv[1]).resolve()
    command = ["cargo", "bench", "--quiet", "--bench", "simulator", "--", str(world)]
    ours = float(subprocess.check_output(command, cwd=Path(__file__).parent).split()[0])
    theirs = ir_sim_microseconds(world)
    print(f"reactive_nav {ours:.1f} µs, ir-sim {theirs:.0f} µs: {theirs / ours:.0f} times faster")


if __name__ == "__main__":
    main()
