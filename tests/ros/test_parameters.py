"""The parameter services, and parameter files as people save them."""

import math
import resource

import pytest
import yaml
from harness import ROOT
from rcl_interfaces.msg import ParameterEvent, ParameterType
from rcl_interfaces.srv import (
    DescribeParameters,
    GetParameterTypes,
    ListParameters,
    SetParametersAtomically,
)
from rclpy.parameter import Parameter

NODE = "tangent_bug"
FILE = """\
# Robô pequeno
/**:
  ros__parameters:
    goal_tolerance: "0.25"
    robot:
      max_speed: 1
      footprint: [1, 0.5, -1, 0.5, -1, -0.5, 1, -0.5]
"""


def test_every_parameter_is_listed_and_described(ros):
    ros.start(f"{NODE}_node")
    names = ros.call(ListParameters, f"{NODE}/list_parameters").result.names
    assert {"use_sim_time", "enable_stamped_cmd_vel", "robot.footprint"} <= set(names)
    described = ros.call(DescribeParameters, f"{NODE}/describe_parameters", names=names).descriptors
    types = ros.call(GetParameterTypes, f"{NODE}/get_parameter_types", names=names).types
    assert all(descriptor.description for descriptor in described)
    assert [descriptor.type for descriptor in described] == list(types)
    speed = described[names.index("robot.max_speed")]
    assert speed.type == ParameterType.PARAMETER_DOUBLE and "m/s" in speed.additional_constraints
    assert speed.floating_point_range[0].to_value == 10
    group = ros.call(ListParameters, f"{NODE}/list_parameters", prefixes=["jump"], depth=1).result
    assert (group.names, group.prefixes) == (["jump.distance", "jump.angle"], ["jump"])


def test_a_bad_value_is_refused_with_a_reason_and_the_old_one_stays(ros):
    events = ros.record(
        ParameterEvent, "/parameter_events", pick=lambda e: e.changed_parameters or None
    )
    ros.start(f"{NODE}_node")
    for name, value, reason in [
        ("robot.max_sped", 1.0, "did you mean `robot.max_speed`"),
        ("robot.max_speed", math.nan, "finite"),
        ("robot.max_speed", -1.0, "from 0 to 10"),
        ("robot.max_speed", "fast", "number"),
        ("robot.max_speed", None, "cannot be unset"),
        ("robot.footprint", [1.0, 2.0, 3.0], "robot.footprint"),
    ]:
        result = ros.set_parameter(NODE, name, value)
        assert not result.successful and reason in result.reason
    assert ros.get_parameter(NODE, "robot.max_speed") == 0.3
    assert ros.set_parameter(NODE, "robot.max_speed", 1).successful
    assert ros.get_parameter(NODE, "robot.max_speed") == 1.0
    assert [event[0].name for event in ros.wait(lambda: events, "the event")] == ["robot.max_speed"]


def test_an_atomic_change_is_all_or_nothing(ros):
    ros.start(f"{NODE}_node")
    changes = {"goal_tolerance": 0.5, "robot.max_speed": 99.0}
    changes = [Parameter(name, value=value).to_parameter_msg() for name, value in changes.items()]
    service = f"{NODE}/set_parameters_atomically"
    assert not ros.call(SetParametersAtomically, service, parameters=changes).result.successful
    assert ros.get_parameter(NODE, "goal_tolerance") == 0.15


def flattened(group, prefix=""):
    for key, value in group.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def test_every_key_of_every_bundled_robot_loads_and_a_misspelt_one_does_not(ros):
    ros.start(f"{NODE}_node")
    for file in sorted((ROOT / "config" / "robots").glob("*.yaml")):
        keys = dict(flattened(yaml.safe_load(file.read_text())["/**"]["ros__parameters"]))
        for name, value in keys.items():
            assert ros.set_parameter(NODE, name, value).successful, f"{file.name}: {name}"
        assert ros.get_parameter(NODE, "robot.max_speed") == keys["robot.max_speed"]
    assert not ros.set_parameter(NODE, "sim.scan.beems", 5).successful


def test_what_counts_only_at_start_up_cannot_change(ros):
    ros.start("sim_node", {"world": "maze"})
    assert "start-up" in ros.set_parameter("sim", "world", "wall").reason
    assert ros.get_parameter("sim", "world") == "maze"
    assert ros.set_parameter("sim", "world", "maze").successful
    assert ros.set_parameter("sim", "real_time_factor", 2).successful


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_files_read_alike_however_they_were_saved(ros, encoding):
    file, world = ros.folder / "my robot.yaml", ros.folder / "world.sdf"
    file.write_text(FILE, encoding, newline="\r\n")
    sdf = (ROOT / "worlds" / "pillars.sdf").read_text() + "<!-- robô -->"
    world.write_text(sdf, encoding, errors="replace", newline="\r\n")
    ros.start(f"{NODE}_node", files=[file])
    ros.start("sim_node", {"world": world})
    assert ros.get_parameter(NODE, "goal_tolerance") == 0.25
    assert ros.get_parameter(NODE, "robot.max_speed") == 1.0
    assert list(ros.get_parameter(NODE, "robot.footprint"))[:3] == [1, 0.5, -1]
    assert ros.get_parameter("sim", "world") == str(world)
    ros.wait(lambda: ros.node.count_publishers(f"{ros.namespace}/scan"), "the world to load")


def cap_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (512 << 20, 512 << 20))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FILE.replace("max_speed", "max_sped"), "did you mean `robot.max_speed`"),
        (FILE.replace("max_speed: 1", "max_speed: -1"), "from 0 to 10"),
        (FILE.replace("    robot:", "\trobot:"), "line"),
        (FILE + "#" * 2_000_000, "limit"),
        (None, "No such file"),
    ],
    ids=["misspelt", "out of range", "tab", "huge", "missing"],
)
def test_a_bad_file_stops_start_up_and_is_named(ros, text, cause):
    file = ros.folder / "bad.yaml"
    if text:
        file.write_text(text)
    node = ros.start(f"{NODE}_node", files=[file], preexec_fn=cap_memory)
    assert node.wait() == 2
    assert "bad.yaml" in node.log and cause in node.log and "panicked" not in node.log


@pytest.mark.parametrize(
    ("executable", "arguments", "cause"),
    [
        ("fuzzy_node", ["-r", "not a rule"], "not a rule"),
        ("fuzzy_node", ["-p", "goal_tolerence:=1"], "goal_tolerance"),
        ("sim_node", ["-p", "world:=mase"], "maze"),
        ("sim_node", ["-p", "start:=[1]"], "x, y, yaw"),
    ],
)
def test_bad_arguments_stop_start_up(ros, executable, arguments, cause):
    node = ros.start(executable, arguments=arguments)
    assert node.wait() == 2
    assert cause in node.log and "panicked" not in node.log
