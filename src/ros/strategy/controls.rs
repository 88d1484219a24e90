//! What a request may act on. A stop goes to the base at once, before the request is answered.

use crate::control::missions::Missions;
use crate::control::supervisor::Supervisor;
use crate::control::{Ending, Twist};

pub struct Controls<'a> {
    pub missions: &'a mut Missions,
    pub supervisor: &'a mut Supervisor,
    pub send: &'a mut dyn FnMut(Twist),
}

impl Controls<'_> {
    pub fn stop(&mut self, stop: Option<Twist>) {
        stop.into_iter().for_each(&mut self.send);
    }

    /// True if the robot was under way.
    pub fn cancel_all(&mut self) -> bool {
        let stop = self.supervisor.cancel();
        self.stop(stop);
        self.missions.end_all(Ending::Cancelled);
        stop.is_some()
    }

    pub fn set_active(&mut self, is_active: bool) {
        let stop = self.supervisor.set_active(is_active);
        self.stop(stop);
        if !is_active {
            self.missions.end_all(Ending::Deactivated);
        }
    }
}
