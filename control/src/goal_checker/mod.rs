//! The goal check: knows the journey, and whether the robot has arrived.

mod final_approach;
mod pivot;
mod stroke;

use final_approach::FinalApproach;
use pivot::Pivot;

use crate::geometry::Point;
use crate::{
    Destination, Ending, Goal, Hindrance, Journey, JourneyId, JourneyResult, Observation, Twist,
};

/// A goal is the same one while it moves, at one time, by no more than this many metres, or this
/// share of the way that is left.
const SAME_GOAL: f64 = 0.5;
const SAME_GOAL_SHARE: f64 = 0.25;
/// A goal whose frame moves is the same for this many metres: a localiser's heading jitters, and
/// far from its origin that swings the goal widely.
const SAME_FRAME: f64 = 2.0;
/// A tolerance below this needs the final approach even without a heading, m.
const TIGHT: f64 = 0.1;
/// A tolerance of about half a turn, or more, switches the heading off, rad.
const ANY_HEADING: f64 = 3.1;

/// How near is near enough.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tolerances {
    pub distance: f64,
    pub heading: f64,
    /// Where the final approach takes over from the strategy, m.
    pub approach: f64,
}

impl Tolerances {
    /// The heading of `destination`, unless it is switched off.
    pub fn heading_of(&self, destination: Destination) -> Option<f64> {
        destination.heading.filter(|_| self.heading < ANY_HEADING)
    }
}

/// What is left to do.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Task {
    Drive(Goal),
    /// Move as the final approach asks.
    Arrive(Twist),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct GoalChecker {
    journey: Option<Journey>,
    last_result: Option<JourneyResult>,
    journeys: u64,
    /// Where the robot was at the last check of this journey.
    position: Option<Point>,
    pivot: Pivot,
    approach: FinalApproach,
    is_arriving: bool,
}

impl GoalChecker {
    pub fn journey(&self) -> Option<Journey> {
        self.journey
    }

    pub fn last_result(&self) -> Option<JourneyResult> {
        self.last_result
    }

    /// Whether the final approach is steering.
    pub fn is_arriving(&self) -> bool {
        self.is_arriving
    }

    /// Whether `goal` is that of the journey under way, sent again or creeping.
    pub fn is_same_goal(&self, goal: Point) -> bool {
        self.is_within(goal, SAME_GOAL)
    }

    /// Whether it is that goal still, if its frame has moved it.
    pub fn is_jitter(&self, goal: Point) -> bool {
        self.is_within(goal, SAME_FRAME)
    }

    fn is_within(&self, goal: Point, distance: f64) -> bool {
        self.journey.is_some_and(|journey| {
            let old = journey.destination.position;
            let to_go = self.position.map_or(0.0, |here| (old - here).norm());
            (goal - old).norm() <= distance.max(SAME_GOAL_SHARE * to_go)
        })
    }

    pub fn begin(&mut self, destination: Destination) -> JourneyId {
        self.end(Ending::Replaced);
        self.journeys += 1;
        let id = JourneyId(self.journeys);
        self.journey = Some(Journey { id, destination });
        id
    }

    pub fn redirect(&mut self, destination: Destination) {
        if let Some(journey) = &mut self.journey {
            journey.destination = destination;
        }
    }

    pub fn end(&mut self, ending: Ending) {
        if let Some(journey) = self.journey.take() {
            self.last_result = Some(JourneyResult { journey, ending });
        }
        self.position = None;
        self.restart_approach();
    }

    /// Forgets what the final approach has tried.
    pub fn restart_approach(&mut self) {
        (self.approach, self.is_arriving) = (FinalApproach::default(), false);
    }

