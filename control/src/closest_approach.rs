//! The nearest that the robot has come to a goal that may move.

use crate::geometry::Point;

/// It keeps the place, not the distance: a distance means nothing once the goal has moved.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ClosestApproach(Option<Point>);

impl ClosestApproach {
    pub fn at(place: Point) -> Self {
        Self(Some(place))
    }

    /// The least distance so far, to the goal as it is now.
    pub fn distance(&self, goal: Point) -> f64 {
        self.0.map_or(f64::INFINITY, |place| (goal - place).norm())
    }

    /// Takes `here` if it is nearer by more than `margin`, and says whether it was.
    pub fn improve(&mut self, here: Point, goal: Point, margin: f64) -> bool {
        let is_nearer = (goal - here).norm() < self.distance(goal) - margin;
        if is_nearer {
            self.0 = Some(here);
        }
        is_nearer
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_robots_own_motion_counts_as_coming_nearer() {
        let (mut closest, at) = (ClosestApproach::default(), |x| Point::new(x, 0.0));
        assert!(closest.improve(at(0.0), at(10.0), 0.1));
        assert!(!closest.improve(at(0.0), at(5.0), 0.1));
        assert!(closest.improve(at(1.0), at(20.0), 0.1));
        assert_eq!(closest.distance(at(4.0)), 3.0);
    }
}
