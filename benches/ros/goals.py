"""Answer times, memory and idle processor share of a node over many goals.

Run it through `scripts/bench-nodes goals`.
"""

import argparse
import os
import time
from pathlib import Path
from typing import Any

import rclpy
from action_msgs.msg import GoalInfo
from action_msgs.srv import CancelGoal
from nav2_msgs.action import NavigateToPose
from processes import ROOT, node_command, run_demo, running
from rclpy.executors import SingleThreadedExecutor
from unique_identifier_msgs.msg import UUID

ROBOT = ROOT / "config/robots/turtlebot3.yaml"
SERVICES = {
    "send_goal": NavigateToPose.Impl.SendGoalService,
    "cancel_goal": CancelGoal,
    "get_result": NavigateToPose.Impl.GetResultService,
}
PATIENCE = 30.0
IDLE_TIME = 20.0


class Client:
    """Calls the services of `navigate_to_pose`, and keeps how long each answer took."""

    def __init__(self) -> None:
        node = rclpy.create_node("bench", start_parameter_services=False)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(node)
        self.clients = {
            name: node.create_client(kind, f"navigate_to_pose/_action/{name}")
            for name, kind in SERVICES.items()
        }
        self.times: dict[str, list[float]] = {name: [] for name in SERVICES}
        if not all(client.wait_for_service(PATIENCE) for client in self.clients.values()):
            raise SystemExit("error: the node serves no actions")

    def call(self, name: str, **fields: object) -> Any:
        request, start = SERVICES[name].Request(**fields), time.perf_counter()
        future = self.clients[name].call_async(request)
        # rclpy's own spin_until_future_complete gets slower with each call.
        while not future.done():
            if time.perf_counter() - start > PATIENCE:
                raise SystemExit(f"error: {name} was not answered")
            self.executor.spin_once(1.0)
        self.times[name].append(time.perf_counter() - start)
        return future.result()

    def send(self, number: int) -> None:
        """Of three goals, the second preempts the first and is cancelled. The third is bad."""
        goal_id, goal = UUID(uuid=list(os.urandom(16))), NavigateToPose.Goal()
        goal.pose.pose.position.x = [5.0, -5.0, float("nan")][number % 3]
        if not self.call("send_goal", goal_id=goal_id, goal=goal).accepted:
            raise SystemExit("error: a goal was rejected")
        if number % 3 == 1:
            self.call("cancel_goal", goal_info=GoalInfo(goal_id=goal_id))
        if number % 3 > 0:
            self.call("get_result", goal_id=goal_id)


def resident_kib(pid: int) -> int:
    return int(Path(f"/proc/{pid}/status").read_text().split("VmRSS:")[1].split()[0])


def idle_percent(pid: int) -> float:
    def cpu_seconds() -> float:
        files = Path(f"/proc/{pid}/task").glob("*/schedstat")
        return sum(int(file.read_text().split()[0]) for file in files) / 1e9

    before = cpu_seconds()
    time.sleep(IDLE_TIME)
    return 100 * (cpu_seconds() - before) / IDLE_TIME


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("strategy")
    parser.add_argument("goals", type=int)
    options = parser.parse_args()
    command = node_command(f"{options.strategy}_node", [ROBOT], use_sim_time=True)
    with running([*command, "--disable-stdout-logs"]) as process:
        pid = process.pid
        with running(node_command("sim_node", [ROBOT])):
            client = Client()
            for number in range(1, options.goals + 1):
                client.send(number)
                if number % 2000 == 0 or number == options.goals:
                    print(f"{resident_kib(pid)} KiB resident after {number} goals")
            client.call("cancel_goal")
            for name in ("send_goal", "cancel_goal"):
                times = sorted(1e3 * seconds for seconds in client.times[name])
                median, high = times[len(times) // 2], times[len(times) * 99 // 100]
                print(f"{name} ms: median {median:.1f}, 99 % {high:.1f}, most {times[-1]:.1f}")
            print(f"{idle_percent(pid):.2f} % of a core while idle, with the simulator running")
        print(f"{idle_percent(pid):.2f} % of a core while idle, with no robot")
    return 0


if __name__ == "__main__":
    run_demo(main)
