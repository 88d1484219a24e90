//! The doors that have been seen on a journey, and which to take next.
//!
//! This is Trémaux's search of a maze: each door is taken once, and the way back through it only
//! when nothing else is left. So the search ends, and misses no room.

use super::lane::Lane;
use crate::geometry::{Point, Pose, position};
use crate::prelude::*;

/// The most doors that a journey finds.
const CAPACITY: usize = 48;
/// A way back is known to fit, so it is given up only after this many failures.
const WAY_BACK_TRIES: u32 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    Untried,
    WayBack,
    /// The robot has driven through, and its way back has this index.
    Passed(usize),
    Spent,
}

/// One way through a doorway.
#[derive(Debug, Clone, Copy)]
struct Door {
    lane: Lane,
    state: State,
    /// Whether it has been in direct reach since the robot last passed a door.
    is_here: bool,
    failures: u32,
}

/// A door is named by its index, which never changes.
#[derive(Debug, Clone, Default)]
pub struct Memory(Vec<Door>);

impl Memory {
    /// Takes in a door that is in direct reach from `here`.
    pub fn note(&mut self, lane: Lane, here: Point) {
        let known = self.find(&lane);
        match known {
            // Sighting by sighting, a way back could creep along a winding passage, and be lost.
            Some(door) if self.is_way_back(door) => self.0[door].is_here = true,
            Some(door) => (self.0[door].lane, self.0[door].is_here) = (lane, true),
            None if self.0.len() < CAPACITY => self.0.push(Door::new(lane, State::Untried)),
            None => {}
        }
        // A strategy may have slipped through by itself, either way.
        if (lane.at(0.0) - here).norm() > lane.radius {
            if let Some(other_side) = self.find(&lane.reversed(0.0)) {
                self.0[other_side].is_here = false;
            }
            if let Some(door) = known
                && let State::Passed(back) = self.0[door].state
                && self.0[back].state == State::WayBack
            {
                self.0[door].state = State::WayBack;
            }
        }
    }

    /// The untried door that leads nearer to `goal` than `to_beat` by the shortest way, and the
    /// length of that way.
    pub fn shortcut(&self, robot: &Pose, goal: Point, to_beat: f64) -> Option<(usize, f64)> {
        let here = position(robot);
        let is_promising = |door: &Door| {
            let [before, beyond] = door.lane.ends().map(|end| (goal - end).norm());
            // In a doorway, the way that the robot came looks like a door too.
            let robot = door.lane.odom_from_lane.inv_mul(robot);
            let is_ahead = robot.rotation.re > 0.0 || robot.translation.x < -door.lane.radius;
            door.state == State::Untried && beyond < before.min(to_beat) && is_ahead
        };
        let doors = self.here().filter(|(_, door)| is_promising(door));
        let ways = doors.map(|(index, door)| (index, door.length_of_way(here, goal)));
        ways.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The best untried door that leads somewhere new, though that be away from the goal.
    pub fn untried(&self, here: Point, goal: Point) -> Option<usize> {
        let is_new = |door: &Door| !self.is_backward(&door.lane, here);
        self.best(here, goal, |door| {
            door.state == State::Untried && is_new(door)
        })
    }

    /// The best untried door, wherever it leads.
    pub fn any_untried(&self, here: Point, goal: Point) -> Option<usize> {
        self.best(here, goal, |door| door.state == State::Untried)
    }

    pub fn way_back(&self, here: Point, goal: Point) -> Option<usize> {
        self.best(here, goal, |door| door.state == State::WayBack)
    }

    pub fn is_way_back(&self, door: usize) -> bool {
        self.0[door].state == State::WayBack
    }

    pub fn lane(&mut self, door: usize) -> &mut Lane {
        &mut self.0[door].lane
    }

    /// Notes that the robot has driven through `door`, and could return by `back`.
    pub fn pass(&mut self, door: usize, back: Lane) {
        self.0.iter_mut().for_each(|door| door.is_here = false);
        if self.0[door].state != State::Untried {
            self.0[door].state = State::Spent;
            // The way back from this room need not be in view.
            let mut ways_back = self
                .0
                .iter_mut()
                .filter(|door| door.state == State::WayBack);
            if let Some(latest) = ways_back.next_back() {
                latest.is_here = true;
            }
            return;
        }
        let way_back = Door::new(back, State::WayBack);
        let index = self.find(&back).unwrap_or(self.0.len());
        match self.0.get_mut(index) {
            // The robot may only have left a doorway that it had strayed into.
            Some(known) if known.state == State::Untried => known.is_here = true,
            Some(known) => *known = way_back,
            None => self.0.push(way_back),
        }
        self.0[door].state = State::Passed(index);
    }

    pub fn note_failure(&mut self, door: usize) {
        let door = &mut self.0[door];
        door.failures += 1;
        if door.state != State::WayBack || door.failures >= WAY_BACK_TRIES {
            door.state = State::Spent;
        }
    }

    fn best(&self, here: Point, goal: Point, is_wanted: impl Fn(&Door) -> bool) -> Option<usize> {
        let doors = self.here().filter(|(_, door)| is_wanted(door));
        let ways = doors.map(|(index, door)| (index, door.length_of_way(here, goal)));
        ways.min_by(|a, b| a.1.total_cmp(&b.1)).map(|way| way.0)
    }

    /// Whether `lane` leads toward `here`, or back through a door that has been passed. Such lanes
    /// are seen from a corner or a doorway that the robot has strayed into.
    fn is_backward(&self, lane: &Lane, here: Point) -> bool {
        let is_return = |door: &Door| match door.state {
            State::Passed(back) => self.0[back].lane.is_like(lane),
            _ => false,
        };
        lane.odom_from_lane.inverse_transform_point(&here).x > lane.radius
            || self.0.iter().any(is_return)
    }

    fn find(&self, lane: &Lane) -> Option<usize> {
        self.0.iter().position(|door| door.lane.is_like(lane))
    }

    fn here(&self) -> impl Iterator<Item = (usize, &Door)> {
        let doors = self.0.iter().enumerate();
        doors.filter(|(_, door)| door.is_here)
    }
}

impl Door {
    fn new(lane: Lane, state: State) -> Self {
        Self {
            lane,
            state,
            is_here: true,
            failures: 0,
        }
    }

    fn length_of_way(&self, here: Point, goal: Point) -> f64 {
        let [before, beyond] = self.lane.ends();
        (before - here).norm() + (beyond - before).norm() + (goal - beyond).norm()
    }
}
