"""A robot written in Python, whose every message a test can bend, driven by a real strategy node.

It shares no code with the package's simulator. Time is simulated, and passes one scan at a time.
"""

import array
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.qos import qos_profile_sensor_data
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

from . import messages
from .session import LATCHED

PERIOD = 0.1
# The default footprint is a square of twice this side.
HALF_SIDE = 0.15
ENDINGS = ("reached", "unreachable", "stuck")
STOP = (0.0, 0.0)
# How many times a node sends a stop.
STOPS = 5


@dataclass
class Lidar:
    beams: int = 360
    angle_min: float = -math.pi
    span: float = 2 * math.pi * 359 / 360
    range_min: float = 0.05
    range_max: float = 6.0
    mount: tuple = (0.0, 0.0, 0.0)
    roll: float = 0.0
    frame: str = "laser"
    on_tf: bool = True
    # Changes the array of ranges in place.
    distort: Callable = lambda ranges: None

    def scan(self, seconds, pose, posts):
        x, y, yaw = messages.compose(pose, self.mount)
        increment = self.span / (self.beams - 1)
        angles = self.angle_min + increment * np.arange(self.beams)
        angles = yaw + angles * math.copysign(1, math.cos(self.roll))
        ranges = np.full(self.beams, np.inf)
        for post_x, post_y, radius in posts:
            along = (post_x - x) * np.cos(angles) + (post_y - y) * np.sin(angles)
            chord = radius**2 - math.dist((x, y), (post_x, post_y)) ** 2 + along**2
            hit = (chord >= 0) & (along > 0)
            ranges[hit] = np.minimum(ranges[hit], along[hit] - np.sqrt(chord[hit]))
        ranges[ranges > self.range_max] = np.inf
        ranges[ranges < self.range_min] = -np.inf
        self.distort(ranges)
        return LaserScan(
            header=messages.header(seconds, self.frame),
            angle_min=float(self.angle_min),
            angle_max=float(self.angle_min + self.span),
            angle_increment=increment,
            range_min=self.range_min,
            range_max=self.range_max,
            ranges=array.array("f", ranges.astype(np.float32).tobytes()),
        )


