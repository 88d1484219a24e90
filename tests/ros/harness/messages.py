"""Messages from plain numbers. A pose is x, y, yaw."""

import math

from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped, Quaternion, TransformStamped
from nav_msgs.msg import Odometry
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage


def compose(a, b):
    """The pose `b`, given in the frame `a`."""
    cos, sin = math.cos(a[2]), math.sin(a[2])
    return (a[0] + cos * b[0] - sin * b[1], a[1] + sin * b[0] + cos * b[1], a[2] + b[2])


def stamp(seconds):
    sec, nanosec = divmod(round(seconds * 1e9), 10**9)
    return Time(sec=sec, nanosec=nanosec)


def header(seconds, frame):
    return Header(stamp=stamp(seconds), frame_id=frame)


def quaternion(yaw, roll=0.0):
    cos, sin = math.cos(yaw / 2), math.sin(yaw / 2)
    level, rolled = math.cos(roll / 2), math.sin(roll / 2)
    return Quaternion(x=cos * rolled, y=sin * rolled, z=sin * level, w=cos * level)


def goal(x, y, frame="odom"):
    message = PoseStamped(header=header(0, frame))
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    return message


def facing(x, y, yaw, frame="odom"):
    message = goal(x, y, frame)
    message.pose.orientation = quaternion(yaw)
    return message


def odometry(seconds, pose, velocity, frames=("odom", "base_link")):
    message = Odometry(header=header(seconds, frames[0]), child_frame_id=frames[1])
    place, twist = message.pose.pose, message.twist.twist
    place.position.x, place.position.y = float(pose[0]), float(pose[1])
    place.orientation = quaternion(pose[2])
    twist.linear.x, twist.angular.z = map(float, velocity)
    return message


def transform(parent, child, pose, roll=0.0):
    message = TransformStamped(header=header(0, parent), child_frame_id=child)
    shift = message.transform.translation
    shift.x, shift.y = float(pose[0]), float(pose[1])
    message.transform.rotation = quaternion(pose[2], roll)
    return TFMessage(transforms=[message])


def pose_of(message):
    """The pose in an Odometry message."""
    position, q = message.pose.pose.position, message.pose.pose.orientation
    return (position.x, position.y, 2 * math.atan2(q.z, q.w))
