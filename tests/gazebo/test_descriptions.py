"""urdf/, worlds/ and config/gazebo/, against config/robots/ and the reference parsers."""

import functools
import math
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
import yaml
from harness import ROOT, robot_file
from robots import ROBOTS, WORLDS, manuals_world, urdf_file

# How far the fan is turned for modern Gazebo.
TURN = 0.001


def run(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result


@functools.cache
def urdf(robot, *arguments):
    return run("xacro", urdf_file(robot), *arguments).stdout


def numbers(text):
    return [float(word) for word in text.split()]


def joints_of(robot):
    return [joint.text for side in ("left", "right") for joint in robot.iter(f"{side}_joint")]


def reach(collision, angle):
    """How far a box or an upright cylinder extends in a direction."""
    x, y, _ = numbers(collision.find("origin").get("xyz"))
    shape, cos, sin = collision.find("geometry")[0], math.cos(angle), math.sin(angle)
    if shape.tag == "cylinder":
        return x * cos + y * sin + float(shape.get("radius"))
    length, width, _ = numbers(shape.get("size"))
    return x * cos + y * sin + (length * abs(cos) + width * abs(sin)) / 2


@pytest.mark.parametrize("name", ROBOTS)
def test_a_description_has_the_dimensions_of_its_robot_file(name):
    profile = yaml.safe_load(robot_file(name).read_text())["/**"]["ros__parameters"]
    body, scan, robot = profile["robot"], profile["sim"]["scan"], ElementTree.fromstring(urdf(name))

    def value(tag):
        return float(robot.find(f".//{tag}").text)

    def place(joint):
        return numbers(robot.find(f"joint[@name='{joint}_joint']/origin").get("xyz"))

    radius, half = body["wheel_radius"], body["wheel_separation"] / 2
    wheels = [place(name.removesuffix("_joint")) for name in joints_of(robot)]
    assert {(y, z) for _, y, z in wheels} == {(half, radius), (-half, radius)}
    assert sum(x for x, _, _ in wheels) == 0
    assert place("laser") == pytest.approx([profile["sensor"]["x"], 0, scan["height"]], abs=0.006)
    expected = {
        "wheel_radius": radius,
        "max_linear_velocity": body["max_speed"],
        "max_angular_velocity": body["max_turn_rate"],
        "samples": scan["beams"],
        "min_angle": scan["angle_min"] + TURN,
        "max_angle": scan["angle_max"] + TURN,
        "range/min": scan["range_min"],
        "range/max": scan["range_max"],
        "noise/stddev": scan["noise"],
        "sensor[@name='scan']/update_rate": scan["rate"],
    }
    # A skidding base's controller has its own, and friction limits the body.
    if "skid" not in profile["sim"]:
        expected |= {
            "wheel_separation": 2 * half,
            "max_linear_acceleration": body["max_acceleration"],
            "max_angular_acceleration": body["max_turn_acceleration"],
        }
    assert {tag: value(tag) for tag in expected} == pytest.approx(expected)

    corners = list(zip(body["footprint"][::2], body["footprint"][1::2], strict=True))
    solids = robot.findall("link[@name='chassis']/collision")
    for angle in map(math.radians, range(0, 360, 5)):
        footprint = max(x * math.cos(angle) + y * math.sin(angle) for x, y in corners)
        assert max(reach(solid, angle) for solid in solids) == pytest.approx(footprint, abs=0.005)


@pytest.mark.parametrize("name", ROBOTS)
def test_no_beam_lies_on_an_edge_of_the_cube_that_modern_gazebo_renders(name):
    fan = ElementTree.fromstring(urdf(name)).find(".//horizontal")
    beams, first, last = (float(fan.findtext(tag)) for tag in ("samples", "min_angle", "max_angle"))
    for beam in range(int(beams)):
        angle = first + (last - first) * beam / (beams - 1)
        assert abs(math.remainder(angle - math.pi / 4, math.pi / 2)) > TURN / 2


@pytest.mark.parametrize("gazebo", ["modern", "classic"])
@pytest.mark.parametrize("name", ROBOTS)
def test_the_reference_parsers_take_a_description_and_keep_its_sensors(tmp_path, name, gazebo):
    file = tmp_path / "robot.urdf"
    file.write_text(urdf(name) if gazebo == "modern" else urdf(name, "gazebo:=classic"))
    assert "root Link: base_link" in run("check_urdf", file).stdout
    base = ElementTree.fromstring(run("ign", "sdf", "--print", file).stdout).find("model/link")
    kinds = {sensor.get("type") for sensor in base.findall("sensor")}
    assert kinds == {"gpu_lidar" if gazebo == "modern" else "ray", "imu", "contact"}
    solids = {solid.get("name"): solid for solid in base.findall("collision")}
    felt = {collision.text for collision in base.findall("sensor/contact/collision")}
    assert felt == {name for name in solids if "caster" not in name}
    assert {float(solids[name].findtext(".//mu")) for name in solids.keys() - felt} <= {0}


@pytest.mark.parametrize("world", WORLDS)
def test_the_reference_parser_takes_a_world_whose_obstacles_are_seen_as_they_are_felt(world):
    file = ROOT / "worlds" / f"{world}.sdf"
    result = run("ign", "sdf", "--check", file)
    assert result.stdout.strip().endswith("Valid.") and "Warning" not in result.stderr
    for link in ElementTree.parse(file).findall(".//model[@name='obstacles']/link"):
        felt, seen = (link.find(f"{kind}/geometry")[0] for kind in ("collision", "visual"))
        assert ElementTree.tostring(felt) == ElementTree.tostring(seen)


@pytest.mark.parametrize("flags", [[], ["--classic"]])
def test_the_reference_parser_takes_the_manuals_world_once_it_is_exported(tmp_path, flags):
    run("reactive_nav", "export", manuals_world(tmp_path), tmp_path / "out.sdf", *flags)
    result = run("ign", "sdf", "--check", tmp_path / "out.sdf")
    assert result.stdout.strip().endswith("Valid.") and "Warning" not in result.stderr


@pytest.mark.parametrize("name", ["tm4c", "jackal"])
def test_the_bridge_file_lists_exactly_the_topics_of_a_description_in_its_namespace(name):
    robot = ElementTree.fromstring(urdf(name, "namespace:=one/two"))
    used = {element.text for element in robot.iter() if element.tag.endswith("topic")}
    entries = yaml.safe_load((ROOT / "config/gazebo/bridge.yaml").read_text())
    listed = {entry.get("gz_topic_name") or entry["topic_name"] for entry in entries}
    assert used == {f"/one/two/{topic}" for topic in listed - {"/clock"}}
