//! Fuzzy fusion: the goal, avoidance and wall following all have a say, in shifting proportion.
//!
//! After Carbonera's thesis (UTFPR, 2021), with the inference of Mamdani and Assilian, "An
//! Experiment in Linguistic Synthesis with a Fuzzy Logic Controller" (1975).

mod activation;
mod mamdani;
mod rules;
mod systems;

use activation::Activation;
use systems::Systems;

use super::sectors::{FRONT_LEFT, FRONT_RIGHT, LEFT, RIGHT, Scaled, Sectors};
use crate::geometry::{Side, Vector, bearing, unit};
use crate::kinematics::Wheels;
use crate::parameters::Parameters;
use crate::prelude::*;
use crate::steering::{arcing_speed, speed_toward, turn_rate_toward};
use crate::{
    Activity, Decision, EscapeSettings, Figure, Goal, Mark, Observation, Robot, Strategy, Twist,
    parameters,
};

parameters! {
    struct Settings {
        /// Weight of avoidance against the goal.
        avoidance_gain: f64 = 1.6, "", 0.0..=100.0;
        /// Time without progress for wall following to go from no say to all of it.
        ramp_time: f64 = 3.0, "s", 0.1..=100.0;
        /// Turn on the spot when the fused vector points backward. The rule table alone drives
        /// forward then, into the wall that caused it.
        turn_when_pushed_back: bool = true;
        /// Give wall following no say while there is no wall to follow. It asks for nothing then,
        /// and would silence the goal.
        goal_when_no_wall: bool = true;
        /// The membership functions.
        sets: Systems = Systems::default();
        /// The fit to robots other than the TM4C.
        scaled: Scaled = Scaled::default();
        /// The way out when fusion fails.
        escape: EscapeSettings = EscapeSettings::default();
    }
}

/// A wall vector shorter than this has lost the wall, and turns this much toward where it was.
const LOST_WALL: f64 = 0.05;
const SEEK_WALL: f64 = 0.3;
/// The way is shut when the room ahead allows less than this share of the top speed.
const SHUT_SHARE: f64 = 0.03;
/// An effort of 0 asks for this share of the slowest wheel speed: just inside the dead zone.
const IDLE_SHARE: f64 = 0.7;

/// The fuzzy-fusion strategy.
#[derive(Debug, Default)]
pub struct Fuzzy {
    settings: Settings,
    sectors: Sectors,
    run: Run,
}

/// What belongs to one goal.
#[derive(Debug, Default)]
struct Run {
    activation: Activation,
    wall_side: Option<Side>,
    turning: Option<Side>,
    to_goal: Vector,
    avoidance: Vector,
    along_wall: Vector,
    fused: Vector,
}

impl Fuzzy {
    fn along_wall(&mut self) -> Vector {
        let run = &mut self.run;
        if run.activation.level() == 0.0 {
            run.wall_side = None;
            return Vector::zeros();
        }
        let advice = self.settings.sets.follow_wall(&self.sectors.ranges);
        let pull = advice.side_pull + 2.5 * advice.diagonal_pull;
        run.wall_side = run
            .wall_side
            .or((pull.abs() > 1e-4).then(|| Side::of(pull)));
        let mut vector = Vector::new(3.0 * advice.ahead, pull + 2.0 * advice.turn) + run.avoidance;
        if let Some(side) = run.wall_side.filter(|_| vector.norm() < LOST_WALL) {
            vector.y = SEEK_WALL * side.sign();
        }
        within_unit_square(vector)
    }

    /// The way to turn on the spot, while the fused vector points backward or the way is shut.
    fn turning(&mut self, is_shut: bool) -> Option<Side> {
        let (run, ranges) = (&mut self.run, &self.sectors.ranges);
        let room = ranges[LEFT] + ranges[FRONT_LEFT] - ranges[FRONT_RIGHT] - ranges[RIGHT];
        let side = run
            .turning
            .or(run.wall_side.map(Side::opposite))
            .unwrap_or(Side::of(run.fused.y + 0.1 * room));
        run.turning = (self.settings.turn_when_pushed_back
            && (is_shut || run.fused.x < -LOST_WALL))
            .then_some(side);
        run.turning
    }
}

fn within_unit_square(vector: Vector) -> Vector {
    vector / vector.amax().max(1.0)
}

/// What the base does with the follower's efforts, stalled wheels included.
fn drive_wheels([left, right]: [f64; 2], robot: &Robot) -> Twist {
    let drive = robot.drive();
    let fastest = drive
        .max_wheel_speed
        .min(robot.max_speed / drive.wheel_radius);
    let idle = IDLE_SHARE * drive.min_wheel_speed;
    let speed = |effort: f64| idle + effort * (fastest - idle);
    drive.twist(Wheels {
        left: speed(left),
        right: speed(right),
    })
}

