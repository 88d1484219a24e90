//! Places goals in the odometry frame, and keeps them there as their own frames move.

use super::route::Route;
use super::{Fault, Frames, Limits, Link, Refusal, Target};
use crate::Destination;
use crate::geometry::{Point, Pose, position};
use crate::prelude::*;

/// After a jump of odometry, a localiser has this long to put the goal back where it was, s.
const RELOCALISING: f64 = 5.0;
/// It is back within this many metres, and this share of its distance.
const BACK_WITHIN: f64 = 0.5;
const BACK_WITHIN_SHARE: f64 = 0.1;

/// News of the goal.
pub(super) enum Placement {
    Sent(Destination),
    Moved(Destination),
    /// Odometry has jumped, and nothing says where the goal is now.
    Lost,
}

/// A goal that has been sent, but not yet placed.
#[derive(Debug)]
struct Request {
    targets: Vec<Target>,
    /// When its wait for frames began, which is once there is odometry.
    since: Option<f64>,
}

/// The goal under way, if it is not fixed in odometry.
#[derive(Debug)]
struct Followed {
    target: Target,
    /// After a jump of odometry, where the robot saw the goal before, and until when that counts.
    before_jump: Option<(Point, f64)>,
    fault: Option<Fault>,
}

#[derive(Debug, Default)]
pub(super) struct Goals {
    request: Option<Request>,
    followed: Option<Followed>,
    /// What comes after the pose that the robot is heading for.
    ahead: Route,
    refusal: Option<Refusal>,
    taken: u64,
    refused: u64,
}

impl Goals {
    pub fn is_waiting(&self) -> bool {
        self.request.is_some()
    }

    pub fn refusal(&self) -> Option<&Refusal> {
        self.refusal.as_ref()
    }

    pub fn ahead(&self) -> &Route {
        &self.ahead
    }

    pub fn counts(&self) -> (u64, u64) {
        (self.taken, self.refused)
    }

    /// Why the place of the goal under way is not known at present.
    pub fn fault(&self) -> Option<&Fault> {
        self.followed.as_ref()?.fault.as_ref()
    }

    pub fn request(&mut self, targets: Vec<Target>) {
        let since = None;
        self.request = Some(Request { targets, since });
    }

    pub fn refuse(&mut self, refusal: Refusal) {
        (self.refusal, self.refused) = (Some(refusal), self.refused + 1);
    }

    pub fn withdraw(&mut self) {
        self.request = None;
    }

    pub fn cancel(&mut self) {
        (self.request, self.refusal) = (None, None);
    }

    pub fn forget_journey(&mut self) {
        (self.followed, self.ahead) = (None, Route::default());
    }

    /// Keeps each wait as long as it was before the clock jumped.
    pub fn shift(&mut self, jump: f64) {
        if let Some(request) = &mut self.request {
            request.since = None;
        }
        if let Some((_, until)) = self.followed.as_mut().and_then(|f| f.before_jump.as_mut()) {
            *until += jump;
        }
    }

    /// Notes a jump of odometry, and says whether anything else knows where the goal is.
    pub fn survives_jump(&mut self, goal_in_robot: Point, now: f64) -> bool {
        let followed = self.followed.as_mut();
        let Some(followed) = followed.filter(|_| !self.ahead.rests_on_odometry()) else {
            return false;
        };
        let (_, until) = followed.before_jump.get_or_insert((goal_in_robot, 0.0));
        *until = now + RELOCALISING;
        followed.fault = Some(Fault::NotRelocalised(followed.target.frame.clone()));
        true
    }

    /// News of the goal. `aim` is where the navigator is driving, unless it has got there.
    pub fn place(
        &mut self,
        frames: &dyn Frames,
        (pose, aim): (&Pose, Option<Point>),
        now: f64,
        limits: &Limits,
    ) -> Option<Placement> {
        let is_passed = |place: Point| (place - position(pose)).norm() <= limits.pass_distance;
        let is_new = self.take_request(frames, pose, now, limits);
        let is_due = is_new || self.fault().is_none() && aim.is_none_or(is_passed);
        let mut next = None;
        while is_due && next.is_none_or(|next: Destination| is_passed(next.position)) {
            match self.head_for_next(frames, pose) {
                Some(destination) => next = Some(destination),
                None => break,
            }
        }
        match next {
            Some(destination) => Some(Placement::Sent(destination)),
            None => self.follow(frames, pose, now, limits),
        }
    }

    fn follow(
        &mut self,
        frames: &dyn Frames,
        pose: &Pose,
        now: f64,
        limits: &Limits,
    ) -> Option<Placement> {
        let followed = self.followed.as_mut()?;
        match frames.link(&followed.target.frame) {
            // TF comes branch by branch, so this may show only now. The goal stays where it is.
            Some(Link::OnRobot(_)) => self.followed.take()?.before_jump.map(|_| Placement::Lost),
            link => followed.place(link, frames.odom(), pose, now, limits),
        }
    }

    /// Makes the request the route, if its frames are known. It is refused if they stay unknown.
    fn take_request(
        &mut self,
        frames: &dyn Frames,
        pose: &Pose,
        now: f64,
        limits: &Limits,
    ) -> bool {
        let Some(mut request) = self.request.take() else {
            return false;
        };
        match Route::new(&request.targets, frames, pose) {
            Ok(route) => {
                (self.ahead, self.refusal, self.taken) = (route, None, self.taken + 1);
                return true;
            }
            Err(_) if now < *request.since.get_or_insert(now) + limits.goal_frame => {
                self.request = Some(request);
            }
            Err(refusal) => self.refuse(refusal),
        }
        false
    }

    fn head_for_next(&mut self, frames: &dyn Frames, pose: &Pose) -> Option<Destination> {
        let via = self.ahead.pop()?;
        let earlier = self.followed.take();
        let Some(target) = via.target else {
            return Some(via.destination);
        };
        // A goal that is sent again is no word from the localiser.
        let earlier = earlier.filter(|earlier| earlier.target.frame == target.frame);
        let (before_jump, fault) = earlier.map_or((None, None), |e| (e.before_jump, e.fault));
        let destination = target.locate(frames, pose).unwrap_or(via.destination);
        self.followed = Some(Followed {
            target,
            before_jump,
            fault,
        });
        Some(destination)
    }
}

impl Followed {
    fn place(
        &mut self,
        link: Option<Link>,
        odom: &str,
        pose: &Pose,
        now: f64,
        limits: &Limits,
    ) -> Option<Placement> {
        let (link, is_live) = match link {
            Some(link @ Link::Static(_)) => (link, false),
            Some(link @ Link::Live(_, overdue)) if overdue <= limits.transform => (link, true),
            _ => {
                let (frame, odom) = (self.target.frame.clone(), odom.into());
                self.fault = Some(Fault::TransformSilent { frame, odom });
                return None;
            }
        };
        let destination = self.target.placed_by(link, pose);
        // The robot has not moved with the jump, so the goal must come back to where it was. Until
        // it does, the transform is from before, and leads as far astray as odometry jumped.
        if let Some((before, until)) = self.before_jump {
            let error = (pose.inverse_transform_point(&destination.position) - before).norm();
            let is_back = error <= BACK_WITHIN + BACK_WITHIN_SHARE * before.coords.norm();
            if !is_back && now < until {
                return None;
            } else if !is_back && !is_live {
                return Some(Placement::Lost);
            }
        }
        (self.before_jump, self.fault) = (None, None);
        Some(Placement::Moved(destination))
    }
}
