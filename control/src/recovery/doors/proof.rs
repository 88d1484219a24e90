//! What a lap that found no way is worth, when the robot may have come in by a door.

use crate::geometry::Point;
use crate::{Ending, Hindrance};

#[derive(Debug, Clone, Copy, Default)]
pub struct Proof {
    /// Whether a lap has shown that there is no way but by a door: anywhere, and in this room.
    is_walled_in: bool,
    is_room_closed: bool,
    /// The places before and beyond the door that the robot came in by, while it has stayed near.
    entrance: Option<[Point; 2]>,
    has_door_failed: bool,
}

impl Proof {
    /// Takes in one step. A robot that is back before its entrance, or has come further than `reach`
    /// from where it came in, is in no pocket.
    pub fn note_place(&mut self, here: Point, radius: f64, reach: f64) {
        let is_out = |[before, beyond]: &mut [Point; 2]| {
            (*before - here).norm() < radius || (*beyond - here).norm() > reach
        };
        self.entrance.take_if(is_out);
    }

    /// Notes that the robot is in another room: a new one with an `entrance`, or one that it knows.
    /// Whatever it passes within a pocket, it is still in that pocket.
    pub fn note_passage(&mut self, entrance: Option<[Point; 2]>) {
        (self.entrance, self.is_room_closed) = (self.entrance.or(entrance), false);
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

    const ENTRANCE: [Point; 2] = [Point::new(-1.0, 0.0), Point::new(0.0, 0.0)];
    const TRAPPED: Ending = Ending::GaveUp(Hindrance::NoWayForward);

    #[test]
    fn a_lap_of_a_pocket_behind_a_door_proves_nothing_but_one_of_a_room_does() {
        let mut proof = Proof::default();
        proof.note_passage(Some(ENTRANCE));
        proof.note_place(Point::new(1.0, 0.0), 0.3, 3.0);
        proof.note_passage(None);
        assert_eq!(proof.weigh(Ending::NoPath), TRAPPED);
        proof.note_place(Point::new(4.0, 0.0), 0.3, 3.0);
        assert_eq!(proof.weigh(Ending::NoPath), Ending::NoPath);
    }

    #[test]
    fn a_lap_stands_after_a_door_that_fails_and_not_after_one_that_is_passed() {
        let mut proof = Proof::default();
        proof.weigh(Ending::NoPath);
        proof.note_failure();
        assert!(proof.take_standing() && !proof.take_standing());
        proof.note_passage(Some(ENTRANCE));
        proof.note_failure();
        assert!(!proof.take_standing());
        assert_eq!(proof.weigh(TRAPPED), Ending::NoPath);
    }
}