    /// What is left of the way to `destination`, or else how the journey ends. `refusal` is the
    /// guard's answer to the last twist.
    pub fn check(
        &mut self,
        mut destination: Destination,
        mut tolerances: Tolerances,
        seen: &Observation,
        refusal: Option<Hindrance>,
    ) -> Result<Task, Ending> {
        let (position, tolerance) = (destination.position, tolerances.distance);
        let distance = (position - *self.position.insert(seen.position())).norm();
        let drive = Task::Drive(Goal {
            position,
            tolerance,
        });
        destination.heading = tolerances.heading_of(destination);
        if destination.heading.is_none() {
            if tolerance >= TIGHT || tolerances.approach == 0.0 {
                self.is_arriving = false;
                return (distance > tolerance)
                    .then_some(drive)
                    .ok_or(Ending::Reached);
            }
            tolerances.heading = f64::INFINITY;
        }

        self.pivot.update(seen);
        // Braking and turning may carry the robot some way out again.
        let leeway = 2.0 * seen.robot.footprint.radius();
        let reach = match (self.approach.needs_strategy(), self.is_arriving) {
            (true, _) => tolerance,
            (false, false) => tolerance.max(tolerances.approach),
            (false, true) => tolerance.max(tolerances.approach) + leeway,
        };
        let refusal = refusal.filter(|_| self.is_arriving);
        self.is_arriving = distance <= reach;
        if !self.is_arriving {
            self.approach.interrupt();
            return Ok(drive);
        }
        let twist = (self.approach).step(seen, (destination, tolerances), &self.pivot, refusal);
        twist.map(Task::Arrive)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Scene;

    fn at(x: f64) -> Destination {
        Destination::at(Point::new(x, 0.0))
    }

    const TOLERANCES: Tolerances = Tolerances {
        distance: 0.15,
        heading: 0.25,
        approach: 0.15,
    };

    fn check(checker: &mut GoalChecker, destination: Destination) -> Result<Task, Ending> {
        checker.check(destination, TOLERANCES, &Scene::open().observation(), None)
    }

    /// The first thing other than a stop that a robot which stands at the origin is told.
    fn verdict(destination: Destination, tolerances: Tolerances) -> Result<Task, Ending> {
        let (mut checker, scene) = (GoalChecker::default(), Scene::open());
        (0..9)
            .map(|_| checker.check(destination, tolerances, &scene.observation(), None))
            .find(|task| *task != Ok(Task::Arrive(Twist::ZERO)))
            .unwrap()
    }

    #[test]
    fn the_place_comes_first_and_then_the_heading_if_there_is_one() {
        let verdict = |destination| verdict(destination, TOLERANCES);
        assert!(matches!(verdict(at(0.2).facing(1.0)), Ok(Task::Drive(_))));
        let turn = verdict(at(0.05).facing(-1.0));
        assert!(matches!(turn, Ok(Task::Arrive(twist)) if twist.angular < 0.0));
        assert_eq!(verdict(at(0.05).facing(6.2)), Err(Ending::Reached));
        assert_eq!(verdict(at(0.14)), Err(Ending::Reached));
    }

    #[test]
    fn a_tolerance_of_half_a_turn_switches_the_heading_off() {
        let heading = core::f64::consts::PI;
        let tolerances = Tolerances {
            heading,
            ..TOLERANCES
        };
        assert_eq!(
            verdict(at(0.14).facing(3.0), tolerances),
            Err(Ending::Reached)
        );
    }

    #[test]
    fn a_far_goal_may_move_further_than_a_near_one_and_stay_the_same() {
        for (distance, slack) in [(1.0, 0.5), (16.0, 4.0)] {
            let mut checker = GoalChecker::default();
            checker.begin(at(distance));
            check(&mut checker, at(distance)).unwrap();
            assert!(checker.is_same_goal(Point::new(distance, slack - 0.01)));
            assert!(!checker.is_same_goal(Point::new(distance, slack + 0.01)));
        }
    }

    #[test]
    fn each_journey_has_its_own_identity_and_one_result() {
        let mut checker = GoalChecker::default();
        let result = |checker: &GoalChecker| checker.last_result.map(|r| (r.journey.id, r.ending));
        let (first, second) = (checker.begin(at(1.0)), checker.begin(at(5.0)));
        assert_ne!(first, second);
        assert_eq!(result(&checker), Some((first, Ending::Replaced)));
        checker.end(Ending::Reached);
        checker.end(Ending::Cancelled);
        assert_eq!(result(&checker), Some((second, Ending::Reached)));
        assert!(!checker.is_same_goal(at(5.0).position));
    }
}
