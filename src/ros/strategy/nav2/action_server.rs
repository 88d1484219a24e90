//! An action, served from the three services and two topics that it is made of.
//!
//! r2r's own server never forgets a goal, keeps a core busy once one has expired, and answers for
//! an unknown goal from freed memory.

use r2r::action_msgs::msg::{GoalInfo, GoalStatus, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{QosProfile, ServiceRequest, WrappedServiceTypeSupport};
use tracing::warn;

use super::messages::Messages;
use crate::control::missions::{Entry, Feedback, GoalId, Missions};
use crate::ros::strategy::controls::Controls;
use crate::ros::{Node, Publisher, Result, Service, convert, qos};

/// The status topic lists the live goals and this many of the newest.
const LISTED: usize = 20;
/// The most requests that wait for a result. Some clients ask again and again.
const MOST_WAITING: usize = 256;
/// For requests that may come in a burst. Each place in a queue takes memory from the start.
const BURSTS: QosProfile = qos::RELIABLE.keep_last(32);

/// An action server, whatever its types.
pub trait Server {
    /// Takes the goals, the cancels and the requests for results that have arrived.
    fn serve(&mut self, controls: &mut Controls);

    /// Sends the states and the results, if a goal has come or ended.
    fn tell(&mut self, missions: &Missions);

    /// Whether feedback would reach anybody.
    fn has_listeners(&self) -> bool;

    fn send_feedback(&self, feedback: &Feedback, now: f64);
}

pub struct ActionServer<A: Messages> {
    send_goal: Service<A::SendGoal>,
    cancel_goal: Service<CancelGoal::Service>,
    get_result: Service<A::GetResult>,
    feedback: Publisher<A::FeedbackMessage>,
    status: Publisher<GoalStatusArray>,
    waiting: Vec<(GoalId, ServiceRequest<A::GetResult>)>,
    told_revision: u64,
}

impl<A: Messages> ActionServer<A> {
    pub fn new(node: &mut Node) -> Result<Self> {
        // rcl remaps an action's parts one by one. This lets `-r navigate_to_pose:=…` move them all.
        let action = node.resolve(A::ACTION.name());
        let name = |part| format!("{action}/_action/{part}");
        Ok(Self {
            feedback: node.advertise(&name("feedback"), qos::RELIABLE)?,
            status: node.advertise(&name("status"), qos::LATCHED)?,
            get_result: node.offer_with(&name("get_result"), BURSTS)?,
            cancel_goal: node.offer(&name("cancel_goal"))?,
            send_goal: node.offer_with(&name("send_goal"), BURSTS)?,
            waiting: Vec::new(),
            told_revision: 0,
        })
    }

    fn take_goal(mut request: ServiceRequest<A::SendGoal>, controls: &mut Controls) {
        let (id, goal) = A::destructure_goal_request_msg(std::mem::take(&mut request.message));
        let (id, now) = (goal_id(&id), controls.supervisor.now());
        let admitted = controls.missions.admits(controls.supervisor, A::ACTION, id);
        let is_admitted = admitted.inspect_err(|refusal| warn!("{refusal}")).is_ok();
        let response = A::make_goal_response_msg(is_admitted, convert::stamp(now));
        // The robot must not set off for a client that cannot be told so.
        if respond(request, response) && is_admitted {
            (controls.missions).on_goal(controls.supervisor, (A::ACTION, id), A::order(&goal));
        }
    }

    fn cancel(request: &CancelGoal::Request, controls: &mut Controls) -> CancelGoal::Response {
        let GoalInfo { goal_id: id, stamp } = &request.goal_info;
        let id = Some(goal_id(id)).filter(|id| *id != GoalId::default());
        let stamp = Some(convert::seconds(stamp)).filter(|stamp| *stamp != 0.0);
        let covered = controls.missions.ledger(A::ACTION).covered_by(id, stamp);
        for entry in covered.iter().flatten() {
            let stop = (controls.missions).cancel(controls.supervisor, A::ACTION, entry.id);
            controls.stop(stop);
        }
        CancelGoal::Response {
            goals_canceling: covered.iter().flatten().map(goal_info).collect(),
            return_code: covered.map_or_else(|error| error as i8, |_| 0),
        }
    }

    /// Answers with how the goal stands, which is UNKNOWN for one that is not remembered.
    fn send_result(request: ServiceRequest<A::GetResult>, entry: Option<&Entry>) {
        let status = entry.map_or(0, |entry| entry.state() as i8);
        let result = entry
            .and_then(|entry| entry.outcome.as_ref())
            .map(A::result);
        respond(
            request,
            A::make_result_response_msg(status, result.unwrap_or_default()),
        );
    }

    fn send_results(&mut self, missions: &Missions) {
        let ledger = missions.ledger(A::ACTION);
        let is_over = |id| ledger.find(id).is_none_or(|entry| entry.outcome.is_some());
        for (id, request) in self.waiting.extract_if(.., |(id, _)| is_over(*id)) {
            Self::send_result(request, ledger.find(id));
        }
        // The oldest is likely that of the goal's own client, so it keeps its place.
        if self.waiting.len() > MOST_WAITING {
            let (id, request) = self.waiting.remove(MOST_WAITING / 2);
            Self::send_result(request, ledger.find(id));
        }
    }
}

impl<A: Messages> Server for ActionServer<A> {
    fn serve(&mut self, controls: &mut Controls) {
        while let Some(request) = self.send_goal.take() {
            Self::take_goal(request, controls);
        }
        (self.cancel_goal).answer(|request| Self::cancel(request, controls));
        while let Some(request) = self.get_result.take() {
            let id = A::destructure_result_request_msg(request.message.clone());
            self.waiting.push((goal_id(&id), request));
            self.send_results(controls.missions);
        }
    }

    fn tell(&mut self, missions: &Missions) {
        let ledger = missions.ledger(A::ACTION);
        if std::mem::replace(&mut self.told_revision, ledger.revision()) == ledger.revision() {
            return;
        }
        // RViz's panel takes the last of the list for the present goal.
        let older = ledger.entries().len().saturating_sub(LISTED);
        let entries = ledger.entries().enumerate();
        let listed = entries.filter(|(index, entry)| *index >= older || entry.outcome.is_none());
        let status_list = listed.map(|(_, entry)| GoalStatus {
            goal_info: goal_info(entry),
            status: entry.state() as i8,
        });
        let status_list = status_list.collect();
        self.status.publish(&GoalStatusArray { status_list });
        self.send_results(missions);
    }

    fn has_listeners(&self) -> bool {
        self.feedback.has_listeners()
    }

    fn send_feedback(&self, feedback: &Feedback, now: f64) {
        let message = A::make_feedback_msg(uuid(feedback.stage.id), A::feedback(feedback, now));
        self.feedback.publish(&message);
    }
}

/// Whether the response was sent.
fn respond<T>(request: ServiceRequest<T>, response: T::Response) -> bool
where
    T: WrappedServiceTypeSupport + 'static,
{
    let sent = request.respond(response);
    sent.inspect_err(|cause| warn!("cannot answer an action's client: {cause}"))
        .is_ok()
}

fn goal_id(message: &UUID) -> GoalId {
    message.uuid.as_slice().try_into().unwrap_or_default()
}

fn uuid(id: GoalId) -> UUID {
    UUID { uuid: id.into() }
}

fn goal_info(entry: &Entry) -> GoalInfo {
    GoalInfo {
        goal_id: uuid(entry.id),
        stamp: convert::stamp(entry.stamp),
    }
}
