//! Poses a tight place on the path as a problem for the search over poses.

use super::band::{Band, nearest_node};
use super::manoeuvre::Step;
use super::manoeuvre::search::{self, Problem};
use super::obstacle_map::ObstacleMap;
use super::plan::{Call, Request};
use crate::control::geometry::{Point, bearing, wrap_angle};

/// A manoeuvre leads at least this many body radii along the path. It ends at the first place with
/// room to turn, or else after this share of the search's extent.
const LEAST_RADII: f64 = 2.0;
const FURTHEST_SHARE: f64 = 0.6;
/// It may end this many body radii beside the path.
const TOLERANCE_RADII: f64 = 0.3;
/// The path arrives facing the goal's way if it is within this angle of it, rad.
const ALIGNED: f64 = 0.2;

/// A manoeuvre past the tight place ahead, or else the place on the path to bar.
pub(super) fn manoeuvre(
    request: &Request,
    call: &Call,
    band: &Band,
    map: &ObstacleMap,
    heading: Option<f64>,
) -> Result<Vec<Step>, Point> {
    let (body, here) = (&request.robot.footprint, request.position());
    let (radius, extent) = (body.radius(), search::extent(body));
    let is_past = |&(along, at): &(f64, Point)| {
        along > FURTHEST_SHARE * extent
            || along > LEAST_RADII * radius && has_room(request, map, at)
    };
    let past = stations(band).find(is_past).filter(|_| heading.is_none());
    let (targets, tolerance) = match past {
        Some((first, _)) => {
            let beyond =
                stations(band).filter(|(along, _)| (first..first + radius).contains(along));
            (beyond.map(|(_, at)| at).collect(), TOLERANCE_RADII * radius)
        }
        None => (
            vec![request.goal.position],
            0.9 * request.goal.tolerance.max(0.1 * radius),
        ),
    };
    let is_known = |point| !call.is_reverse_refused && map.is_known(point);
    let mut problem = Problem {
        start: request.odom_from_robot,
        targets: &targets,
        tolerance,
        heading,
        body,
        margin: request.margin,
        is_known: (!call.sees_behind).then_some(&is_known),
    };
    let obstacles = || {
        map.obstacles_near(here, 1.5 * extent)
            .chain(call.unseen.iter().copied())
    };
    let mut outcome = problem.solve(obstacles());
    // It is for the goal check to say that the robot has arrived but cannot face the right way,
    // and for the guard to say that it will not reverse blindly. Neither means that there is no way.
    if outcome.is_err() && (problem.heading.is_some() || problem.is_known.is_some()) {
        (problem.heading, problem.is_known) = (None, None);
        outcome = problem.solve(obstacles());
    }
    outcome.map_err(|nearest| {
        let ahead = &band.nodes[nearest_node(&band.nodes, nearest)..];
        let is_beyond =
            |at: &Point| (at - nearest).norm() > 0.7 * radius && (at - here).norm() > 1.1 * radius;
        let mut places = ahead.iter().map(|node| node.at);
        places.find(is_beyond).unwrap_or(request.goal.position)
    })
}

/// The goal's heading, if the goal is near and has no room to turn, and the path arrives otherwise.
pub(super) fn heading_to_arrive_with(
    request: &Request,
    band: &Band,
    map: &ObstacleMap,
) -> Option<f64> {
    let heading = request.goal_heading?;
    let [.., before, end] = band.nodes[..] else {
        return None;
    };
    let is_near = band.length() < FURTHEST_SHARE * search::extent(&request.robot.footprint);
    let is_aligned = wrap_angle(bearing(end.at - before.at) - heading).abs() < ALIGNED;
    (is_near && !is_aligned && !has_room(request, map, request.goal.position)).then_some(heading)
}

fn has_room(request: &Request, map: &ObstacleMap, place: Point) -> bool {
    map.obstacles_near(place, request.roomy()).next().is_none()
}

/// The nodes, each with its distance along the band.
fn stations(band: &Band) -> impl Iterator<Item = (f64, Point)> {
    band.nodes.windows(2).scan(0.0, |along, leg| {
        *along += (leg[1].at - leg[0].at).norm();
        Some((*along, leg[1].at))
    })
}
