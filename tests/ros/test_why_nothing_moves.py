"""Wrong wiring is named, with its remedy, in the log and in /diagnostics, and only once."""

import math
import time

import pytest
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from harness import messages
from harness.rig import STOP, Lidar, Rig
from harness.session import LATCHED
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import PointCloud2
from tf2_msgs.msg import TFMessage


def assert_explains(ros, causes, parameters=None, **options):
    diagnostics = ros.record_diagnostics("fuzzy")
    node = ros.start("fuzzy_node", parameters, **options)
    ros.wait(
        lambda: diagnostics and all(cause in diagnostics[-1].message for cause in causes), causes
    )
    assert all(cause in node.log for cause in causes)
    return node, diagnostics


def test_missing_publishers_are_named_as_remapped_and_logged_once(ros):
    causes = [f"no publisher on {ros.namespace}/{topic}" for topic in ("front/scan", "odom")]
    node, diagnostics = assert_explains(ros, causes, arguments=["-r", "scan:=front/scan"])
    count = len(diagnostics)
    ros.wait(lambda: len(diagnostics) >= count + 3, "three more reports")
    assert [node.log.count(cause) for cause in causes] == [1, 1]


def test_a_goal_that_waits_for_a_slow_start_logs_the_causes_but_no_warning(ros):
    goals = ros.node.create_publisher(PoseStamped, "goal_pose", 1)
    statuses = ros.record_status("fuzzy")
    causes = ["no time has come on /clock", "no publisher on", "nothing subscribes to"]
    node, diagnostics = assert_explains(ros, causes, {"use_sim_time": True, "robot.radius": 0.2})
    ros.wait(lambda: goals.publish(messages.goal(1, 0)) or "paused" in statuses, "the goal")
    count = len(diagnostics)
    ros.wait(lambda: len(diagnostics) >= count + 2, "two more reports")
    assert "INFO" in node.log and "WARN" not in node.log and "ERROR" not in node.log


def test_incompatible_qos_and_types_are_named(ros):
    ros.node.create_publisher(PoseStamped, "goal_pose", qos_profile_sensor_data)
    ros.node.create_publisher(TFMessage, "/tf_static", 1)
    ros.node.create_publisher(PointCloud2, "scan", 1)
    ros.record(Twist, "cmd_vel", LATCHED)
    topics = [f"{ros.namespace}/goal_pose", "/tf_static", f"{ros.namespace}/cmd_vel"]
    assert_explains(ros, [*(f"incompatible QoS on {topic}" for topic in topics), "PointCloud2"])


@pytest.mark.parametrize(("kind", "stamped"), [(TwistStamped, False), (Twist, True)])
def test_a_base_that_takes_the_other_twist_is_named_and_can_be_suited_live(ros, kind, stamped):
    ros.record(kind, "cmd_vel")
    causes = [f"listens for {kind.__name__} on", "enable_stamped_cmd_vel"]
    _, diagnostics = assert_explains(ros, causes, {"enable_stamped_cmd_vel": stamped})
    assert ros.set_parameter("fuzzy", "enable_stamped_cmd_vel", not stamped).successful
    ros.wait(lambda: "cmd_vel" not in diagnostics[-1].message, "the match")


def test_simulated_time_without_a_clock_is_named(ros):
    assert_explains(ros, ["use_sim_time is true, but no time"], {"use_sim_time": True})


def assert_held(rig, cause):
    rig.ros.wait(lambda: rig.diagnostics, "the diagnostics to connect")
    rig.send_goal(1, 0)
    rig.run(lambda: rig.status == "paused" and cause in rig.diagnosis, cause, steps=300)
    rig.run_for(5)
    assert rig.process.log.count(cause) == 1
    assert set(rig.speeds) <= {STOP}


def test_simulated_stamps_without_use_sim_time_are_named_and_can_be_suited_live(ros):
    rig = Rig(ros, parameters={"use_sim_time": False})
    rig.run(lambda: "use_sim_time is false" in rig.diagnosis, "the cause")
    assert ros.set_parameter(rig.name, "use_sim_time", True).successful
    assert rig.set_off(1, 0).finish() == "reached"


def test_real_stamps_with_use_sim_time_are_named(ros):
    def now(message):
        message.header.stamp = messages.stamp(time.time())
        return message

    rig = Rig(ros)
    rig.filters["scan"] = now
    assert_held(rig, "scan is stamped in real time, but use_sim_time is true")


def test_a_lidar_with_no_transform_is_named_and_waited_for(ros):
    rig = Rig(ros, lidar=Lidar(on_tf=False))
    assert_held(rig, "no transform from `base_link` to the lidar's frame `laser`")
    rig.publish_mount()
    assert rig.finish() == "reached"


def test_a_lidar_on_its_side_is_refused(ros):
    assert_held(Rig(ros, lidar=Lidar(roll=math.pi / 2)), "not level")
