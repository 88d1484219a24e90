//! The services of a managed node, behind `ros2 lifecycle`.

use r2r::lifecycle_msgs::msg as wire;
use r2r::lifecycle_msgs::srv::{
    ChangeState, GetAvailableStates, GetAvailableTransitions, GetState,
};
use tracing::{info, warn};

use super::controls::Controls;
use crate::control::lifecycle::{State, Transition};
use crate::ros::{Node, Publisher, Result, Service, qos};

pub struct Lifecycle {
    pub machine: Machine,
    get_state: Service<GetState::Service>,
    change_state: Service<ChangeState::Service>,
    get_states: Service<GetAvailableStates::Service>,
    get_transitions: Service<GetAvailableTransitions::Service>,
}

/// The node's state, and the topic that tells of its changes.
pub struct Machine {
    pub state: State,
    events: Publisher<wire::TransitionEvent>,
}

impl Lifecycle {
    pub fn new(node: &mut Node, is_active: bool) -> Result<Self> {
        let state = if is_active {
            State::Active
        } else {
            State::Unconfigured
        };
        let events = node.advertise("~/transition_event", qos::RELIABLE)?;
        Ok(Self {
            machine: Machine { state, events },
            get_state: node.offer("~/get_state")?,
            change_state: node.offer("~/change_state")?,
            get_states: node.offer("~/get_available_states")?,
            get_transitions: node.offer("~/get_available_transitions")?,
        })
    }

    pub fn serve(&mut self, controls: &mut Controls) {
        let machine = &mut self.machine;
        self.change_state.answer(|request| {
            let (wire::Transition { id, label }, state) = (&request.transition, machine.state);
            let found = state.transition(*id, label);
            match found {
                Some(transition) => machine.take(transition, controls),
                None => warn!(
                    "refused the transition {id} `{label}`: the node is {}; `ros2 lifecycle list` gives its ways out",
                    state.label()
                ),
            }
            let success = found.is_some();
            ChangeState::Response { success }
        });
        self.get_state.answer(|_| state_response(machine.state));
        self.get_states.answer(|_| GetAvailableStates::Response {
            available_states: State::ALL.map(state_message).into(),
        });
        (self.get_transitions).answer(|_| GetAvailableTransitions::Response {
            available_transitions: machine.state.transitions().map(description).collect(),
        });
    }
}

impl Machine {
    pub fn take(&mut self, transition: Transition, controls: &mut Controls) {
        self.state = transition.to;
        controls.set_active(self.state == State::Active);
        info!("the node is now {}", self.state.label());
        let described = description(transition);
        self.events.publish(&wire::TransitionEvent {
            transition: described.transition,
            start_state: described.start_state,
            goal_state: described.goal_state,
            ..Default::default()
        });
    }
}

pub fn state_response(state: State) -> GetState::Response {
    let current_state = state_message(state);
    GetState::Response { current_state }
}

fn state_message(state: State) -> wire::State {
    let (id, label) = (state as u8, state.label().into());
    wire::State { id, label }
}

fn description(transition: Transition) -> wire::TransitionDescription {
    let (id, label) = (transition.id, transition.label.into());
    wire::TransitionDescription {
        transition: wire::Transition { id, label },
        start_state: state_message(transition.from),
        goal_state: state_message(transition.to),
    }
}
