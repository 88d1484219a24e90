//! The services of Nav2's other nodes, which its clients wait for before they send a goal.

use r2r::WrappedServiceTypeSupport;
use r2r::lifecycle_msgs::srv::GetState;
use r2r::nav2_msgs::srv::{self, ClearEntireCostmap, ManageLifecycleNodes};
use tracing::{info, warn};

use super::localiser::Localiser;
use crate::control::lifecycle::State;
use crate::ros::msg::std_srvs::srv::Trigger;
use crate::ros::places::Frames;
use crate::ros::strategy::controls::Controls;
use crate::ros::strategy::lifecycle::{Machine, state_response};
use crate::ros::{Node, Result, Service};

/// Where each of a manager's commands leads: STARTUP, PAUSE, RESUME, RESET, SHUTDOWN, CONFIGURE
/// and CLEANUP.
const COMMANDS: [State; 7] = [
    State::Active,
    State::Inactive,
    State::Active,
    State::Unconfigured,
    State::Finalized,
    State::Inactive,
    State::Unconfigured,
];

pub struct Compat {
    navigator: Managed,
    localiser: Localiser,
    clear_global: Service<ClearEntireCostmap::Service>,
    /// Each answers the requests of one service that clears the local costmap.
    clear_local: Vec<Box<dyn FnMut()>>,
}

impl Compat {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            navigator: Managed::new(node, "bt_navigator", "lifecycle_manager_navigation")?,
            localiser: Localiser::new(node)?,
            clear_global: node.offer("global_costmap/clear_entirely_global_costmap")?,
            clear_local: vec![
                local::<ClearEntireCostmap::Service>(node, "clear_entirely_local_costmap")?,
                local::<srv::ClearCostmapExceptRegion::Service>(
                    node,
                    "clear_costmap_except_region",
                )?,
                local::<srv::ClearCostmapAroundRobot::Service>(node, "clear_costmap_around_robot")?,
                #[cfg(nav2_clears_around_pose)]
                local::<srv::ClearCostmapAroundPose::Service>(node, "clear_costmap_around_pose")?,
            ],
        })
    }

    pub fn serve(
        &mut self,
        node: &mut Node,
        controls: &mut Controls,
        lifecycle: &mut Machine,
        frames: &Frames,
    ) -> Result {
        self.navigator.serve(lifecycle.state, |goal| {
            while let Some(transition) = lifecycle.state.toward(goal) {
                lifecycle.take(transition, controls);
            }
            lifecycle.state == goal
        });
        self.clear_global.answer(|_| {
            controls.supervisor.navigator.forget_map();
            info!("forgot the obstacles that the strategy had mapped");
            cleared()
        });
        self.clear_local.iter_mut().for_each(|answer| answer());

        self.localiser.serve(node, controls.supervisor, frames)?;
        if self.localiser.is_starting() {
            // A goal in `map` must not be refused for a transform that this node is about to give.
            controls.supervisor.limits.goal_frame = f64::INFINITY;
        }
        Ok(())
    }
}

/// One of Nav2's nodes and its lifecycle manager, as a client sees them.
pub struct Managed {
    get_state: Service<GetState::Service>,
    is_active: Service<Trigger::Service>,
    manage: Service<ManageLifecycleNodes::Service>,
}

impl Managed {
    pub fn new(node: &mut Node, name: &str, manager: &str) -> Result<Self> {
        Ok(Self {
            get_state: node.offer(&format!("{name}/get_state"))?,
            is_active: node.offer(&format!("{manager}/is_active"))?,
            manage: node.offer(&format!("{manager}/manage_nodes"))?,
        })
    }

    /// Answers for a node in `state`. `go_to` takes it to another, and says whether it got there.
    pub fn serve(&mut self, state: State, mut go_to: impl FnMut(State) -> bool) {
        self.get_state.answer(|_| state_response(state));
        self.is_active.answer(|_| Trigger::Response {
            success: state == State::Active,
            message: state.label().into(),
        });
        self.manage.answer(|request| {
            let goal = COMMANDS.get(usize::from(request.command));
            let success = goal.is_some_and(|goal| go_to(*goal));
            if !success {
                let (command, state) = (request.command, state.label());
                warn!(
                    "refused the manager's command {command}: it is unknown, or the node is {state}"
                );
            }
            ManageLifecycleNodes::Response { success }
        });
    }
}

/// There is nothing to clear: what is near is taken from each scan, and what the guard remembers
/// of places out of view is what keeps the robot from hitting them.
fn local<T>(node: &mut Node, name: &str) -> Result<Box<dyn FnMut()>>
where
    T: WrappedServiceTypeSupport + 'static,
{
    let mut service = node.offer::<T>(&format!("local_costmap/{name}"))?;
    Ok(Box::new(move || service.answer(|_| cleared())))
}

/// The answer to a request to clear. It is empty until Lyrical, where it has a field `success`.
fn cleared<T: serde::de::DeserializeOwned + Default>() -> T {
    serde_json::from_str(r#"{"success": true}"#).unwrap_or_default()
}
