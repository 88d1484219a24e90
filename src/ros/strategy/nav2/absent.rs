//! Takes the place of Nav2's interface in a build that has no `nav2_msgs`.

use tracing::warn;

use super::controls::Controls;
use super::lifecycle::Machine;
use crate::control::missions::Missions;
use crate::control::supervisor::Supervisor;
use crate::ros::places::{Frames, FramesAt};
use crate::ros::{Node, Result};

pub struct Nav2;

impl Nav2 {
    pub fn new(_: &mut Node, _is_compatible: bool) -> Result<Self> {
        warn!(
            "the actions are off, and so are speed_limit and nav2_compat: this build found no nav2_msgs of a known release. To have them, install it, delete the build's folder and build again. goal_pose works as usual"
        );
        Ok(Self)
    }

    pub fn serve(&mut self, _: &mut Node, _: &mut Controls, _: &mut Machine, _: &Frames) -> Result {
        Ok(())
    }

    pub fn tell(&mut self, _: &Missions, _: &Supervisor, _: &FramesAt) {}
}
