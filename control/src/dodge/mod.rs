//! The dodge: changes the twist as little as it must to stay clear of what moves.
//!
//! It plays the strategy's wish forward against the tracks. Only if that comes too close does it
//! try other manoeuvres, which swerve, wait, hurry or reverse, and takes the one that costs least.

mod forecast;
mod rollout;
mod room;
#[cfg(test)]
mod tests;

use forecast::Forecast;
use rollout::{Manoeuvre, Rollout, State};
use room::Room;

use crate::geometry::{Point, Pose, Vector, direction, unit};
use crate::{Goal, Observation, Twist};

/// The strategy's wish stands while its risk is below this, s.
const HARMLESS: f64 = 0.05;
/// The wish is played for this long before the robot is taken to head for its target, s.
const WISH_TIME: f64 = 0.3;
/// The wish, and the manoeuvre under way, win unless another saves this much, s.
const LOYALTY: f64 = 0.1;
/// While a dodge is under way, scans that come within this time share the manoeuvres between them, s.
const SEARCH_PERIOD: f64 = 0.11;
/// The dodge is wedged once the guard has left it less than this share of its motion for the first
/// of these times. It then lets the recovery work free for the second, s.
const WEDGED_SHARE: f64 = 0.25;
const WEDGED_TIMES: [f64; 2] = [1.0, 2.0];
/// The manoeuvres: turns to either side of the way to the target, shares of the top speed, and
/// shares of the horizon.
const TURNS: [f64; 8] = [0.0, 0.25, 0.5, 0.8, 1.15, 1.57, 2.1, 2.8];
const SPEEDS: [f64; 2] = [1.0, 0.5];
const DURATIONS: [f64; 3] = [0.25, 0.5, 1.0];
/// Facing within this angle of where it does, the robot may also stand or reverse.
const BACKING_TURNS: [f64; 5] = [0.0, 0.6, -0.6, 1.3, -1.3];
const BACKING_SPEEDS: [f64; 2] = [0.0, -1.0];
/// The best manoeuvre is then tried with each of these: a turn, a share of the top speed that is
/// added, and a factor on its duration.
const REFINEMENTS: [[f64; 3]; 8] = [
    [0.3, 0.0, 1.0],
    [-0.3, 0.0, 1.0],
    [0.0, 0.25, 1.0],
    [0.0, -0.25, 1.0],
    [0.0, 0.0, 1.4],
    [0.0, 0.0, 0.7],
    [0.12, 0.0, 1.0],
    [-0.12, 0.0, 1.0],
];

#[derive(Debug, Clone, Default)]
pub(crate) struct Dodge {
    room: Room,
    forecast: Forecast,
    /// Counts the searches, so that the manoeuvres can take turns.
    searches: usize,
    /// The manoeuvre under way, with its heading in the odometry frame.
    manoeuvre: Option<Manoeuvre>,
    /// The command that the last step would have led to, had the guard let it.
    expected: Twist,
    wedged_time: f64,
}

impl Dodge {
    pub fn is_dodging(&self) -> bool {
        self.manoeuvre.is_some()
    }

    pub fn abandon(&mut self) {
        self.manoeuvre = None;
    }

