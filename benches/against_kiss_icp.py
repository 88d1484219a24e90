"""Scan odometry beside KISS-ICP, on laser logs with reference poses.

pip install kiss-icp
python3 benches/against_kiss_icp.py fr079-complete.gfs.log.gz intel.gfs.log.gz

The logs are the corrected ones among the Pre-2014 Robotics 2D-Laser Datasets, at
https://www.ipb.uni-bonn.de/datasets/. Each FLASER line has the pose that SLAM gave it. The ODOM
lines between two of them go on from that pose by the wheels alone.
"""

import gzip
import math
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from kiss_icp.config import KISSConfig
from kiss_icp.kiss_icp import KissICP

COMMAND = ["cargo", "bench", "--quiet", "--bench", "scan_odometry"]
MAX_RANGE = 30.0
# KISS-ICP's own choice for that range is the last. Each is tried, and the best is shown.
VOXELS = [0.1, 0.2, 0.3]
# The error is that of the motion over each stretch of this length, m.
STRETCH = 50.0
# Some logs round their stamps to hours, so scans are stamped as if the robot kept this speed, m/s.
SPEED = 0.4


@dataclass
class Scan:
    reference: np.ndarray
    wheels: np.ndarray
    ranges: np.ndarray

    def angles(self) -> np.ndarray:
        count = len(self.ranges)
        return np.arange(count) * math.pi / (count - count % 2) - math.pi / 2


def matrix(words: list[str]) -> np.ndarray:
    x, y, yaw = map(float, words)
    cos, sin = math.cos(yaw), math.sin(yaw)
    return np.array([[cos, -sin, 0, x], [sin, cos, 0, y], [0, 0, 1, 0], [0, 0, 0, 1]])


def between(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    return np.linalg.solve(start, end)


def read(log: Path) -> list[Scan]:
    data = gzip.decompress(log.read_bytes()) if log.suffix == ".gz" else log.read_bytes()
    scans: list[Scan] = []
    odometry = np.eye(4)
    for words in map(str.split, data.decode().splitlines()):
        if words[:1] == ["ODOM"]:
            odometry = matrix(words[1:4])
        elif words[:1] == ["FLASER"]:
            end = 2 + int(words[1])
            wheels = reference = matrix(words[end : end + 3])
            if scans:
                wheels = scans[-1].wheels @ between(scans[-1].reference, odometry)
            scans.append(Scan(reference, wheels, np.array(words[2:end], dtype=float)))
    return scans


def distances(scans: list[Scan]) -> np.ndarray:
    places = np.array([scan.reference[:2, 3] for scan in scans])
    return np.append(0, np.linalg.norm(np.diff(places, axis=0), axis=1).cumsum())


def ours(scans: list[Scan]) -> tuple[list[np.ndarray], float]:
    period, lines = distances(scans)[-1] / SPEED / len(scans), []
    for index, scan in enumerate(scans):
        (cos, _, _, x), (sin, _, _, y) = scan.wheels[:2]
        first, second = scan.angles()[:2]
        header = [index * period, x, y, math.atan2(sin, cos), first, second - first]
        lines.append(" ".join(map(str, [*header, *scan.ranges])))
    folder = Path(__file__).parent
    output = subprocess.check_output(COMMAND, input="\n".join(lines), text=True, cwd=folder)
    seconds, *poses = output.splitlines()
    return [matrix(pose.split()) for pose in poses], float(seconds)


def kiss_icp(scans: list[Scan], voxel: float, has_wheels: bool) -> tuple[list[np.ndarray], float]:
    config = KISSConfig()
    config.data.max_range, config.data.deskew = MAX_RANGE, False
    config.mapping.voxel_size, config.registration.max_num_threads = voxel, 1
    odometry, poses, seconds = KissICP(config), [], 0.0
    for last, scan in zip([scans[0], *scans], scans, strict=False):
        angles = scan.angles()
        cloud = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]) * scan.ranges[:, None]
        if has_wheels:
            odometry.last_delta = between(last.wheels, scan.wheels)
        began = time.process_time()
        odometry.register_frame(cloud, np.array([]))
        seconds += time.process_time() - began
        poses.append(odometry.last_pose)
    return poses, seconds


def error(scans: list[Scan], poses: list[np.ndarray]) -> float:
    along = distances(scans)
    misses = [
        between(poses[start], poses[end]) - between(scans[start].reference, scans[end].reference)
        for start, end in enumerate(np.searchsorted(along, along + STRETCH))
        if end < len(scans)
    ]
    return float(np.mean([np.linalg.norm(miss[:3, 3]) for miss in misses]))


def show(name: str, scans: list[Scan], runs: list[tuple[list[np.ndarray], float]]) -> None:
    metres, seconds = min((error(scans, poses), seconds) for poses, seconds in runs)
    print(f"  {name:28} {metres:6.2f} m {seconds / len(scans) * 1e6:7.0f} µs a scan")


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for log in map(Path, sys.argv[1:]):
        scans = read(log)
        if len(scans) < 2 or distances(scans)[-1] <= STRETCH:
            sys.exit(f"{log} has no {STRETCH} m of FLASER lines; is it a corrected CARMEN log?")
        print(f"{log.name}: {len(scans)} scans, {distances(scans)[-1]:.0f} m")
        show("the wheels", scans, [([scan.wheels for scan in scans], 0.0)])
        show("reactive_nav", scans, [ours(scans)])
        for name, has_wheels in [("KISS-ICP", False), ("KISS-ICP, given the wheels", True)]:
            show(name, scans, [kiss_icp(scans, voxel, has_wheels) for voxel in VOXELS])


if __name__ == "__main__":
    main()
