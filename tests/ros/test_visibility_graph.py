"""What `visibility_graph_node` does beyond the other strategy nodes."""

import math

from harness import messages
from harness.rig import Lidar, Rig
from harness.session import LATCHED
from harness.simulation import Simulation
from nav_msgs.msg import OccupancyGrid, Path
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

NAME = "visibility_graph"
FAST = {"robot.max_speed": 0.6}
# Out of the short-sighted lidar's range at the start, and open only to the right.
FENCE = [(2.0, y / 10, 0.08) for y in range(-8, 30)]


def fence_map(frame="map"):
    """The fence, on a grid that is turned by a quarter and starts at (13, -2) of its frame."""
    grid = OccupancyGrid(header=messages.header(0, frame))
    grid.info.resolution, grid.info.width, grid.info.height = 0.1, 60, 20
    grid.info.origin.position.x, grid.info.origin.position.y = 13.0, -2.0
    grid.info.origin.orientation = messages.quaternion(math.pi / 2)
    grid.data = [100 if y in (9, 10) and 11 <= x < 50 else -1 for y in range(20) for x in range(60)]
    return grid


def publish_map(ros, grid):
    ros.node.create_publisher(OccupancyGrid, "map", LATCHED).publish(grid)


def record_plans(ros):
    def points(path):
        return [(pose.pose.position.x, pose.pose.position.y) for pose in path.poses]

    return ros.record(Path, f"{NAME}/plan", pick=points)


def test_it_finds_its_way_through_a_maze(ros):
    assert Simulation(ros, NAME, "tm4c_lidar", world="maze").finish() == "reached"


def test_it_reports_a_sealed_goal(ros):
    assert Simulation(ros, NAME, "tm4c_lidar", world="sealed").finish() == "unreachable"


def test_unknown_space_is_planned_through_until_it_is_seen(ros):
    plans = record_plans(ros)
    rig = Rig(ros, NAME, FAST, Lidar(range_max=1.2), FENCE).set_off(3, 0)
    ros.wait(lambda: plans and plans[-1], "a plan")
    assert all(abs(y) < 0.01 for _, y in plans[-1]) and math.dist(plans[-1][-1], (3, 0)) < 0.01
    rig.run_until_drawn(lambda: any(abs(y) > 0.5 for _, y in plans[-1]), "a plan round the fence")
    ros.call(Trigger, f"{NAME}/cancel")
    ros.wait(lambda: plans[-1] == [], "the plan to be withdrawn")


def test_the_graph_is_drawn(ros):
    def names(array):
        return {marker.ns for marker in array.markers if marker.points}

    drawn = ros.record(MarkerArray, f"{NAME}/markers", pick=names)
    rig = Rig(ros, NAME, posts=[(1.5, 0, 0.3)]).set_off()
    expected = {"plan", "graph", "c_obstacles"}
    rig.run_until_drawn(lambda: drawn and expected <= drawn[-1], "the markers")


def test_a_map_is_planned_on_once_tf_has_placed_it(ros):
    plans = record_plans(ros)
    publish_map(ros, fence_map())
    rig = Rig(ros, NAME, FAST, Lidar(range_max=1.2), FENCE).warm_up()
    ros.wait_for_log(rig.process, "TF does not join its frame `map` to `odom`")
    rig.publish("tf", messages.transform("map", "odom", (10, 0, 0)))
    ros.wait_for_log(rig.process, "planning with the map")
    rig.set_off(3, 0)
    ros.wait(lambda: plans and plans[-1], "a plan")
    assert rig.pose[0] < 0.5 and min(y for _, y in plans[-1]) < -1.1
    assert rig.finish() == "reached" and rig.clearance > 0.03


def test_a_broken_map_is_refused_and_the_robot_drives_on(ros):
    grid = fence_map("odom")
    grid.info.height = 7
    publish_map(ros, grid)
    rig = Rig(ros, NAME).set_off(1, 0)
    ros.wait_for_log(rig.process, "it has 1200 cells, but its size is given as 60 by 7")
    assert rig.finish() == "reached"


def test_the_follower_can_be_changed_on_the_way(ros):
    rig = Rig(ros, NAME, FAST, posts=FENCE).set_off(3, 0)
    assert "one of tracker" in ros.set_parameter(NAME, "follower", "dwa").reason
    assert ros.set_parameter(NAME, "follower", "potential_field").successful
    assert rig.finish() == "reached" and rig.clearance > 0
