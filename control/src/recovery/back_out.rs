//! Makes room when the body is what is in the way.
//!
//! Most strategies steer a point. When a corner of the body stops them, they would repeat the
//! refused command for ever.

use super::trail::Trail;
use crate::geometry::single::{lesser, narrow, nearest, sqrt, within};
use crate::geometry::{Point, Side, bearing};
use crate::guard::Guard;
use crate::steering::turn_rate_toward;
use crate::{Observation, Twist};

/// The strategy gets control back after this long, whatever has happened, s.
const TIME_LIMIT: f64 = 5.0;
/// How far to step, in body radii.
const STEP_RADII: f64 = 0.5;
/// After backing off, the robot turns this far, so as not to step into the same trap, rad.
const LEAST_TURN: f64 = 0.3;
/// With less than this share of a step behind it, backing would only creep.
const LEAST_BACKING: f64 = 0.1;
/// A base that slides needs more room to turn, so it backs or creeps by this share of a step.
const STROKE: f64 = 0.8;
/// A wedged robot makes do with this share of the guard's margin.
const WEDGED_MARGIN: f64 = 0.75;
/// After this many sidesteps without room to turn, the robot makes for the last place that had it.
const TRIES: u32 = 2;
/// Such a place has this much more room than a turn needs, m, and is within this many body radii.
const SPARE_ROOM: f64 = 0.03;
const RETREAT_RADII: f64 = 5.0;
/// On the way there, the robot turns on the spot if it is further off course than this, rad.
const OFF_COURSE: f64 = 0.3;
/// A turn on the spot that has been reversed this often is getting nowhere.
const REVERSALS: u32 = 3;

#[derive(Debug, Clone, Default)]
pub(crate) struct BackOut {
    trail: Trail,
    sidestep: Option<Sidestep>,
    /// The last place with room to turn, in the odometry frame, and the sidesteps since.
    refuge: Option<Point>,
    tries: u32,
    dither: Dither,
}

/// Step if there is room, otherwise turn, otherwise back off to make room for turning.
#[derive(Debug, Clone, Copy)]
struct Sidestep {
    turn: Side,
    elapsed: f64,
    /// How far to step, and how far it has.
    step: f64,
    advanced: f64,
    turn_owed: f64,
    /// +1 to step forward; −1 when backing out, or too wedged to turn.
    gear: f64,
    /// Whether the robot could neither step, turn nor back off within the full margin.
    is_wedged: bool,
    may_retreat: bool,
    /// A move that makes room, and how much further it is to go.
    stroke: (Twist, f64),
}

/// A base that slides as it turns on the spot sees its way from another place at each heading, and
/// its strategy may turn to and fro for ever.
#[derive(Debug, Clone, Copy, Default)]
struct Dither {
    place: Point,
    turn: Option<Side>,
    reversals: u32,
}

impl Dither {
    /// Takes in one step, and says whether the turn has been reversed too often in one place.
    fn update(&mut self, seen: &Observation, wanted: Twist) -> bool {
        let has_left = (seen.position() - self.place).norm() > seen.robot.footprint.radius();
        if has_left || self.reversals >= REVERSALS {
            *self = Self {
                place: seen.position(),
                ..Self::default()
            };
        }
        if is_spin(seen, wanted) {
            let turn = Side::of(wanted.angular);
            self.reversals += u32::from(self.turn.replace(turn) == Some(turn.opposite()));
        }
        self.reversals >= REVERSALS
    }
}

impl BackOut {
    pub fn is_sidestepping(&self) -> bool {
        self.sidestep.is_some()
    }

    /// The share of its margin that the guard is asked to keep. A robot that `is_leaving` a
    /// doorway counts as wedged.
    pub fn margin_share(&self, is_leaving: bool) -> f64 {
        let is_wedged = self.sidestep.is_some_and(|sidestep| sidestep.is_wedged);
        if is_wedged || is_leaving {
            WEDGED_MARGIN
        } else {
            1.0
        }
    }

    pub fn abandon(&mut self) {
        self.sidestep = None;
    }

