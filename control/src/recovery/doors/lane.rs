//! The straight, free strip of floor that leads through a doorway.

use crate::geometry::{Point, Pose, Vector, bearing, nearest_on_segment, pose, position, unit};
use crate::prelude::*;
use crate::{Observation, Reading};

/// A lane is this much wider than the body and its margins, for noise and steering, m.
const SPARE_WIDTH: f64 = 0.04;
/// It is free from this many disc radii before its mouth to this many beyond.
const BEFORE_RADII: f64 = 0.3;
const BEYOND_RADII: f64 = 1.5;
/// Its jambs are seen at least this far apart, rad.
const LEAST_ANGLE: f64 = 0.08;
/// The headings that are tried, as a count to either side and a step, rad: at first, and later.
const COARSE_TURNS: (i32, f64) = (10, 0.09);
const FINE_TURNS: (i32, f64) = (4, 0.02);
/// A thin wall's door is about as wide from any heading, so turning must gain this much, m/rad.
const TURN_PRICE: f64 = 0.12;
/// The share of each new measurement that is believed.
const SMOOTHING: f64 = 0.5;
/// The robot may start its run this many steps back from the mouth, and this many aside.
const STEPS_BACK: i32 = 8;
const STEPS_ASIDE: i32 = 6;
/// What a metre of run is worth, as a distance from the middle on coming to the mouth.
const RUN_PRICE: f64 = 0.03;
/// What it is worth not to change to another start, in the same terms.
const LOYALTY: f64 = 0.015;
/// The end of a pocket is looked for this many disc radii beyond the mouth. A pocket has no place
/// that is this many from everything, since the robot would not stop at the very spot.
const POCKET_RADII: f64 = 6.0;
const ROOMY_RADII: f64 = 1.12;

/// A frame with its origin in the middle of the mouth, and its x axis through the doorway.
#[derive(Debug, Clone, Copy)]
pub struct Lane {
    pub odom_from_lane: Pose,
    /// The radius of the disc that the robot needs to turn in, and that does not fit the lane.
    pub radius: f64,
}

/// A free strip along the x axis of a frame.
#[derive(Clone, Copy)]
struct Strip {
    robot_from_strip: Pose,
    width: f64,
    merit: f64,
}

/// The least width of a lane.
pub fn narrowest(seen: &Observation) -> f64 {
    2.0 * (seen.robot.footprint.half_width() + seen.margin) + SPARE_WIDTH
}

impl Lane {
    /// The lane between two obstacle points, in the robot's frame, if the body fits one.
    pub fn between(seen: &Observation, [right, left]: [Point; 2], radius: f64) -> Option<Self> {
        // Seen at a glancing angle, any wall has gaps between its beams.
        let [to_right, to_left] = [right, left].map(|jamb| unit(jamb - seen.scan.origin()));
        if (to_left - to_right).norm() < LEAST_ANGLE.max(3.0 * seen.scan.spacing()) {
            return None;
        }
        let across = unit(left - right);
        let heading = bearing(Vector::new(across.y, -across.x));
        // Beside a wall, one of the two points is on that wall, well before the door.
        let inset = across * narrowest(seen) / 2.0;
        let places = [right + (left - right) / 2.0, right + inset, left - inset];
        let seeds = places.map(|place| pose(place.x, place.y, heading));
        let span = [-BEFORE_RADII * radius, BEYOND_RADII * radius];
        let strip = widest_strip(seen, &seeds, &[right, left], span, COARSE_TURNS, radius)?
            .robot_from_strip;
        let [a, b] = [right, left].map(|jamb| strip.inverse_transform_point(&jamb).x);
        Some(Self {
            odom_from_lane: seen.odom_from_robot * strip * pose(a.max(b), 0.0, 0.0),
            radius,
        })
    }

    /// Whether the lidar sees through the mouth. If that is out of view, there is no telling.
    pub fn is_seen_open(&self, seen: &Observation) -> Option<bool> {
        let mouth = seen.in_robot(self.at(0.0)) - seen.scan.origin();
        match seen.scan.beam_toward(bearing(mouth))?.reading {
            Reading::Hit(range) => Some(range > mouth.norm() + narrowest(seen) / 4.0),
            Reading::Clear => Some(true),
            Reading::TooClose | Reading::Invalid => None,
        }
    }

    /// The place that is `x` along the lane, in the odometry frame.
    pub fn at(&self, x: f64) -> Point {
        self.odom_from_lane * Point::new(x, 0.0)
    }

