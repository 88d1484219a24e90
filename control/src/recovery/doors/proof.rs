//! What a lap that found no way is worth, when the robot may have come in by a door.

use crate::geometry::Point;
use crate::{Ending, Hindrance};

#[derive(Debug, Clone, Copy, Default)]
pub struct Proof {
    /// Whether a lap has shown that there is no way but by a door: anywhere, and in this room.
    is_walled_in: bool,
    is_room_closed: bool,
    /// Where the robot came in by a door, while it has stayed near there.
    entrance: Option<Point>,
    has_door_failed: bool,
}

impl Proof {
    /// Takes in one step. A robot that is further than `reach` from its entrance is in no mere pocket.
    pub fn note_place(&mut self, here: Point, reach: f64) {
        self.entrance
            .take_if(|place| (*place - here).norm() > reach);
    }

    /// Notes that the robot is in another room: a new one with an `entrance`, or one that it knows.
    pub fn note_passage(&mut self, entrance: Option<Point>) {
        (self.entrance, self.is_room_closed) = (entrance, false);
    }

    pub fn note_failure(&mut self) {
        self.has_door_failed = true;
    }

    /// Whether the last lap still holds, since a door has just failed. Another would show nothing new.
    pub fn take_standing(&mut self) -> bool {
        core::mem::take(&mut self.has_door_failed) && self.is_room_closed
    }

    /// Hears why the journey would end, and says how it is to if no door is left.
    pub fn weigh(&mut self, ending: Ending) -> Ending {
        let is_in_pocket = self.entrance.is_some();
        self.is_room_closed = ending == Ending::NoPath && !is_in_pocket;
        self.is_walled_in |= self.is_room_closed;
        match ending {
            // That the doors led nowhere does not undo the proof.
            _ if self.is_walled_in => Ending::NoPath,
            // A robot that cannot get out of a pocket knows nothing of the goal.
            Ending::NoPath => Ending::GaveUp(Hindrance::NoWayForward),
            _ => ending,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TRAPPED: Ending = Ending::GaveUp(Hindrance::NoWayForward);

    #[test]
    fn a_lap_of_a_pocket_behind_a_door_proves_nothing_but_one_of_a_room_does() {
        let mut proof = Proof::default();
        proof.note_passage(Some(Point::origin()));
        proof.note_place(Point::new(1.0, 0.0), 3.0);
        assert_eq!(proof.weigh(Ending::NoPath), TRAPPED);
        proof.note_place(Point::new(4.0, 0.0), 3.0);
        assert_eq!(proof.weigh(Ending::NoPath), Ending::NoPath);
    }

    #[test]
    fn a_lap_stands_after_a_door_that_fails_and_not_after_one_that_is_passed() {
        let mut proof = Proof::default();
        proof.weigh(Ending::NoPath);
        proof.note_failure();
        assert!(proof.take_standing() && !proof.take_standing());
        proof.note_passage(Some(Point::origin()));
        proof.note_failure();
        assert!(!proof.take_standing());
        assert_eq!(proof.weigh(TRAPPED), Ending::NoPath);
    }
}
