//! What the bridge needs to know from the robot's URDF.

use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use roxmltree::{Document, Node};

use super::GazeboError;
use crate::control::Robot;
use crate::text;

/// The root link. Gazebo merges fixed links into it, and names the sensors' topics after it.
pub const BASE: &str = "base_link";
/// The link of the IMU.
pub const IMU: &str = "imu_link";
const LASER: &str = "laser";
/// The settings that a description may give its motor controller, by modern Gazebo's names.
const CONTROLLER: [&str; 3] = [
    "wheel_separation",
    "max_linear_acceleration",
    "max_angular_acceleration",
];

/// A robot with Classic's drive plugin, and sensors named `scan`, `imu` and `bumper`.
pub struct Description {
    pub urdf: String,
    pub name: String,
    pub scan_period: Duration,
    /// Where the scan is taken from.
    pub laser: Joint,
    /// Left, then right. Each turns about its y axis.
    pub wheels: [Joint; 2],
    /// The other pairs of a robot that steers by skidding. They turn as `wheels` do.
    pub more_wheels: Vec<[Joint; 2]>,
    /// Those besides `laser`.
    pub fixed_joints: Vec<Joint>,
    /// What the first drive plugin says of each of `CONTROLLER`.
    controller: [Option<f64>; 3],
}

pub struct Joint {
    pub name: String,
    pub parent: String,
    pub child: String,
    pub origin: Isometry3<f64>,
}

impl Description {
    /// Reads a URDF file, or a xacro file with `gazebo:=classic`.
    pub fn load(path: &Path) -> Result<Self, GazeboError> {
        if path.as_os_str().is_empty() {
            return Err(GazeboError::NoDescription);
        }
        let invalid = |problem| GazeboError::Description {
            path: path.into(),
            problem,
        };
        let mut urdf = text::read(path, 4 * text::MIB)?;
        if path
            .extension()
            .is_some_and(|extension| extension == "xacro")
        {
            urdf = expand(path).map_err(invalid)?;
        }
        Self::parse(&urdf).map_err(invalid)
    }

    fn parse(urdf: &str) -> Result<Self, String> {
        let document =
            Document::parse(urdf).map_err(|error| format!("not well-formed XML: {error}"))?;
        let robot = document.root_element();
        let joints = || robot.children().filter(|node| node.has_tag_name("joint"));
        let wheel = |drive, side| {
            let name = find(drive, side)?.text().map(str::trim);
            let joint = joints().find(|joint| joint.attribute("name") == name);
            Joint::read(joint.ok_or(format!("the drive plugin's <{side}> names no joint"))?)
        };
        let axle = |drive| Ok([wheel(drive, "left_joint")?, wheel(drive, "right_joint")?]);
        let sensor = |name| {
            let is_it =
                |node: &Node| node.has_tag_name("sensor") && node.attribute("name") == Some(name);
            robot
                .descendants()
                .find(is_it)
                .ok_or(format!("there is no <sensor name=\"{name}\">"))
        };
        sensor("bumper")?;
        sensor("imu")?;
        let rate = find(sensor("scan")?, "update_rate")?
            .text()
            .and_then(|text| text.trim().parse().ok());
        let rate: f64 = rate
            .filter(|rate| (1.0..=1000.0).contains(rate))
            .ok_or("the scan's <update_rate> must be from 1 to 1000")?;

        let fixed_joints = joints().filter(|joint| joint.attribute("type") == Some("fixed"));
        let mut fixed_joints: Vec<_> = fixed_joints.map(Joint::read).collect::<Result<_, _>>()?;
        let laser = fixed_joints
            .iter()
            .position(|joint| joint.parent == BASE && joint.child == LASER);
        let laser = laser.ok_or(format!("no fixed joint joins `{LASER}` to `{BASE}`"))?;

        let is_drive = |node: &Node| {
            node.children()
                .any(|child| child.has_tag_name("left_joint"))
        };
        let mut drives = robot.descendants().filter(is_drive);
        let drive = drives.next().ok_or("no drive plugin has a <left_joint>")?;
        let [separation, linear, angular] = CONTROLLER.map(|tag| positive(drive, tag));
        Ok(Self {
            urdf: urdf.into(),
            name: attribute(robot, "name")?,
            scan_period: Duration::from_secs_f64(rate.recip()),
            laser: fixed_joints.remove(laser),
            wheels: axle(drive)?,
            more_wheels: drives.map(axle).collect::<Result<_, String>>()?,
            fixed_joints,
            controller: [separation?, linear?, angular?],
        })
    }

    /// `robot` as its motor controller sees it. A skidding base is told that its wheels are further
    /// apart than they are, and may spin them up faster than its body can follow.
    pub fn controller(&self, robot: &Robot) -> Robot {
        let (mut robot, [separation, linear, angular]) = (robot.clone(), self.controller);
        robot.wheel_separation = separation.unwrap_or(robot.wheel_separation);
        robot.max_acceleration = linear.unwrap_or(robot.max_acceleration);
        robot.max_turn_acceleration = angular.unwrap_or(robot.max_turn_acceleration);
        robot
    }
}

impl Joint {
    fn read(joint: Node) -> Result<Self, String> {
        let name = attribute(joint, "name")?;
        let triple = |key| {
            let origin = joint.children().find(|node| node.has_tag_name("origin"));
            let text = origin
                .and_then(|origin| origin.attribute(key))
                .unwrap_or("0 0 0");
            let numbers: Option<Vec<f64>> = text
                .split_whitespace()
                .map(|word| word.parse().ok())
                .collect();
            let numbers = numbers.and_then(|numbers| <[f64; 3]>::try_from(numbers).ok());
            numbers.ok_or(format!(
                "the `{key}` of joint `{name}` must be three numbers"
            ))
        };
        let [roll, pitch, yaw] = triple("rpy")?;
        let rotation = UnitQuaternion::from_euler_angles(roll, pitch, yaw);
        Ok(Self {
            origin: Isometry3::from_parts(Vector3::from(triple("xyz")?).into(), rotation),
            parent: attribute(find(joint, "parent")?, "link")?,
            child: attribute(find(joint, "child")?, "link")?,
            name,
        })
    }
}

fn expand(path: &Path) -> Result<String, String> {
    let output = Command::new("xacro")
        .arg(path)
        .arg("gazebo:=classic")
        // Ctrl-C would have it print a traceback.
        .process_group(0)
        .output();
    let output = output
        .map_err(|error| format!("cannot run `xacro` ({error}); install ROS's xacro package"))?;
    if !output.status.success() {
        return Err(format!(
            "xacro failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        ));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

fn find<'a>(within: Node<'a, 'a>, tag: &str) -> Result<Node<'a, 'a>, String> {
    let found = within.descendants().find(|node| node.has_tag_name(tag));
    found.ok_or(format!("<{}> has no <{tag}>", within.tag_name().name()))
}

fn positive(within: Node, tag: &str) -> Result<Option<f64>, String> {
    let Ok(found) = find(within, tag) else {
        return Ok(None);
    };
    match found.text().unwrap_or_default().trim().parse::<f64>() {
        Ok(number) if number.is_finite() && number > 0.0 => Ok(Some(number)),
        _ => Err(format!("<{tag}> must be a number above 0")),
    }
}

fn attribute(node: Node, name: &str) -> Result<String, String> {
    let value = node.attribute(name).map(String::from);
    value.ok_or(format!("a <{}> has no `{name}`", node.tag_name().name()))
}
