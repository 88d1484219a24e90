"""The log on /rosout."""

from harness.session import LATCHED
from rcl_interfaces.msg import Log


def test_a_late_listener_gets_the_lines_that_the_log_level_lets_through(ros):
    ros.start("fuzzy_node", arguments=["--log-level", "warn"])
    assert ros.set_parameter("fuzzy", "robot.max_speed", 1.0).successful
    refusal = ros.set_parameter("fuzzy", "robot.max_sped", 1.0).reason
    name = f"{ros.namespace[1:]}.fuzzy"
    lines = ros.record(Log, "/rosout", LATCHED, lambda line: line if line.name == name else None)
    ros.wait(lambda: refusal in [line.msg for line in lines], "the warning")
    assert min(line.level for line in lines) == 30
