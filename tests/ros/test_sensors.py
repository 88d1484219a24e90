"""Several sensors, other kinds of sensor, and what the node says when it cannot tell."""

import json
import math
import re

import numpy as np
import pytest
from harness import messages
from harness.rig import Lidar, Rig
from sensor_msgs.msg import LaserScan, PointCloud2, PointField, Range

POST = (1.2, 0.1, 0.15)
GOAL = (2.4, 0)


def add_sensor(rig, kind, topic, mount, measure):
    """`mount` is its TF, and `measure` gives its message in each step."""
    publisher = rig.ros.node.create_publisher(kind, topic, 10)
    rig.ros.wait(publisher.get_subscription_count, f"a subscriber to {topic}")
    rig.publish("tf_static", mount)

    def send():
        count = len(rig.commands)
        publisher.publish(measure())
        # A scan is answered too, and the robot must not run ahead of the node.
        if kind is LaserScan and rig.status == "navigating":
            rig.ros.spin(5, lambda: len(rig.commands) > count or rig.status != "navigating")

    rig.each_step = send


def assert_reaches(rig):
    assert rig.set_off(*GOAL).finish() == "reached" and rig.clearance > 0


@pytest.mark.parametrize(("topic", "topics"), [("scan", ["scan"]), ("rear", ["scan", "rear"])])
def test_a_rear_lidar_is_merged_and_missed_when_silent(ros, topic, topics):
    half = {"beams": 181, "angle_min": -math.pi / 2, "span": math.pi}
    rear = Lidar(**half, mount=(-0.15, 0, math.pi), frame="rear_laser")
    front = Lidar(**half, mount=(0.15, 0, 0))
    rig = Rig(ros, parameters={"scan_topics": topics}, lidar=front, posts=[POST])
    mount = messages.transform("base_link", rear.frame, rear.mount)
    add_sensor(rig, LaserScan, topic, mount, lambda: rear.scan(rig.time, rig.pose, rig.posts))
    assert_reaches(rig)
    rig.each_step = lambda: None
    cause = f"`rear_laser` on {ros.namespace}/{topic}: scan is silent"
    rig.run(lambda: cause in rig.diagnosis, cause, steps=100)


def low_post_in_optical_frame(rig):
    """From 0.3 m up, as big-endian doubles in another order, after a field of colour."""
    around, height = (a.ravel() for a in np.meshgrid(np.arange(0, 6.3, 0.1), [0.06, 0.1]))
    x = POST[0] + POST[2] * np.cos(around) - rig.pose[0]
    y = POST[1] + POST[2] * np.sin(around) - rig.pose[1]
    cos, sin = math.cos(rig.pose[2]), math.sin(rig.pose[2])
    ahead, left = cos * x + sin * y, cos * y - sin * x
    points = np.column_stack([0 * x, ahead, -left, 0.3 - height])
    points = points[(ahead > 0.5) & (abs(left) < 0.6 * ahead)]
    names = ("rgb", "z", "x", "y")
    return PointCloud2(
        header=messages.header(rig.time, "optical"),
        height=1,
        width=len(points),
        fields=[PointField(name=name, offset=8 * i, datatype=8) for i, name in enumerate(names)],
        is_bigendian=True,
        point_step=32,
        data=points.astype(">f8").tobytes(),
    )


def blind_to_posts():
    return Lidar(distort=lambda ranges: ranges.fill(np.inf))


@pytest.mark.parametrize("strategy", ["potential_field", "visibility_graph"])
def test_what_only_a_camera_sees_is_driven_round(ros, strategy):
    rig = Rig(ros, strategy, {"cloud_topics": ["points"]}, blind_to_posts(), [POST])
    mount = messages.transform("base_link", "optical", (0, 0, -math.pi / 2), roll=-math.pi / 2)
    mount.transforms[0].transform.translation.z = 0.3
    add_sensor(rig, PointCloud2, "points", mount, lambda: low_post_in_optical_frame(rig))
    assert_reaches(rig)


def test_a_sonar_alone_will_do_once_the_lidar_is_declared_absent(ros):
    told = ros.start("fuzzy_node", {"range_topics": ["sonar"]})
    ros.wait_for_log(told, "with no lidar, set it to []")
    told.interrupt()
    told.wait()

    parameters = {"scan_topics": [], "range_topics": ["sonar"]}
    rig = Rig(ros, parameters=parameters, posts=[POST])
    cone = Lidar(21, -0.3, 0.6, range_min=0.0, mount=(0.15, 0, 0), frame="sonar")

    def echo():
        nearest = min(cone.scan(rig.time, rig.pose, rig.posts).ranges)
        header = messages.header(rig.time, cone.frame)
        return Range(header=header, field_of_view=0.6, min_range=0.02, max_range=2.0, range=nearest)

    add_sensor(rig, Range, "sonar", messages.transform("base_link", "sonar", cone.mount), echo)
    assert_reaches(rig)


def test_zero_for_no_return_is_named_while_the_robot_still_tries(ros):
    def zero_for_none(ranges):
        ranges[np.isinf(ranges)] = 0

    rig = Rig(ros, lidar=Lidar(distort=zero_for_none), posts=[(-2.5, 0, 1.5)]).warm_up()
    rig.send_goal(*GOAL)
    rig.run(lambda: "sensor.zero_is_no_return" in rig.diagnosis, "the parameter", steps=100)
    assert ros.set_parameter(rig.name, "sensor.zero_is_no_return", True).successful
    assert rig.finish() == "reached"


def test_posts_that_read_too_close_are_masked_by_the_list_in_the_message(ros):
    def posts(ranges):
        ranges[40:48] = ranges[130:138] = ranges[220:228] = ranges[310:318] = -np.inf

    rig = Rig(ros, lidar=Lidar(range_min=0.3, distort=posts)).warm_up()
    rig.send_goal(*GOAL)
    rig.run(lambda: "sensor.masked_sectors" in rig.diagnosis, "the parameter", steps=100)
    sectors = json.loads(re.search(r"\[.*?\]", rig.diagnosis)[0])
    assert ros.set_parameter(rig.name, "sensor.masked_sectors", sectors).successful
    assert rig.finish() == "reached"