impl Strategy for Fuzzy {
    fn name(&self) -> &'static str {
        "fuzzy"
    }

    fn restart(&mut self) {
        self.run = Run::default();
    }

    fn step(&mut self, seen: &Observation, goal: Goal) -> Decision {
        let to_goal = seen.in_robot(goal.position).coords;
        self.sectors
            .update(&self.settings.scaled, seen, to_goal.norm());
        self.run.activation.update(
            seen.position(),
            goal.position,
            seen.period,
            self.settings.ramp_time,
        );
        let (avoidance, advised_speed) = self.settings.sets.avoid(&self.sectors.ranges);
        let scaled = self.settings.scaled.enabled;
        // A short vector turns too weakly to hit a near goal, and scaling slows for the goal anyway.
        self.run.to_goal = if scaled {
            unit(to_goal)
        } else {
            to_goal.cap_magnitude(1.0)
        };
        self.run.avoidance = avoidance;
        self.run.along_wall = self.along_wall();
        let seeking = self.run.to_goal + self.settings.avoidance_gain * avoidance;
        let has_say = !self.settings.goal_when_no_wall || self.run.along_wall.norm() >= LOST_WALL;
        let level = if has_say {
            self.run.activation.level()
        } else {
            0.0
        };
        self.run.fused = within_unit_square(seeking.lerp(&self.run.along_wall, level));

        let robot = seen.robot;
        let top_speed = if scaled {
            speed_toward(seen, 0.0, to_goal.norm())
        } else {
            robot.max_speed
        };
        if let Some(side) = self.turning(top_speed < SHUT_SHARE * robot.max_speed) {
            return Decision::Drive(Twist::new(0.0, side.sign() * robot.max_turn_rate.min(2.5)));
        }
        // A base that slides would circle a near goal.
        let top_speed = if scaled && robot.skid_pivot != 0.0 {
            top_speed.min(arcing_speed(seen, bearing(to_goal), to_goal.norm()))
        } else {
            top_speed
        };
        let efforts = self
            .settings
            .sets
            .follow_vector(self.run.fused, advised_speed);
        let Twist { linear, angular } = drive_wheels(efforts, robot);
        let top_turn_rate = if scaled {
            turn_rate_toward(seen, bearing(self.run.fused)).abs()
        } else {
            robot.max_turn_rate
        };
        let angular = angular.abs().min(top_turn_rate).copysign(angular);
        Decision::Drive(robot.clamped(Twist::new(linear.min(top_speed), angular)))
    }

    fn escape(&self) -> Option<&EscapeSettings> {
        Some(&self.settings.escape)
    }

    fn mode(&self) -> &'static str {
        match self.activity() {
            Activity::GoToGoal => "go_to_goal",
            Activity::FollowBoundary => "follow_wall",
            _ => "blend",
        }
    }

    fn activity(&self) -> Activity {
        match self.run.activation.level() {
            0.0 => Activity::GoToGoal,
            1.0 => Activity::FollowBoundary,
            _ => Activity::Blend,
        }
    }

    fn explain(&self) -> Vec<Mark> {
        let run = &self.run;
        let arrow = |name, vector: Vector| Mark::new(name, Figure::Arrow(vector / 2.0));
        let caption = format!("wall {:.0} %", 100.0 * run.activation.level());
        vec![
            arrow("to_goal", run.to_goal),
            arrow("avoidance", run.avoidance),
            arrow("along_wall", run.along_wall),
            arrow("fused", run.fused),
            Mark::new("activation", Figure::Text(caption)),
            self.sectors.explain(),
        ]
    }

    fn parameters(&self) -> &dyn Parameters {
        &self.settings
    }

    fn parameters_mut(&mut self) -> &mut dyn Parameters {
        &mut self.settings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point;
    use crate::testing::Scene;

    fn command_facing_a_wall(turn_when_pushed_back: bool) -> Twist {
        let settings = Settings {
            turn_when_pushed_back,
            ..Settings::default()
        };
        let goal = Goal {
            position: Point::new(5.0, 0.0),
            tolerance: 0.15,
        };
        let scene = Scene::facing_wall(0.35, 720);
        match (Fuzzy {
            settings,
            ..Fuzzy::default()
        })
        .step(&scene.observation(), goal)
        {
            Decision::Drive(twist) => twist,
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn meeting_a_wall_squarely_turns_where_the_rule_table_would_drive_on() {
        assert!(command_facing_a_wall(false).linear > 0.05);
        let mended = command_facing_a_wall(true);
        assert!(mended.linear == 0.0 && mended.angular.abs() > 1.0);
    }

    #[test]
    fn efforts_become_the_golden_wheel_speeds_on_the_tm4c() {
        let robot = Robot {
            wheel_radius: 0.034,
            min_wheel_speed: core::f64::consts::TAU,
            max_wheel_speed: 17.4358,
            max_speed: 0.6,
            ..Robot::default()
        };
        for (efforts, left, right) in [
            ([0.0, 0.0], 4.3982, 4.3982),
            ([-0.3158, 0.9133], 0.2812, 16.3055),
        ] {
            let wheels = robot.drive().wheels(drive_wheels(efforts, &robot));
            assert!((wheels.left - left).abs() < 1e-3 && (wheels.right - right).abs() < 1e-3);
        }
    }
}
