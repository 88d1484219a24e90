"""What the launch files would start, and what they refuse. None of it needs the `ros2` command."""

import importlib
import logging
import os
import signal
from xml.etree import ElementTree

import pytest
import yaml
from harness import ROOT
from harness.package import install_prefix
from harness.rig import ENDINGS
from harness.session import LATCHED
from visualization_msgs.msg import MarkerArray


@pytest.fixture
def module(ros, monkeypatch):
    """Imports a module of the installed package, in a shell with a screen and no partition."""
    prefix = install_prefix() / "reactive_nav"
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(prefix), prepend=os.pathsep)
    monkeypatch.syspath_prepend(prefix / "share" / "reactive_nav" / "launch")
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setenv("HOME", str(ros.folder))
    for name in ("GZ_PARTITION", "IGN_PARTITION", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    return lambda name: importlib.import_module(f"reactive_nav_launch.{name}")


@pytest.fixture
def plan(ros, module):
    def make(name, /, **given):
        defaults = {key: default for key, (default, _) in module(name).ARGUMENTS.items()}
        arguments = module("arguments").Arguments(defaults | {"namespace": ros.namespace} | given)
        return module(name).plan(arguments, ros.folder)

    return make


def node(plan, executable):
    (found,) = [node for node in plan.nodes() if node.executable == executable]
    return found


def start_own_programs(ros, module, plan):
    for program in plan.programs:
        if hasattr(program, "words"):
            ros.spawn(*program.words)
        elif program.package == "reactive_nav":
            executable = module("programs").find_program(program.package, program.executable)
            ros.spawn(executable, *plan.ros_arguments(program))


@pytest.mark.parametrize(
    ("name", "given", "hint"),
    [
        ("navigation", {"strategy": "fuzy"}, "fuzzy"),
        ("navigation", {"robot": "jakal"}, "jackal"),
        ("navigation", {"params_file": "lost.yaml"}, "lost.yaml is not a file"),
        ("navigation", {"namespace": "my robot"}, "not a namespace"),
        ("navigation", {"scan": "front scan"}, "not a topic"),
        ("navigation", {"cloud": "a,,b"}, "not a topic"),
        ("navigation", {"tf_namespace": "my robot"}, "not a namespace"),
        ("simulation", {"world": "mase"}, "did you mean `maze`"),
        ("simulation", {"start": "1"}, "start:=1 must be X,Y,YAW"),
        ("simulation", {"goal": "1,nan"}, "must be X,Y"),
        ("simulation", {"send_goal": "maybe"}, "must be true or false"),
        ("simulation", {"real_time_factor": "0"}, "real_time_factor"),
        ("simulation", {"world": "wall", "start": "0,-2.05"}, "obstacle"),
        ("simulation", {"trajectories": "lost.csv"}, "lost.csv is not a file"),
        ("simulation", {"trajectories": str(ROOT / "LICENSE")}, "must name the columns"),
        ("gazebo", {"trajectories": "people.csv"}, "cannot play in Gazebo"),
        ("gazebo", {"world": "mase"}, "did you mean `maze`"),
        ("gazebo", {"world": "wall", "start": "0,-2.05"}, "obstacle"),
        ("gazebo", {"urdf": "nope.xacro"}, "nope.xacro is not a file"),
        ("gazebo", {"urdf": str(ROOT / "LICENSE")}, "cannot read .*LICENSE"),
        ("gazebo", {"gazebo": "classic", "urdf": str(ROOT / "LICENSE")}, "not well-formed"),
        ("gazebo", {"gazebo": "new"}, "modern or classic"),
        ("gazebo", {"lockstep": "maybe"}, "must be true or false"),
        ("tm4c", {"onboard": "true", "strategy": "tangent_bug"}, "cannot run on board"),
        ("tm4c", {"baud": "fast"}, "baud"),
        ("tm4c", {"correct_drift": "true"}, "needs a lidar"),
        ("tm4c", {"virtual": "true", "world": "mase"}, "did you mean `maze`"),
        ("tm4c", {"virtual": "true", "firmware": "new"}, "stock"),
    ],
)
def test_a_wrong_argument_is_refused_before_anything_starts(plan, name, given, hint):
    with pytest.raises(RuntimeError, match=hint):
        plan(name, **given).check()


def test_a_wrong_key_in_a_parameter_file_is_refused_before_anything_starts(ros, plan):
    (ros.folder / "mine.yaml").write_text("/**: {ros__parameters: {robot.max_sped: 1}}")
    with pytest.raises(RuntimeError, match=r"mine\.yaml.*robot\.max_speed"):
        plan("navigation", params_file="~/mine.yaml").check()


@pytest.mark.parametrize(("name", "window"), [("simulation", "rviz"), ("gazebo", "gui")])
def test_a_window_is_refused_where_there_is_no_screen(plan, monkeypatch, name, window):
    monkeypatch.delenv("DISPLAY")
    with pytest.raises(RuntimeError, match=f"pass {window}:=false"):
        plan(name, **{window: "true"})


def test_the_simulations_plan_reaches_the_goal_in_a_world_in_the_home_folder(ros, module, plan):
    (ros.folder / "my café.sdf").write_text((ROOT / "worlds/corner.sdf").read_text())
    statuses = ros.record_status("tangent_bug")
    made = plan("simulation", world="~/my café.sdf", lockstep="true", real_time_factor="100")
    made.check()
    start_own_programs(ros, module, made)
    ros.wait(lambda: set(statuses) & set(ENDINGS), "the journey to end")
    assert statuses[-1] == "reached"


def test_the_serial_bridge_takes_stamped_commands_when_the_strategy_sends_them(plan):
    made = plan("tm4c", enable_stamped_cmd_vel="true")
    made.check()
    assert [one.parameters["enable_stamped_cmd_vel"] for one in made.nodes()] == [True, True]


@pytest.mark.parametrize("onboard", ["false", "true"])
def test_the_virtual_robots_plan_gives_rviz_the_world_the_robot_and_the_goal(
    ros, module, plan, onboard
):
    made = plan("tm4c", virtual="true", onboard=onboard, rviz="true", send_goal="true")
    topics = node(made, "rviz2").remappings
    walls = ros.record(MarkerArray, topics["sim/world"], LATCHED)
    drawn = ros.record(MarkerArray, topics["markers"], pick=lambda a: {m.ns for m in a.markers})
    start_own_programs(ros, module, made)
    ros.wait(lambda: walls and drawn and {"footprint", "goal"} <= drawn[-1], "the markers")
    assert walls[0].markers[0].ns == "walls"


@pytest.mark.parametrize(
    ("name", "given", "ends"),
    [
        ("simulation", {}, True),
        ("gazebo", {}, True),
        ("tm4c", {"virtual": "true"}, True),
        ("tm4c", {}, False),
        ("navigation", {}, False),
    ],
)
def test_closing_rviz_ends_a_simulation_but_not_a_real_robots_launch(plan, name, given, ends):
    role = node(plan(name, rviz="true", **given), "rviz2").role
    assert (role.ends_launch(0), role.fails_launch(0)) == (ends, False)


def test_a_launch_fails_when_a_node_or_gazebo_dies_but_not_on_ctrl_c(plan):
    made = plan("gazebo", gui="false")
    (server,) = [program for program in made.programs if program not in made.nodes()]
    assert server.role.fails_launch(0)
    assert not node(made, "create").role.ends_launch(0)
    for program in made.programs:
        assert program.role.fails_launch(2) and not program.role.fails_launch(-signal.SIGINT)


def test_each_gazebo_has_its_own_partition_unless_the_user_set_one(plan, monkeypatch):
    first = plan("gazebo")
    partition = first.environment["GZ_PARTITION"]
    assert f"GZ_PARTITION={partition}" in first.notes[0]
    monkeypatch.setenv("GZ_PARTITION", partition)
    assert plan("gazebo").environment["GZ_PARTITION"] != partition
    monkeypatch.setenv("GZ_PARTITION", "mine")
    assert plan("gazebo").environment["IGN_PARTITION"] == "mine"


def test_the_robot_is_created_with_flags_that_every_release_takes(plan):
    create = node(plan("gazebo", world="wall"), "create")
    assert " ".join(create.arguments) == "-topic robot_description -x 0.0 -y -0.6 -z 0.0 -Y 0.0"
    assert not create.parameters


def test_gazebo_is_given_a_world_with_the_systems_that_it_lacks(ros, plan):
    (ros.folder / "bare.sdf").write_text("<sdf version='1.7'><world name='bare'/></sdf>")
    made = plan("gazebo", world="~/bare.sdf", gui="false")
    (server,) = [program for program in made.programs if program not in made.nodes()]
    assert len(ElementTree.parse(server.flags[-1]).findall("world/plugin")) == 6
    assert made.environment["GZ_SIM_RESOURCE_PATH"].startswith(str(ros.folder))


def test_rviz_brings_the_goals_heading_and_one_argument_brings_nav2s_services(plan):
    def parameter(name, **given):
        return node(plan("simulation", **given), "tangent_bug_node").parameters.get(name)

    heading = "goal_pose_has_heading"
    assert (parameter(heading), parameter(heading, rviz="true")) == (None, True)
    assert parameter(heading, rviz="true", goal_pose_has_heading="false") is False
    assert (parameter("nav2_compat"), parameter("nav2_compat", nav2_compat="true")) == (None, True)


def test_rvizs_view_follows_the_frame_that_is_asked_for(plan):
    arguments = node(plan("navigation", rviz="true", follow_frame="a/base"), "rviz2").arguments
    with open(arguments[1]) as file:
        views = yaml.safe_load(file)["Visualization Manager"]["Views"]
    assert views["Current"]["Target Frame"] == "a/base"


def test_the_model_for_rviz_needs_no_joint_states_and_claims_no_sensors_frame(module):
    urdf = module("programs").output_of("xacro", ROOT / "urdf/tm4c.urdf.xacro")
    robot = ElementTree.fromstring(module("rviz").rigid(urdf))
    links = {link.get("name") for link in robot.findall("link")}
    assert {joint.get("type") for joint in robot.findall("joint")} == {"fixed"}
    assert {end.get("link") for end in robot.findall("joint/*[@link]")} == links
    assert "base_link" in links and not links & {"laser", "ir_front"}


def test_only_false_alarms_are_kept_off_the_screen(module):
    alarms = module("screen").FalseAlarms(own={"sim_node"}, others={"gazebo", "create"})

    def is_shown(logger, text):
        return alarms.filter(logging.makeLogRecord({"name": logger, "msg": text}))

    def death_is_shown(logger, status):
        return is_shown(logger, f"process has died [pid 7, exit code {status}, cmd 'x'].")

    assert not is_shown("gazebo-2-stderr", "Warning: XML Element[gz_frame_id], child of sensor")
    assert is_shown("create-3-stderr", "Entity creation failed")
    assert death_is_shown("gazebo-2", -9)
    assert not death_is_shown("sim_node-1", -2)
    alarms.is_ending = alarms.is_interrupted = True
    assert not death_is_shown("gazebo-2", -9)
    assert not is_shown("create-3-stderr", "rcl context is invalid")
    assert death_is_shown("sim_node-1", 101)
    assert death_is_shown("users_node-4", -2)


def test_the_first_view_holds_the_virtual_robot_and_the_goal_that_it_is_not_sent_to(plan):
    config = node(plan("tm4c", virtual="true", rviz="true"), "rviz2").arguments[1]
    with open(config) as file:
        view = yaml.safe_load(file)["Visualization Manager"]["Views"]["Current"]
    assert (view["X"], view["Y"], view["Scale"]) == (1.45, 2.9, 100)


def test_sensors_and_a_namespace_for_tf_reach_the_strategy(plan):
    sensors = {"scan": "front/scan,scan", "cloud": "points", "range": "left, right"}
    made = plan("navigation", strategy="fuzzy", **sensors, tf_namespace="r1", base_frame="hull")
    made.check()
    words = made.ros_arguments(node(made, "fuzzy_node"))
    assert {"/tf:=/r1/tf", "/tf_static:=/r1/tf_static", 'base_frame:="hull"'} <= set(words)
    assert {'scan_topics:="[front/scan, scan]"', 'range_topics:="[left, right]"'} <= set(words)
    assert not any(word.startswith("scan:=") for word in words)
    blind = node(plan("navigation", strategy="fuzzy", scan="none"), "fuzzy_node")
    assert blind.parameters["scan_topics"] == "[]"