    /// `wanted`, or a twist that keeps clearer of what moves. `aim` is a place on the strategy's way.
    pub fn step(
        &mut self,
        seen: &Observation,
        wanted: Twist,
        goal: Goal,
        aim: impl FnOnce(f64) -> Option<Point>,
    ) -> Twist {
        let under_way = self.manoeuvre.take();
        let (robot, horizon) = (seen.robot, seen.dodge.horizon);
        let reach = robot.max_speed * horizon;
        self.forecast.update(seen);
        let is_wedged = self.note_wedging(seen, under_way.is_some());
        if is_wedged || self.forecast.is_empty() || robot.max_speed == 0.0 {
            return wanted;
        }
        self.room.update(seen, reach);
        let (target, tolerance) = self.target(seen, wanted, goal, aim(reach), reach);
        let rollout = Rollout {
            seen,
            forecast: &self.forecast,
            room: &self.room,
            target,
            tolerance,
            start: State::after_delay(seen),
        };

        let onward = Manoeuvre {
            heading: unit(target.coords),
            speed: robot.max_speed,
            duration: 0.0,
        };
        let wish = rollout.cost(Some((wanted, WISH_TIME)), &onward, f64::INFINITY);
        if wish.risk < HARMLESS && under_way.is_none_or(|last| last.duration < seen.period) {
            return wanted;
        }
        let (mut best, mut least) = (None, wish.risk + wish.time_to_target - LOYALTY);
        let resumed = under_way.map(|last| Manoeuvre {
            heading: seen.odom_from_robot.inverse_transform_vector(&last.heading),
            ..last
        });
        let resumed = resumed
            .filter(|last| last.duration > 0.0)
            .map(|last| (last, LOYALTY));
        let shares = resumed.map_or(1, |_| ((SEARCH_PERIOD / seen.period) as usize).clamp(1, 5));
        self.searches = self.searches.wrapping_add(1);
        let others = manoeuvres(onward, horizon).skip(self.searches % shares);
        let others = others.step_by(shares).map(|manoeuvre| (manoeuvre, 0.0));
        let mut consider = |manoeuvre: Manoeuvre, bonus: f64| {
            let cost = rollout.cost(None, &manoeuvre, least + bonus);
            let total = cost.risk + cost.time_to_target - bonus;
            if total < least {
                (best, least) = (Some(manoeuvre), total);
            }
            best
        };
        let all = resumed.into_iter().chain(others);
        let mut winner = all.fold(None, |_, (manoeuvre, bonus)| consider(manoeuvre, bonus));
        for [turn, speed, duration] in REFINEMENTS {
            let Some(around) = winner else { break };
            let speed = around.speed + speed * robot.max_speed;
            let neighbour = Manoeuvre {
                heading: Pose::rotation(turn) * around.heading,
                speed: speed.clamp(-robot.max_speed, robot.max_speed),
                duration: around.duration * duration,
            };
            winner = consider(neighbour, 0.0);
        }
        self.manoeuvre = best.map(|best| Manoeuvre {
            heading: seen.odom_from_robot * best.heading,
            duration: best.duration - seen.period,
            ..best
        });
        let twist = best.map_or(wanted, |best| robot.clamped(rollout.first_twist(&best)));
        self.expected = robot.accelerate(seen.last_command, twist, seen.period);
        twist
    }

    /// Takes in what the guard made of the last step, and says whether to stand aside.
    fn note_wedging(&mut self, seen: &Observation, was_dodging: bool) -> bool {
        let [patience, pause] = WEDGED_TIMES;
        let radius = seen.robot.footprint.radius();
        let [expected, allowed] =
            [self.expected, seen.last_command].map(|it| it.skin_speed(radius));
        if self.wedged_time > patience || was_dodging && allowed < WEDGED_SHARE * expected {
            self.wedged_time += seen.period;
        } else {
            self.wedged_time = (self.wedged_time - seen.period).max(0.0);
        }
        if self.wedged_time > patience + pause {
            self.wedged_time = 0.0;
        }
        self.wedged_time > patience
    }

    /// Where the strategy is going, in the robot's frame, and how near that ends the journey.
    fn target(
        &self,
        seen: &Observation,
        wanted: Twist,
        goal: Goal,
        aim: Option<Point>,
        reach: f64,
    ) -> (Point, f64) {
        let to_goal = seen.in_robot(goal.position);
        let is_open = |place: &Point| {
            self.room.range_toward(place.coords) >= place.coords.norm().min(reach) - goal.tolerance
        };
        if is_open(&to_goal) {
            return (to_goal, goal.tolerance);
        }
        let along_wish = || wanted.displacement(2.0 * WISH_TIME) * Vector::x();
        let way = aim.map_or_else(along_wish, |aim| unit(seen.in_robot(aim).coords));
        ((way * 1.2 * reach).into(), 0.0)
    }
}

fn manoeuvres(onward: Manoeuvre, horizon: f64) -> impl Iterator<Item = Manoeuvre> {
    let turns = TURNS.into_iter().flat_map(|turn| [turn, -turn]).skip(1);
    let forward = turns.flat_map(move |turn| {
        let heading = Pose::rotation(turn) * onward.heading;
        SPEEDS.map(|share| (heading, share))
    });
    let backward = BACKING_TURNS
        .into_iter()
        .flat_map(|turn| BACKING_SPEEDS.map(|share| (direction(turn), share)));
    forward.chain(backward).flat_map(move |(heading, share)| {
        DURATIONS.map(|part| Manoeuvre {
            heading,
            speed: share * onward.speed,
            duration: part * horizon,
        })
    })
}
