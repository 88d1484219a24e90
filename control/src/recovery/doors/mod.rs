//! Takes the robot through doors that its body fits, though it could not turn in them.
//!
//! Boundary following takes the robot as the disc that it sweeps, so to it such a door is shut.
//! While the robot is held up, this notes the doors that it sees. It takes one that leads nearer
//! the goal than it has yet been once the detour has lasted a while, and any other as a last resort.

mod lane;
mod lookout;
mod memory;
mod proof;
mod threading;

use lane::{Lane, narrowest};
use lookout::Lookout;
use memory::Memory;
use proof::Proof;
use threading::{Passage, Threading};

use super::Escape;
use crate::boundary_following::{BoundarySettings, FreeSpace, Gaps, full_radius};
use crate::closest_approach::ClosestApproach;
use crate::geometry::{Point, position};
use crate::guard::Guard;
use crate::prelude::*;
use crate::{Figure, Goal, Mark, Observation, Twist};

/// Doors are looked for this often, s.
const SURVEY_PERIOD: f64 = 0.19;
/// A gap up to this much wider than the disc is a door too, since noise may close it, m.
const DOUBT: f64 = 0.03;
/// As a last resort, a remembered doorway counts within this distance, m. Further off, it may be a
/// corner of the room that has been forgotten.
const UNSEEN_REACH: f64 = 3.0;
/// The most doors that are taken as a last resort, and the most with the ways back that follow.
/// In clutter, each may cost a lap of the whole place.
const LAST_RESORTS: u32 = 5;
const WITH_WAYS_BACK: u32 = 10;
/// A door is given up after this many looks. In one, an aisle that is seen aslant may seem to end.
const DOUBTS: u32 = 3;
/// What a door costs, for lining up, for threading and for the risk of failing, s.
const DOOR_TIME: f64 = 6.0;
/// The robot is lined up if it will come to the mouth this near the middle, m.
const LINED_UP: f64 = 0.015;
/// It has come to the start of its run within this many disc radii.
const START_RADII: f64 = 0.25;

#[derive(Debug, Clone, Copy)]
enum Stage {
    /// On the way to the `start` of the run, which is in the lane's frame. The `doubts` are the
    /// looks in a row in which the door has led nowhere.
    Approaching {
        start: Point,
        doubts: u32,
    },
    Threading(Threading),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Doors {
    memory: Memory,
    space: FreeSpace,
    survey_due_in: f64,
    /// How near the goal the robot has come while held up, and for how long it has come no nearer.
    closest: ClosestApproach,
    detour_time: f64,
    /// How often the journey would have ended.
    last_resorts: u32,
    pub proof: Proof,
    /// The door that is being taken.
    taking: Option<(usize, Stage)>,
    /// Where the robot is going to look for one, and whether it has in this room.
    lookout: Option<Lookout>,
    has_looked_round: bool,
    /// The door's lane, from before the mouth to beyond, in the robot's frame.
    drawn: [Point; 2],
}

impl Doors {
    pub fn is_under_way(&self) -> bool {
        self.taking.is_some() || self.lookout.is_some()
    }

    pub fn is_leaving(&self) -> bool {
        matches!(self.taking, Some((_, Stage::Threading(threading))) if threading.is_leaving())
    }

    pub fn abandon(&mut self) {
        (self.taking, self.lookout) = (None, None);
    }

    /// Takes in a step in which the robot is held up, and sets out for a door if that is due.
    pub fn watch(&mut self, settings: &BoundarySettings, seen: &Observation, goal: Point) {
        let (here, radius) = (seen.position(), seen.robot.footprint.radius());
        self.detour_time += seen.period;
        if self.closest.improve(here, goal, radius) {
            self.detour_time = 0.0;
        }
        if self.survey_if_due(settings, seen)
            && let Some((door, length)) =
                self.memory
                    .shortcut(&seen.odom_from_robot, goal, self.closest.distance(goal))
        {
            let extra_time = (length - self.closest.distance(goal)) / threading::speed(seen);
            if self.detour_time > DOOR_TIME + extra_time / 2.0 {
                self.set_out(seen, door);
            }
        }
    }