    /// The places a disc radius before the mouth and beyond it.
    pub fn ends(&self) -> [Point; 2] {
        [self.at(-self.radius), self.at(self.radius)]
    }

    pub fn lane_from_robot(&self, seen: &Observation) -> Pose {
        self.odom_from_lane.inv_mul(&seen.odom_from_robot)
    }

    /// The way back, from a mouth that is `x` along this lane.
    pub fn reversed(&self, x: f64) -> Self {
        Self {
            odom_from_lane: self.odom_from_lane * pose(x, 0.0, core::f64::consts::PI),
            ..*self
        }
    }

    /// Whether both lead the same way through the same doorway.
    pub fn is_like(&self, other: &Self) -> bool {
        let offset = self.odom_from_lane.inv_mul(&other.odom_from_lane);
        offset.rotation.re > 0.0
            && offset.translation.x.abs() < 1.5 * self.radius
            && offset.translation.y.abs() < self.radius
    }

    /// Moves the lane to the middle of the doorway, as this scan shows it beside the body and ahead.
    pub fn recentre(&mut self, seen: &Observation) {
        let x = self.lane_from_robot(seen).translation.x;
        let first = (x - self.radius).max(-BEFORE_RADII * self.radius);
        let last = (x + self.radius).max(0.0) + 0.5 * self.radius;
        let (middle, half) = ((first + last) / 2.0, (last - first) / 2.0);
        let seed = self.lane_from_robot(seen).inverse() * pose(middle, 0.0, 0.0);
        if let Some(strip) =
            widest_strip(seen, &[seed], &[], [-half, half], FINE_TURNS, self.radius)
        {
            let change = seed.inv_mul(&strip.robot_from_strip);
            let [shift, turn] =
                [change.translation.y, change.rotation.angle()].map(|full| SMOOTHING * full);
            self.odom_from_lane *= pose(middle, shift, turn) * pose(-middle, 0.0, 0.0);
        }
    }

    /// Whether there are obstacles on both sides of the robot that are too close for the disc.
    pub fn hems_in(&self, seen: &Observation) -> bool {
        let along = self.lane_from_robot(seen).rotation.inverse();
        let frame = Pose::from_parts(Default::default(), along);
        let [right, left] = sides(seen.obstacles, &frame, [-self.radius, self.radius]);
        left - right < 2.0 * self.radius
    }

    /// Whether the robot is near enough to see that something stands in the middle of the doorway.
    pub fn is_shut(&self, seen: &Observation) -> bool {
        let robot = self.lane_from_robot(seen);
        let [right, left] = sides(
            seen.obstacles,
            &robot.inverse(),
            [-self.radius / 2.0, self.radius],
        );
        robot.translation.vector.norm() < 3.0 * self.radius
            && left.min(-right) < seen.robot.footprint.half_width() / 4.0
    }

    /// Whether the lane is seen to end before there is room to turn, and short of `goal`.
    pub fn is_pocket(&self, seen: &Observation, goal: Point) -> bool {
        let (lane_from_robot, body) = (self.lane_from_robot(seen), &seen.robot.footprint);
        let points = seen.obstacles.iter().map(|point| lane_from_robot * point);
        let across = points.filter(|at| at.x > 0.0 && at.y.abs() < body.half_width() / 2.0);
        let end = across.map(|at| at.x).fold(f64::INFINITY, f64::min);
        let goal = self.odom_from_lane.inverse_transform_point(&goal);
        let holds_goal = (0.0..end).contains(&goal.x) && goal.y.abs() < 2.0 * self.radius;
        let along = (0..).map(|step| f64::from(step) * self.radius / 4.0);
        let mut places = along.take_while(|x| *x < end).flat_map(|x| {
            (-4..=4).map(move |aside| Point::new(x, f64::from(aside) * self.radius / 4.0))
        });
        let roomy = Self {
            radius: ROOMY_RADII * self.radius,
            ..*self
        };
        end < POCKET_RADII * self.radius
            && !holds_goal
            && !places.any(|place| roomy.has_room_at(seen, place))
    }

    /// How far from the middle a robot that steers for it from `place`, in the lane's frame, will
    /// still be when its nose comes to the mouth.
    pub fn residue(&self, seen: &Observation, place: Point) -> f64 {
        let run = -place.x - seen.robot.footprint.extent(Vector::x());
        place.y.abs() * (-run.max(0.0) / self.lookahead(seen)).exp()
    }

    /// How far ahead on the lane the robot aims. At its own nose, it keeps that in the middle.
    pub fn lookahead(&self, seen: &Observation) -> f64 {
        self.radius
            .max(2.0 * seen.reaction_time() * super::threading::speed(seen))
    }