    /// `wanted`, or another twist while a sidestep lasts. One begins when the robot `is_blocked`.
    pub fn step(
        &mut self,
        guard: &Guard,
        seen: &Observation,
        wanted: Twist,
        is_blocked: bool,
    ) -> Twist {
        if seen.velocity.linear > 0.0 || wanted.linear > 0.0 {
            self.trail.extend(seen);
        }
        let is_dithering = guard.may_slide() && self.dither.update(seen, wanted);
        if self.sidestep.is_none() && (is_blocked || is_dithering) {
            self.sidestep = Sidestep::begin(seen, wanted);
            self.tries += 1;
        }
        let radius = seen.robot.footprint.radius();
        let [room] = room_at(seen, [0.0]);
        if room >= radius + seen.margin + SPARE_ROOM {
            if self.tries > TRIES {
                self.abandon();
            }
            (self.refuge, self.tries) = (Some(seen.position()), 0);
        }
        self.sidestep.take_if(|sidestep| {
            sidestep.elapsed += seen.period;
            sidestep.advanced >= sidestep.step
                || sidestep.elapsed > TIME_LIMIT
                || wanted == Twist::ZERO
        });
        let Some(sidestep) = &mut self.sidestep else {
            return wanted;
        };
        let refuge = self.refuge.map(|place| seen.in_robot(place));
        let retreating = refuge
            .filter(|place| self.tries > TRIES && place.coords.norm() < RETREAT_RADII * radius)
            .filter(|_| sidestep.may_retreat)
            .and_then(|place| retreat(guard, seen, place));
        // Taking turns, the retreat and the sidestep would each undo the other's move.
        sidestep.may_retreat &= retreating.is_some() || guard.last_command() != Twist::ZERO;
        match retreating {
            Some(twist) => twist,
            None if sidestep.may_retreat && self.tries > TRIES => Twist::ZERO,
            None => sidestep.next(guard, seen, &mut self.trail),
        }
    }
}

impl Sidestep {
    fn begin(seen: &Observation, wanted: Twist) -> Option<Self> {
        let full_step = first_gear(seen, wanted) * STEP_RADII * seen.robot.footprint.radius();
        let to_turn = is_spin(seen, wanted).then(|| place_to_turn(seen, full_step.abs()));
        let step = to_turn.flatten().unwrap_or(full_step);
        Some(Self {
            turn: way_out(seen, wanted)?,
            elapsed: 0.0,
            step: step.abs(),
            advanced: 0.0,
            turn_owed: 0.0,
            gear: step.signum(),
            is_wedged: false,
            may_retreat: true,
            stroke: (Twist::ZERO, 0.0),
        })
    }

    fn next(&mut self, guard: &Guard, seen: &Observation, trail: &mut Trail) -> Twist {
        let (robot, step) = (seen.robot, self.step);
        // A move that was given up at the first centimetre of room would be undone by the next.
        let (stroke, left) = &mut self.stroke;
        if *left > 0.0
            && let Some(allowed) = guard.feasible(seen, *stroke)
        {
            *left -= allowed.linear.abs() * seen.period;
            return *stroke;
        }
        *left = 0.0;
        let stroke_length = if guard.may_slide() {
            STROKE * step
        } else {
            0.0
        };
        let stepping = Twist::new(self.gear * robot.max_speed.min(3.0 * step), 0.0);
        if self.turn_owed <= 0.0
            && guard.is_clear(seen, Twist::new(self.gear * (step - self.advanced), 0.0))
            && let Ok(allowed) = guard.fastest(seen, stepping)
        {
            self.advanced += (self.gear * allowed.linear).max(0.0) * seen.period;
            return stepping;
        }
        let turning = Twist::new(0.0, self.turn.sign() * robot.max_turn_rate.min(2.0));
        if let Some(allowed) = guard.feasible(seen, turning) {
            self.turn_owed -= allowed.angular.abs() * seen.period;
            return turning;
        }
        if guard.is_clear(seen, Twist::new(-LEAST_BACKING * step, 0.0)) {
            let along_trail = trail.retrace(seen);
            let mut ways = [along_trail, Twist::new(along_trail.linear, 0.0)].into_iter();
            if let Some(backing) = ways.find(|way| guard.feasible(seen, *way).is_some()) {
                (self.turn_owed, self.stroke) = (LEAST_TURN, (backing, stroke_length));
                return backing;
            }
        }
        // It may be the tail that has no room to swing.
        let creeping = Twist::new(robot.max_speed.min(step), 0.0);
        if guard.feasible(seen, creeping).is_some() {
            self.advanced += creeping.linear * seen.period;
            self.stroke = (creeping, stroke_length);
            return creeping;
        }
        if guard.last_command() == Twist::ZERO {
            self.turn_owed = 0.0;
            // First with less margin, and then the other way round.
            if core::mem::replace(&mut self.is_wedged, true) {
                (self.turn, self.gear) = (self.turn.opposite(), -self.gear);
            }
        }
        Twist::ZERO
    }
}

/// A twist that the guard allows toward `place`, forward or in reverse, whichever needs less turning.
fn retreat(guard: &Guard, seen: &Observation, place: Point) -> Option<Twist> {
    let gear = place.x.signum();
    let error = bearing(place.coords * gear);
    let turning = Twist::new(0.0, turn_rate_toward(seen, error));
    let driving = Twist::new(gear * seen.robot.footprint.radius(), 0.0);
    let steering = Twist::new(driving.linear, error);
    let choices = if error.abs() > OFF_COURSE {
        [turning, steering, driving]
    } else {
        [steering, driving, turning]
    };
    let mut choices = choices
        .into_iter()
        .map(|twist| seen.robot.within_limits(twist));
    choices.find(|twist| guard.feasible(seen, *twist).is_some())
}

