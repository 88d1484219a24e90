//! A scan as short patches of surface. There is one for each stretch of surface, however many beams
//! met it, so a person beside the lidar counts for less than a distant wall.

use super::moments::{Line, Moments};
use crate::control::geometry::{Point, Pose, Vector, unit};
use crate::control::{Reading, Scan};

/// The stretch of surface that one patch stands for, m.
const LENGTH: f64 = 0.1;
/// Returns this close together are taken for one surface, m.
const SMALL_GAP: f64 = 0.2;
/// So are those this far apart, if three in a row lie on a line, m.
const WIDE_GAP: f64 = 0.5;
/// A line may miss its returns by this many times the range noise, in the root mean square.
const ROUGHEST: f64 = 1.5;
/// The largest standard deviation of a normal that is of use, rad.
const VAGUEST_NORMAL: f64 = 0.25;
/// Returns that line up with the beam are a lidar's smear at an edge. This is the cosine of 86°.
const LEAST_INCIDENCE: f64 = 0.07;
/// A straight surface this long is a wall. No person has one, m.
const SHORTEST_WALL: f64 = 1.0;
/// The cosine of the greatest angle between a wall's normal and that of a part of it.
const STRAIGHT: f64 = 0.85;

#[derive(Debug, Clone, Copy)]
pub struct Patch {
    pub centre: Point,
    /// Toward the side that was seen. Zero where one scan shows too little to tell.
    pub normal: Vector,
    /// How far along the surface the patch reaches from its centre, m.
    pub reach: f64,
    pub is_wall: bool,
    /// When it was seen, s.
    pub time: f64,
    /// From the centre to the middle of each half. The second may have no return.
    halves: [Option<Vector>; 2],
}

impl Patch {
    pub fn has_normal(&self) -> bool {
        self.normal != Vector::zeros()
    }

    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.halves.iter().flatten().map(|half| self.centre + half)
    }

    pub fn moved(self, by: &Pose) -> Self {
        Self {
            centre: by * self.centre,
            normal: by * self.normal,
            halves: self.halves.map(|half| half.map(|half| by * half)),
            ..self
        }
    }
}

/// The patches of `scan` within `max_range`, each in the robot's frame at its own time.
/// `time_of` gives the time of a beam from its index.
pub fn extract(
    scan: &Scan,
    time_of: impl Fn(f64) -> f64,
    max_range: f64,
    range_noise: f64,
) -> Vec<Patch> {
    let runs = runs(scan, max_range);
    let patch = |(index, run): (usize, &Run)| {
        let before = index.checked_sub(1).map(|index| &runs[index]);
        let before = before.map(|other| (other.whole(), (run.first - other.last).norm()));
        let after = runs.get(index + 1);
        let after = after.map(|other| (other.whole(), (other.first - run.last).norm()));
        let (whole, centre) = (run.whole(), run.whole().mean());
        let (normal, gap) = fit(whole, [before, after], range_noise)
            .filter(|(normal, _)| normal.dot(&unit(centre)).abs() >= LEAST_INCIDENCE)
            .unwrap_or_default();
        Patch {
            centre: scan.origin() + centre,
            normal: normal * -normal.dot(&centre).signum(),
            reach: LENGTH.max(gap / 2.0),
            is_wall: false,
            time: time_of(run.beam_sum / whole.count),
            halves: (run.halves).map(|half| (half.count > 0.0).then(|| half.mean() - centre)),
        }
    };
    let mut patches: Vec<_> = runs.iter().enumerate().map(patch).collect();
    let straight = patches.iter_mut().filter(|patch| patch.has_normal());
    mark_walls(&mut straight.collect::<Vec<_>>());
    patches
}

/// Successive returns within [`LENGTH`] of the first, measured from the sensor.
struct Run {
    first: Vector,
    last: Vector,
    halves: [Moments; 2],
    beam_sum: f64,
}

impl Run {
    fn whole(&self) -> Moments {
        self.halves[0] + self.halves[1]
    }
}

fn runs(scan: &Scan, max_range: f64) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (index, beam) in scan.beams().iter().enumerate() {
        let point = match beam.reading {
            Reading::Hit(range) if range <= max_range => beam.direction * range,
            _ => continue,
        };
        match (runs.last_mut()).map(|run| ((point - run.first).norm(), run)) {
            Some((distance, run)) if distance < LENGTH => {
                let half = usize::from(distance >= LENGTH / 2.0 || run.halves[1].count > 0.0);
                run.halves[half] = run.halves[half] + Moments::of(point);
                run.beam_sum += index as f64;
                run.last = point;
            }
            _ => runs.push(Run {
                first: point,
                last: point,
                halves: [Moments::of(point), Moments::default()],
                beam_sum: index as f64,
            }),
        }
    }
    runs
}

/// The normal of the longest line through `run` and its neighbours, which come with the gaps to
/// them. Also gives the widest gap that the line bridges.
fn fit(run: Moments, neighbours: [Option<(Moments, f64)>; 2], noise: f64) -> Option<(Vector, f64)> {
    if let [Some((before, one_gap)), Some((after, other_gap))] = neighbours
        && one_gap.max(other_gap) <= WIDE_GAP
        && let Some(normal) = normal(before + run + after, noise)
    {
        return Some((normal, one_gap.max(other_gap)));
    }
    let touching = neighbours.into_iter().flatten();
    let mut touching = touching.filter(|(_, gap)| *gap <= SMALL_GAP);
    let one_sided = touching.find_map(|(other, _)| normal(run + other, noise));
    Some((one_sided.or_else(|| normal(run, noise))?, 0.0))
}

/// There is one if the points lie on a line, and are enough to tell its direction.
fn normal(points: Moments, noise: f64) -> Option<Vector> {
    let Line {
        normal,
        across,
        along,
    } = points.line();
    let is_line = points.count >= 3.0
        && across <= (ROUGHEST * noise).powi(2)
        && points.count * (along - across) >= (noise / VAGUEST_NORMAL).powi(2);
    is_line.then_some(normal)
}

fn mark_walls(mut patches: &mut [&mut Patch]) {
    while !patches.is_empty() {
        let (chain, rest) = patches.split_at_mut(straight_count(patches));
        let length = (chain[chain.len() - 1].centre - chain[0].centre).norm();
        (chain.iter_mut()).for_each(|patch| patch.is_wall = length >= SHORTEST_WALL);
        patches = rest;
    }
}

/// How many patches, from the first, lie on one straight surface.
fn straight_count(patches: &[&mut Patch]) -> usize {
    let mut normals = Vector::zeros();
    let continues = |pair: &&[&mut Patch]| {
        normals += pair[0].normal;
        let (step, normal) = (pair[1].centre - pair[0].centre, unit(normals));
        step.norm() <= WIDE_GAP
            && step.dot(&normal).abs() <= LENGTH
            && pair[1].normal.dot(&normal) >= STRAIGHT
    };
    1 + patches.windows(2).take_while(continues).count()
}