    /// Whether the body has a straight way from `place`, in the lane's frame, to before the mouth.
    pub fn is_open_from(&self, seen: &Observation, place: Point) -> bool {
        let robot_from_lane = self.lane_from_robot(seen).inverse();
        let joining = Point::new((place.x + self.radius).min(-self.radius / 2.0), 0.0);
        let [from, via, to] = [place, joining, Point::origin()].map(|at| robot_from_lane * at);
        let needed = seen.robot.footprint.half_width().powi(2);
        seen.obstacles.iter().all(|&point| {
            let is_off = |(a, b)| (nearest_on_segment(point, a, b) - point).norm_squared() > needed;
            [(from, via), (via, to)].into_iter().all(is_off)
        })
    }

    /// Whether the robot could turn at `place`, in the lane's frame.
    pub fn has_room_at(&self, seen: &Observation, place: Point) -> bool {
        let place = seen.in_robot(self.odom_from_lane * place);
        let is_off = |point: &Point| (point - place).norm_squared() > self.radius * self.radius;
        seen.obstacles.iter().all(is_off)
    }

    /// The best place to turn and start the run from, in the lane's frame. It is off the lane if
    /// that runs along a wall. One that was `chosen` before stays, unless another is clearly better.
    pub fn start(&self, seen: &Observation, chosen: Option<Point>) -> Point {
        let places = (0..STEPS_BACK).flat_map(|back| {
            (-STEPS_ASIDE..=STEPS_ASIDE).map(move |aside| {
                Point::new(-1.2 - 0.4 * f64::from(back), 0.17 * f64::from(aside)) * self.radius
            })
        });
        // The robot will stop a little off the place.
        let cost = |place: &Point| {
            let worst = Point::new(place.x, place.y.abs() + 0.2 * self.radius);
            self.residue(seen, worst) - RUN_PRICE * place.x
        };
        let mut places: Vec<_> = places.map(|place| (cost(&place), place)).collect();
        places.extend(chosen.map(|place| (cost(&place) - LOYALTY, place)));
        places.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut places = places.into_iter().map(|(_, place)| place);
        let best =
            places.find(|&place| self.has_room_at(seen, place) && self.is_open_from(seen, place));
        best.or(chosen)
            .unwrap_or(Point::new(-2.0 * self.radius, 0.0))
    }
}

/// Of the strips through the `seeds`, turned either way, the widest that fits the body and not a
/// disc of `radius`. `span` is the part of their length that counts, and the `jambs` count anywhere.
fn widest_strip(
    seen: &Observation,
    seeds: &[Pose],
    jambs: &[Point],
    span: [f64; 2],
    (turns, step): (i32, f64),
    radius: f64,
) -> Option<Strip> {
    let (centre, reach) = (position(seeds.first()?), span[1] + 1.5 * radius);
    let is_near = |point: &Point| (point - centre).norm_squared() < reach * reach;
    let near: Vec<_> = seen.obstacles.iter().copied().filter(is_near).collect();
    let strip = |seed: &Pose, turn: f64| {
        let frame = seed * pose(0.0, 0.0, turn);
        let [right, left] = sides(&near, &frame, span);
        let [right_jamb, left_jamb] = sides(jambs, &frame, [f64::MIN, f64::MAX]);
        let (right, left) = (right.max(right_jamb), left.min(left_jamb));
        Strip {
            robot_from_strip: frame * pose(0.0, (left + right) / 2.0, 0.0),
            width: left - right,
            merit: left - right - TURN_PRICE * turn.abs(),
        }
    };
    let strips = seeds
        .iter()
        .flat_map(|seed| (-turns..=turns).map(move |turn| strip(seed, f64::from(turn) * step)));
    let fitting = strips.filter(|strip| (narrowest(seen)..2.0 * radius).contains(&strip.width));
    fitting.max_by(|a, b| a.merit.total_cmp(&b.merit))
}

/// The y of the nearest points to the right and to the left of the x axis of `frame`, within `span`.
fn sides(points: &[Point], frame: &Pose, [first, last]: [f64; 2]) -> [f64; 2] {
    let (mut right, mut left) = (f64::NEG_INFINITY, f64::INFINITY);
    for point in points.iter().map(|at| frame.inverse_transform_point(at)) {
        match point.y {
            _ if point.x < first || point.x > last => {}
            y if y > 0.0 => left = left.min(y),
            y => right = right.max(y),
        }
    }
    [right, left]
}
