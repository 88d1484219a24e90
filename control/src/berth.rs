//! How clear of one track to stay: further for a doubtful prediction, but only where there is room.

use crate::geometry::{Point, unit};
use crate::prelude::*;
use crate::{Observation, Track};

/// Room is measured across a track's way, within this distance of a place along it, m.
const ABREAST: f64 = 1.0;
/// Points within this distance of a track's rim are its own, m.
const OWN_POINTS: f64 = 0.15;
/// The robot aims for this share of the widest gap that it could leave, and at least for this, m.
const ROOM_SHARE: f64 = 0.6;
const LEAST_BERTH: f64 = 0.15;

/// The gaps to keep from one track. In a corridor they are no more than it allows. Otherwise
/// passing would always seem worse than fleeing, which only puts it off.
#[derive(Debug, Clone, Copy)]
pub struct Berth {
    /// Whose it is.
    pub track: Track,
    usual: f64,
    widest: f64,
}

impl Berth {
    /// That of each track that is `seen`.
    pub fn of_all<'a>(seen: &'a Observation) -> impl Iterator<Item = Self> + 'a {
        let (usual, body) = (seen.dodge.berth(seen.tracks), &seen.robot.footprint);
        seen.tracks.iter().map(move |&track| {
            let needed = track.radius + 2.0 * (body.half_width() + seen.margin);
            let widest = ROOM_SHARE * (room_beside(&track, seen.obstacles) - needed);
            Self {
                track,
                usual,
                widest: widest.max(LEAST_BERTH),
            }
        })
    }

    /// How far from its predicted place to expect the track after `time`.
    pub fn spread(&self, time: f64) -> f64 {
        self.track.error_after(time).min(self.widest)
    }

    /// The gap to keep from that place, which grows by `share` of the prediction's error.
    pub fn margin(&self, spread: f64, share: f64) -> f64 {
        (self.usual + share * spread).min(self.widest)
    }
}

/// From the line that `track` walks to the obstacles on its freer side: abreast of it or of the
/// robot, whichever has more room.
fn room_beside(track: &Track, obstacles: &[Point]) -> f64 {
    let way = unit(match track.is_pausing() {
        true => track.position.coords,
        false => track.velocity,
    });
    let places = [0.0, -way.dot(&track.position.coords)];
    let mut rooms = [[f64::INFINITY; 2]; 2];
    let offsets = obstacles.iter().map(|point| point - track.position);
    // One who pauses is among the obstacles.
    let own = (track.radius + OWN_POINTS).powi(2);
    for offset in offsets.filter(|it| !track.is_pausing() || it.norm_squared() > own) {
        let (along, aside) = (way.dot(&offset), way.perp(&offset));
        for (sides, place) in rooms.iter_mut().zip(places) {
            if (along - place).abs() < ABREAST {
                let room = &mut sides[usize::from(aside > 0.0)];
                *room = room.min(aside.abs());
            }
        }
    }
    rooms.into_iter().flatten().fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Vector;
    use crate::testing::Scene;

    /// The gap to keep from an oncoming walker, between walls that are this far to the left and right.
    fn margin_between(left: f64, right: f64) -> f64 {
        let scene = Scene::lidar(720, |bearing| {
            (left / bearing.sin()).max(-right / bearing.sin()).abs()
        });
        let tracks = [Track {
            position: Point::new(2.0, 0.0),
            velocity: Vector::new(-1.4, 0.0),
            acceleration: Vector::zeros(),
            radius: 0.25,
            position_error: 0.03,
            velocity_error: 0.35,
        }];
        let mut seen = scene.observation();
        seen.tracks = &tracks;
        Berth::of_all(&seen)
            .map(|berth| berth.margin(0.0, 0.0))
            .sum()
    }

    #[test]
    fn a_corridor_narrows_the_berth_and_one_wall_does_not() {
        let open = margin_between(100.0, 100.0);
        assert!(open > 0.9 && margin_between(0.5, 100.0) == open);
        assert!((LEAST_BERTH..0.4).contains(&margin_between(1.15, 1.15)));
    }
}