/// The way the strategy is turning, or else away from the nearest obstacle. With nothing near,
/// the refusal was for lack of sight, and no manoeuvre helps.
fn way_out(seen: &Observation, wanted: Twist) -> Option<Side> {
    let body = &seen.robot.footprint;
    let lead = Point::new(STEP_RADII * body.radius(), 0.0);
    let nearest = nearest(within(seen.obstacles, 3.0 * body.radius()), lead)?;
    Some(if is_spin(seen, wanted) {
        Side::of(wanted.angular)
    } else {
        Side::of(-nearest.y)
    })
}

/// The way the strategy is driving. For a turn on the spot, the way that has more room for it.
fn first_gear(seen: &Observation, wanted: Twist) -> f64 {
    let radius = seen.robot.footprint.radius();
    let [behind, ahead] = room_at(seen, [-radius, radius]);
    let is_backward = wanted.linear < 0.0 || is_spin(seen, wanted) && behind > ahead;
    if is_backward { -1.0 } else { 1.0 }
}

/// How far ahead the body just fits to turn, if a whole step would carry it past that place.
fn place_to_turn(seen: &Observation, step: f64) -> Option<f64> {
    const PLACES: i32 = 10;
    let ahead = |place: i32| step * f64::from(place) / f64::from(PLACES);
    let places: [_; 2 * PLACES as usize + 1] = core::array::from_fn(|index| index as i32 - PLACES);
    let (best, most) = (places.into_iter())
        .zip(room_at(seen, places.map(ahead)))
        .max_by(|a, b| a.1.total_cmp(&b.1))?;
    let fits = most >= seen.robot.footprint.radius() + WEDGED_MARGIN * seen.margin;
    (fits && (1..PLACES).contains(&best.abs())).then(|| ahead(best))
}

/// The distance to the nearest obstacle from each of the places that are this far `ahead`.
fn room_at<const N: usize>(seen: &Observation, ahead: [f64; N]) -> [f64; N] {
    let (ahead, mut squares) = (ahead.map(|x| x as f32), [f32::INFINITY; N]);
    for point in seen.obstacles.iter().copied().map(narrow) {
        for (least, x) in squares.iter_mut().zip(&ahead) {
            *least = lesser(*least, (point.x - x) * (point.x - x) + point.y * point.y);
        }
    }
    squares.map(|square| sqrt(square).into())
}

fn is_spin(seen: &Observation, twist: Twist) -> bool {
    twist.angular.abs() * seen.robot.footprint.radius() > 2.0 * twist.linear.abs()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::guard::GuardSettings;
    use crate::prelude::Vec;
    use crate::testing::Scene;

    const FORWARD: Twist = Twist::new(0.3, 0.0);

    fn step(back_out: &mut BackOut, scene: &Scene, is_blocked: bool) -> Twist {
        let (mut guard, seen) = (Guard::default(), scene.observation());
        guard.look(&GuardSettings::default(), scene.perception(), &seen, 1.0);
        back_out.step(&guard, &seen, FORWARD, is_blocked)
    }

    #[test]
    fn nose_to_a_wall_it_backs_off_once_blocked_and_hands_back_in_time() {
        let (mut back_out, wall) = (BackOut::default(), Scene::facing_wall(0.18, 720));
        assert_eq!(step(&mut back_out, &wall, false), FORWARD);
        assert!(step(&mut back_out, &wall, true).linear < 0.0);
        let steps = (1..100).find(|_| step(&mut back_out, &wall, false) == FORWARD);
        assert!(steps.is_some_and(|steps| (45..=51).contains(&steps)));
    }

    #[test]
    fn when_sidesteps_do_not_help_it_makes_for_the_last_place_with_room() {
        let mut scene = Scene::open();
        let mut back_out = BackOut::default();
        step(&mut back_out, &scene, false);
        let wall = |bearing: f64| 0.23 / bearing.cos().max(1e-9);
        scene
            .look(crate::geometry::pose(0.5, 0.0, 0.0), 720, wall)
            .unwrap();
        let tries = (0..3).map(|_| {
            back_out.abandon();
            step(&mut back_out, &scene, true).linear == -scene.robot.footprint.radius()
        });
        assert_eq!(Vec::from_iter(tries), [false, false, true]);
    }

    #[test]
    fn with_nothing_near_no_manoeuvre_helps() {
        assert_eq!(step(&mut BackOut::default(), &Scene::open(), true), FORWARD);
    }
}