class Rig:
    """Starts the node. `posts` are circles, as x, y, radius. Tests may change any attribute."""

    def __init__(self, ros, name="potential_field", parameters=None, lidar=None, posts=(), **start):
        self.ros, self.name, self.lidar, self.posts = ros, name, lidar or Lidar(), list(posts)
        self.time, self.pose, self.velocity = 100.0, (0.0, 0.0, 0.0), STOP
        self.path, self.clearance = [self.pose], math.inf
        self.odom_from_world, self.frames = (0.0, 0.0, 0.0), ("odom", "base_link")
        self.wheels_turn = True
        # Called before each step's messages are sent.
        self.each_step = lambda: None
        # In periods.
        self.scan_delay = 0
        # Each is given a message on its way out, and gives the one to send, or None.
        self.filters = {}

        # A slow test must not look like a paused simulator.
        parameters = {"use_sim_time": True, "timeout.clock": 600, **(parameters or {})}
        stamped = parameters.get("enable_stamped_cmd_vel")
        self.commands = ros.record(TwistStamped if stamped else Twist, "cmd_vel")
        self.statuses, self.diagnostics = ros.record_status(name), ros.record_diagnostics(name)
        advertise = ros.node.create_publisher
        self.publishers = {
            "clock": advertise(Clock, "/clock", 10),
            "odom": advertise(Odometry, "odom", 10),
            "scan": advertise(LaserScan, "scan", start.pop("scan_qos", qos_profile_sensor_data)),
            "goal": advertise(PoseStamped, "goal_pose", 10),
            "tf": advertise(TFMessage, "/tf", 10),
            "tf_static": advertise(TFMessage, "/tf_static", LATCHED),
        }
        if self.lidar.on_tf:
            self.publish_mount()
        self.process = ros.start(start.pop("executable", f"{name}_node"), parameters, **start)
        ros.wait(lambda: self.statuses, "the node to start")
        ros.wait(self.publishers["goal"].get_subscription_count, "the node to listen")

    @property
    def status(self):
        return self.statuses[-1]

    @property
    def diagnosis(self):
        return self.diagnostics[-1].message if self.diagnostics else ""

    @property
    def speeds(self):
        """Every command so far, as speed and turn rate."""
        return [_speeds(command) for command in self.commands]

    def publish(self, topic, message):
        message = self.filters.get(topic, lambda message: message)(message)
        if message is not None:
            self.publishers[topic].publish(message)
        return message is not None

    def publish_mount(self):
        lidar = self.lidar
        mount = messages.transform(self.frames[1].strip("/"), lidar.frame, lidar.mount, lidar.roll)
        self.publish("tf_static", mount)

    def step(self):
        """Drives for one period, reports, and takes the command that answers the scan."""
        self._move()
        self.publish("clock", Clock(clock=messages.stamp(self.time)))
        self.each_step()
        pose = messages.compose(self.odom_from_world, self.pose)
        self.publish("odom", messages.odometry(self.time, pose, self.velocity, self.frames))
        then = self.time - self.scan_delay * PERIOD
        pose_then = self.path[max(0, len(self.path) - 1 - self.scan_delay)]
        count = len(self.commands)
        if self.publish("scan", self.lidar.scan(then, pose_then, self.posts)) and self._has_goal():
            # A best-effort scan can be lost, and then there is no answer.
            self.ros.spin(5, lambda: len(self.commands) > count or not self._has_goal())
        else:
            self.ros.spin(0.02)
        self.velocity = _speeds(self.commands[-1]) if self.commands else STOP

    def run(self, until, what, steps=1500, pause=0):
        for _ in range(steps):
            if until():
                return
            assert self.process.popen.poll() is None, "the node has exited"
            self.step()
            self.ros.spin(pause)
        raise AssertionError(f"gave up waiting for {what}: {self.status}, {self.diagnosis}")

    def run_until_drawn(self, until, what):
        """Slowly: a node draws ten times a real second, and a whole journey can take less."""
        self.run(until, what, steps=300, pause=PERIOD / 2)

    def run_for(self, steps):
        for _ in range(steps):
            self.step()

    def warm_up(self):
        """Until the node has good data."""
        self.run(lambda: self.diagnosis.startswith("status:"), "good data")
        return self

    def send_goal(self, x, y, frame="odom"):
        count = len(self.statuses)
        self.publish("goal", messages.goal(x, y, frame))
        self.ros.wait(lambda: len(self.statuses) > count, "the goal to be taken")

    def set_off(self, x=3, y=0, frame="odom"):
        """Until the robot is under way."""
        self.warm_up().send_goal(x, y, frame)
        self.run(lambda: self.velocity[0] > 0.1, "the robot to move")
        return self

    def finish(self):
        """Until the journey ends. Gives the status."""
        self.run(lambda: self.status in ENDINGS, "the journey to end")
        return self.status

    def assert_stops_and_falls_silent(self):
        self.run(lambda: self.speeds[-STOPS:] == [STOP] * STOPS, "the stop, repeated", steps=200)
        count = len(self.commands)
        self.run_for(20)
        assert len(self.commands) == count

    def distance_to(self, x, y):
        return math.dist(self.pose[:2], (x, y))

    def _has_goal(self):
        return self.status in ("navigating", "paused")

    def _move(self):
        self.time += PERIOD
        if not self.wheels_turn:
            self.velocity = STOP
        distance, turn = (PERIOD * part for part in self.velocity)
        arc = (distance * math.cos(turn / 2), distance * math.sin(turn / 2), turn)
        self.pose = messages.compose(self.pose, arc)
        self.path.append(self.pose)
        for x, y, radius in self.posts:
            offset = (x - self.pose[0], y - self.pose[1], 0)
            ahead, aside, _ = messages.compose((0, 0, -self.pose[2]), offset)
            gap = math.hypot(max(abs(ahead) - HALF_SIDE, 0), max(abs(aside) - HALF_SIDE, 0))
            self.clearance = min(self.clearance, gap - radius)


def _speeds(command):
    twist = getattr(command, "twist", command)
    return (twist.linear.x, twist.angular.z)
