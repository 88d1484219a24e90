"""What a strategy node gives RViz, and the configuration that shows it."""

import math

import pytest
import yaml
from harness import ROOT
from harness.rig import Rig
from sensor_msgs.msg import Image
from visualization_msgs.msg import Marker, MarkerArray

POST = (1.5, 0.05, 0.15)


def watch(ros, topic):
    """For each drawing, its markers by name."""

    def by_name(array):
        return {m.ns: [k for k in array.markers if k.ns == m.ns] for m in array.markers if m.ns}

    return ros.record(MarkerArray, topic, pick=by_name)


def rgb(marker):
    return tuple(round(255 * part) for part in (marker.color.r, marker.color.g, marker.color.b))


def test_the_status_the_mode_and_the_goal_are_shown_until_the_node_ends(ros):
    drawings = watch(ros, "fuzzy/markers")
    rig = Rig(ros, "fuzzy", posts=[POST]).set_off()
    rig.run_until_drawn(lambda: drawings and "activation" in drawings[-1], "fuzzy's caption")
    drawn = drawings[-1]
    assert drawn["status"][0].text == "navigating"
    assert drawn["mode"][0].text.endswith("m to go")
    robot = drawn["footprint"][0].pose.position
    for (text,) in (drawn["status"], drawn["mode"], drawn["activation"]):
        # Its x is the width of a space.
        assert 0 < text.scale.x < text.scale.z / 2
        assert math.dist((text.pose.position.x, text.pose.position.y), (robot.x, robot.y)) > 0.5
    assert Marker.TRIANGLE_LIST in {marker.type for marker in drawn["footprint"]}
    assert all(marker.lifetime.sec > 0 for markers in drawn.values() for marker in markers)

    assert rig.finish() == "reached"
    rig.run(lambda: drawings[-1]["status"][0].text == "reached", "the last status")
    assert {"goal", "trail"} <= drawings[-1].keys()
    ros.processes[0].interrupt()
    ros.wait(lambda: not drawings[-1], "the markers to be erased")


@pytest.mark.parametrize("strategy", ["potential_field", "tangent_bug"])
def test_the_legend_gives_each_marks_colour(ros, strategy):
    drawings, legends = watch(ros, f"{strategy}/markers"), ros.record(Image, f"{strategy}/legend")
    rig = Rig(ros, strategy, posts=[POST]).set_off()
    captions = {"status", "mode", "caption_backing"}

    def has_drawn_its_reasons():
        # Markers are throttled in real time, so the last may be from before the first step.
        return drawings and len(drawings[-1].keys() - captions) > 2

    rig.run(lambda: rig.pose[0] > 0.5, "the post")
    rig.run_until_drawn(lambda: has_drawn_its_reasons() and legends, "the markers")
    marks = drawings[-1].keys() - captions
    config = yaml.safe_load((ROOT / "rviz/navigate.rviz").read_text())["Visualization Manager"]
    (scan,) = [display for display in config["Displays"] if display["Name"] == "Scan"]
    colours = {rgb(drawings[-1][name][0]) for name in marks}
    colours.add(tuple(map(int, scan["Color"].split(";"))))

    def shows_them_all():
        legend = legends[-1]
        assert (legend.encoding, len(legend.data)) == ("rgb8", legend.step * legend.height)
        return colours <= set(zip(*[iter(legend.data)] * 3, strict=True))

    rig.run(shows_them_all, "the legend to have every colour")
