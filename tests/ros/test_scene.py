"""scene_node, and the walls that the simulators draw."""

import math

import pytest
from geometry_msgs.msg import PoseStamped
from harness import messages
from harness.session import LATCHED
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import Marker, MarkerArray

ROUTE = {"world": "wall", "start": [1, -1, math.pi / 2], "goal": [0, -0.5]}


def area(triangles):
    corners = zip(*[iter(triangles.points)] * 3, strict=True)
    return sum(
        abs((b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y)) / 2 for a, b, c in corners
    )


def test_the_walls_are_solid_are_sent_again_and_leave_with_their_node(ros):
    corner = "".join(f"<point>{p}</point>" for p in ("2 0", "4 0", "4 1", "3 1", "3 2", "2 2"))
    file = ros.folder / "corner.sdf"
    file.write_text(
        "<sdf version='1.7'><model name='m'><link name='l'><collision name='c'><geometry>"
        f"<polyline>{corner}<height>1</height></polyline>"
        "</geometry></collision></link></model></sdf>"
    )
    arrays = ros.record(MarkerArray, "sim/world", LATCHED)
    process = ros.start("sim_node", {"world": file})
    ros.wait(lambda: len(arrays) >= 3, "the walls, three times")
    faces = arrays[-1].markers[0]
    assert (faces.type, faces.frame_locked) == (Marker.TRIANGLE_LIST, True)
    assert area(faces) == pytest.approx(3)
    process.interrupt()
    ros.wait(lambda: arrays[-1].markers[0].action == Marker.DELETEALL, "the walls to be erased")


def test_the_world_is_placed_round_odometry_that_starts_at_zero(ros):
    arrays = ros.record(MarkerArray, "scene/world", LATCHED)
    fixed = ros.record(TFMessage, "tf_static", LATCHED, lambda message: message.transforms[0])
    ros.start("scene_node", {**ROUTE, "in_gazebo": True}, arguments=["-r", "/tf_static:=tf_static"])
    ros.wait(lambda: arrays and fixed, "the walls and the map's frame")
    places = {m.ns: (m.pose.position.x, m.pose.position.y) for m in arrays[0].markers if not m.id}
    assert places == {"walls": pytest.approx((1, 1)), "suggested_goal": pytest.approx((0.5, 1))}
    assert (fixed[0].header.frame_id, fixed[0].child_frame_id) == ("map", "odom")
    assert fixed[0].transform.translation.y == -1


def test_in_gazebo_the_world_is_placed_round_odometry_that_starts_elsewhere(ros):
    arrays = ros.record(MarkerArray, "scene/world", LATCHED)
    odometry = ros.node.create_publisher(Odometry, "odom", 1)
    ros.start("scene_node", {**ROUTE, "in_gazebo": True}, arguments=["-r", "/tf_static:=tf_static"])

    def is_at_the_origin():
        odometry.publish(messages.odometry(0, ROUTE["start"], (0, 0)))
        place = arrays and arrays[-1].markers[0].pose.position
        return place and math.hypot(place.x, place.y) < 1e-9

    ros.wait(is_at_the_origin, "the walls to move")


def test_the_goal_waits_for_the_robot_and_is_repeated_until_it_is_taken(ros):
    goals = ros.record(PoseStamped, "goal_pose", pick=lambda goal: goal.pose.position)
    scans = ros.node.create_publisher(LaserScan, "scan", 1)
    odometry = ros.node.create_publisher(Odometry, "odom", 1)
    statuses = ros.node.create_publisher(String, "status", LATCHED)
    ros.start("scene_node", {**ROUTE, "send_goal": True})
    ros.wait(statuses.get_subscription_count, "the node")
    assert not ros.spin(1.2, lambda: goals)

    def sense():
        scans.publish(LaserScan())
        odometry.publish(messages.odometry(0, (0, 0, 0), (0, 0)))
        return len(goals) >= 2

    ros.wait(sense, "two goals")
    assert (goals[0].x, goals[0].y) == pytest.approx((0.5, 1))
    statuses.publish(String(data="navigating"))

    def has_stopped():
        count = len(goals)
        return not ros.spin(1.5, lambda: len(goals) > count)

    ros.wait(has_stopped, "the goals to stop")


def test_the_people_of_a_trajectory_file_are_scanned_and_drawn_as_they_walk(ros):
    file = ros.folder / "people.csv"
    file.write_text("person,t,x,y,radius\n1,0,2,0,0.2\n1,1000,2,100,0.2\n")
    arrays = ros.record(MarkerArray, "sim/actors", pick=lambda array: array.markers[1])
    scans = ros.record(LaserScan, "scan")
    ros.start("sim_node", {"world": "goal_inside", "trajectories": file, "start": [0, 0, 0]})
    ros.wait(lambda: len(arrays) > 10 and scans, "the person")
    first, last = (min(point.y for point in faces.points) for faces in (arrays[0], arrays[-1]))
    assert last > first
    assert area(arrays[-1]) == pytest.approx(math.pi * 0.2**2, rel=0.02)
    walked = 0.1 * scans[0].header.stamp.sec
    assert min(scans[0].ranges) == pytest.approx(math.hypot(2, walked) - 0.2, abs=0.05)
