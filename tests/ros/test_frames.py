"""Odometry and TF as filters, sensors and namespaced robots publish them."""

import math

from harness import messages
from harness.rig import Lidar, Rig
from harness.session import LATCHED
from nav_msgs.msg import Odometry
from tf2_msgs.msg import TFMessage


def test_a_goal_in_map_is_reached_when_a_filter_owns_tf_and_the_wheels_drift(ros):
    rig = Rig(ros)

    def filter_and_drift():
        x, y, yaw = rig.odom_from_world
        rig.odom_from_world = (x, y + 0.004, yaw + 0.002)
        for link in (("map", "odom", (0, 0, 0)), ("odom", "base_link", rig.pose)):
            message = messages.transform(*link)
            message.transforms[0].header.stamp = messages.stamp(rig.time)
            rig.publish("tf", message)

    rig.each_step = filter_and_drift
    assert rig.set_off(2, 0, "map").finish() == "reached"
    assert rig.distance_to(2, 0) < 0.2 and rig.odom_from_world[1] > 0.25


def test_odometry_of_a_backward_lidar_drives_the_body(ros):
    lidar = Lidar(mount=(-0.1, 0, math.pi))
    rig = Rig(ros, lidar=lidar, posts=[(1.2, 0.1, 0.15)])

    def of_lidar(_):
        pose, (speed, turn) = messages.compose(rig.pose, lidar.mount), rig.velocity
        return messages.odometry(rig.time, pose, (-speed, turn), ("odom", lidar.frame))

    rig.filters["odom"] = of_lidar
    assert rig.set_off(2.4, 0).finish() == "reached"
    assert rig.clearance > 0 and rig.distance_to(2.4, 0) < 0.2


def test_tf_under_a_namespace_is_named_with_the_launch_argument(ros):
    rig = Rig(ros, lidar=Lidar(on_tf=False))
    ros.node.create_publisher(TFMessage, "tf_static", LATCHED)
    remedy = f"tf_namespace:={ros.namespace}"
    rig.run(lambda: remedy in rig.diagnosis, remedy)


def test_two_publishers_of_odometry_are_counted_and_no_limit_is_blamed(ros):
    rig = Rig(ros).warm_up()
    other = ros.node.create_publisher(Odometry, "odom", 10)
    rig.each_step = lambda: other.publish(messages.odometry(rig.time, (5, 0, 0), (0, 0)))
    cause = f"2 publishers on {ros.namespace}/odom"
    rig.run(lambda: cause in rig.diagnosis, cause)
    rig.run_for(10)
    assert "jump.distance" not in rig.process.log