    /// Hears that the journey would end here, and sets out for any door that is left.
    pub fn take_any(&mut self, settings: &BoundarySettings, seen: &Observation, goal: Point) {
        if let Some((door, _)) = self.taking.take() {
            self.memory.note_failure(door);
        }
        self.lookout = None;
        self.last_resorts += 1;
        self.survey(settings, seen, UNSEEN_REACH);
        if self.last_resorts <= LAST_RESORTS {
            match self.memory.untried(seen.position(), goal) {
                Some(door) => self.set_out(seen, door),
                None => self.find_lookout(settings, seen),
            }
        }
        let backward = self.memory.any_untried(seen.position(), goal);
        let backward = backward.filter(|_| self.last_resorts <= LAST_RESORTS);
        if !self.is_under_way()
            && self.last_resorts <= WITH_WAYS_BACK
            && let Some(door) = backward.or(self.memory.way_back(seen.position(), goal))
        {
            self.set_out(seen, door);
        }
    }

    /// Once in each room.
    fn find_lookout(&mut self, settings: &BoundarySettings, seen: &Observation) {
        if !core::mem::replace(&mut self.has_looked_round, true) {
            self.lookout = Lookout::find(seen, 2.0 * settings.horizon);
        }
    }

    /// One step toward the lookout, until a door comes into view.
    fn look_round(
        &mut self,
        settings: &BoundarySettings,
        seen: &Observation,
        goal: Point,
    ) -> Twist {
        let twist = self.lookout.as_mut().and_then(|it| it.step(seen));
        if self.survey_if_due(settings, seen)
            && let Some(door) = self.memory.untried(seen.position(), goal)
        {
            self.set_out(seen, door);
        }
        self.lookout = self.lookout.filter(|_| twist.is_some());
        twist.unwrap_or_default()
    }

    fn set_out(&mut self, seen: &Observation, door: usize) {
        self.lookout = None;
        let start = self.memory.lane(door).start(seen, None);
        self.taking = Some((door, Stage::Approaching { start, doubts: 0 }));
    }

    /// One step of taking a door. The `escape` leads there, and then [`thread`](Self::thread) steers.
    pub fn step(
        &mut self,
        settings: &BoundarySettings,
        seen: &Observation,
        goal: Point,
        escape: &mut Escape,
        is_stalled: bool,
    ) -> Twist {
        // A door that comes into view on the way out of a room is taken after all.
        if let Some((door, Stage::Approaching { .. })) = self.taking
            && self.memory.is_way_back(door)
            && self.last_resorts <= LAST_RESORTS
            && let Some(new) = self.memory.untried(seen.position(), goal)
        {
            self.set_out(seen, new);
        }
        let Some((door, mut stage)) = self.taking.take() else {
            return self.look_round(settings, seen, goal);
        };
        let mut twist = Twist::ZERO;
        let passage = match &mut stage {
            Stage::Approaching { start, doubts } => {
                let has_looked = self.survey_if_due(settings, seen);
                let lane = *self.memory.lane(door);
                if has_looked {
                    *start = lane.start(seen, Some(*start));
                    let is_vain = lane.is_shut(seen) || lane.is_pocket(seen, goal);
                    *doubts = if is_vain { *doubts + 1 } else { 0 };
                }
                let target = Goal {
                    position: lane.odom_from_lane * *start,
                    tolerance: START_RADII * lane.radius,
                };
                if *doubts >= DOUBTS {
                    Some(Passage::Failed)
                } else if let Some(facing) = readiness(seen, &lane, *start, is_stalled) {
                    stage = Stage::Threading(Threading::new(facing, self.memory.is_way_back(door)));
                    None
                } else if let Some(leading) = escape.lead_to(settings, seen, target) {
                    twist = leading;
                    None
                } else {
                    Some(Passage::Failed)
                }
            }
            Stage::Threading(threading) => {
                self.memory.lane(door).recentre(seen);
                threading.update(seen, self.memory.lane(door))
            }
        };
        let lane = *self.memory.lane(door);
        self.drawn = lane.ends().map(|end| seen.in_robot(end));
        match passage {
            None => self.taking = Some((door, stage)),
            Some(Passage::Made(x)) => {
                let is_entering = !self.memory.is_way_back(door);
                self.proof
                    .note_passage(is_entering.then(|| [lane.at(-lane.radius), lane.at(x)]));
                self.memory.pass(door, lane.reversed(x - lane.radius));
                self.has_looked_round = false;
                // From a room that leads away from the goal, the strategy would turn straight back.
                if is_entering && lane.odom_from_lane.inverse_transform_point(&goal).x < 0.0 {
                    self.find_lookout(settings, seen);
                    self.has_looked_round = self.lookout.is_some();
                }
            }
            Some(Passage::Failed) => {
                self.memory.note_failure(door);
                self.proof.note_failure();
            }
        }
        self.detour_time = 0.0;
        twist
    }

