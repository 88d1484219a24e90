//! All that tells a strategy node where to go and whether to: `goal_pose`, `~/cancel`, the
//! lifecycle services and Nav2's interface.

use r2r::uuid::Uuid;

use super::controls::Controls;
use super::lifecycle::Lifecycle;
use super::nav2::Nav2;
use crate::control::Twist;
use crate::control::missions::{Cause, Missions, Order};
use crate::control::supervisor::Supervisor;
use crate::node_settings::StrategyNodeSettings;
use crate::ros::msg::geometry_msgs::msg::PoseStamped;
use crate::ros::msg::std_srvs::srv::Trigger;
use crate::ros::places::{Frames, FramesAt};
use crate::ros::{Node, Result, Service, Subscription, convert, qos};

pub struct Goals {
    missions: Missions,
    topic: Subscription<PoseStamped>,
    cancel: Service<Trigger::Service>,
    lifecycle: Lifecycle,
    nav2: Nav2,
}

impl Goals {
    pub fn new(
        node: &mut Node,
        supervisor: &mut Supervisor,
        settings: &StrategyNodeSettings,
    ) -> Result<Self> {
        node.read_only(["autostart", "nav2_compat"]);
        supervisor.set_active(settings.autostart);
        Ok(Self {
            missions: Missions::default(),
            topic: node.subscribe("goal_pose", qos::RELIABLE)?,
            cancel: node.offer("~/cancel")?,
            lifecycle: Lifecycle::new(node, settings.autostart)?,
            nav2: Nav2::new(node, settings.nav2_compat)?,
        })
    }

    /// Takes what has arrived, has the supervisor [`watch`](Supervisor::watch), and tells clients
    /// what came of it. Call it after any scan has been answered. `send` takes a stop to the base.
    pub fn serve(
        &mut self,
        node: &mut Node,
        (supervisor, settings): (&mut Supervisor, &StrategyNodeSettings),
        frames: &Frames,
        send: &mut dyn FnMut(Twist),
    ) -> Result {
        let frames_now = FramesAt(frames, node.now());
        let missions = &mut self.missions;
        missions.waypoints.clone_from(&settings.waypoints);
        missions.follow(supervisor, &frames_now);
        let mut controls = Controls {
            missions,
            supervisor,
            send,
        };

        self.lifecycle.serve(&mut controls);
        while let Some(goal) = self.topic.take() {
            let target = match settings.goal_pose_has_heading {
                true => convert::target_with_heading(&goal),
                false => Ok(convert::target(&goal)),
            };
            let (id, order) = (
                Uuid::new_v4().into_bytes(),
                Order::new([target].into_iter()),
            );
            (controls.missions).on_topic_goal(controls.supervisor, id, order);
        }
        self.cancel.answer(|_| {
            let message = match controls.cancel_all() {
                true => "the robot is stopping",
                false => "there was no goal under way",
            };
            convert::trigger_response(Ok(message.into()))
        });
        (self.nav2).serve(node, &mut controls, &mut self.lifecycle.machine, frames)?;

        let stop = controls.missions.watch(controls.supervisor, &frames_now);
        controls.stop(stop);
        self.nav2.tell(&self.missions, supervisor, &frames_now);
        Ok(())
    }

    /// Takes a reading of the node's clock. Call it after every spin.
    pub fn on_time(&mut self, node: &Node) {
        self.missions.on_time(node.now(), node.time().jump);
    }

    /// Answers the clients that wait for a result, as the node ends.
    pub fn shut_down(&mut self, supervisor: &Supervisor, frames: &Frames) {
        self.missions.end_all(Cause::ShuttingDown);
        let frames = FramesAt(frames, supervisor.now());
        self.nav2.tell(&self.missions, supervisor, &frames);
    }
}