    /// The twist while the robot is threading a door, by what the guard would allow.
    pub fn thread(&mut self, guard: Option<&Guard>, seen: &Observation) -> Option<Twist> {
        let (door, Stage::Threading(threading)) = self.taking.filter(|_| seen.scan.is_dense())?
        else {
            return None;
        };
        Some(threading.twist(guard, seen, self.memory.lane(door)))
    }

    pub fn explain(&self) -> Vec<Mark> {
        let lane = self.taking.map(|_| Figure::Line(self.drawn.into()));
        Vec::from_iter(lane.map(|line| Mark::new("door", line)))
    }

    fn survey_if_due(&mut self, settings: &BoundarySettings, seen: &Observation) -> bool {
        self.survey_due_in -= seen.period;
        let is_due = self.survey_due_in <= 0.0;
        if is_due {
            self.survey(settings, seen, 0.0);
        }
        is_due
    }

    /// Notes the doors in direct reach: gaps that stop the disc, with a lane through them. Those
    /// that are out of view count only within `unseen_reach`.
    fn survey(&mut self, settings: &BoundarySettings, seen: &Observation, unseen_reach: f64) {
        self.survey_due_in = SURVEY_PERIOD;
        let radius = full_radius(seen, settings.clearance) + DOUBT;
        if narrowest(seen) < 2.0 * radius {
            (self.space).update(seen, &Gaps::default(), radius, settings.horizon + radius);
            let gaps = self.space.closed_gaps(narrowest(seen));
            for lane in gaps.filter_map(|jambs| Lane::between(seen, jambs, radius)) {
                let is_near = || (lane.at(radius) - seen.position()).norm() < unseen_reach;
                if lane.is_seen_open(seen).unwrap_or_else(is_near) {
                    self.memory.note(lane, seen.position());
                }
            }
        }
    }
}

/// Whether the run can begin here: +1 nose first, or −1 in reverse.
fn readiness(seen: &Observation, lane: &Lane, start: Point, is_stalled: bool) -> Option<f64> {
    let robot = lane.lane_from_robot(seen);
    let (place, facing) = (position(&robot), robot.rotation.re);
    let has_room = lane.has_room_at(seen, place);
    let is_in_mouth = place.x.abs() < 1.5 * lane.radius && place.y.abs() < lane.radius / 2.0;
    let is_inside = || place.x > -lane.radius / 2.0 && lane.hems_in(seen);
    if is_in_mouth && !has_room && (facing > 0.7 || facing < -0.7 && is_inside()) {
        return Some(facing.signum());
    }
    let reach = if is_stalled { 3.0 } else { START_RADII } * lane.radius;
    let is_lined_up = || {
        (start.x - lane.radius..0.0).contains(&place.x)
            && lane.residue(seen, place) < LINED_UP
            && has_room
            && lane.is_open_from(seen, place)
    };
    ((place - start).norm() < reach || is_lined_up()).then_some(1.0)
}
