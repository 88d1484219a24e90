//! The picture of a robot's journey.

use super::style::spaced;
use super::{Colour, Element, Paint, Picture};
use crate::control::Footprint;
use crate::control::geometry::{Point, Pose, position};
use crate::sim::{Approach, Run, Settings};
use crate::world::{MovingShapes, World};

impl Picture {
    /// A run of the robot that `settings` describe.
    pub fn of_run(run: &Run, world: &World, settings: &Settings) -> Self {
        let mut picture = Self::new(format!("{} in {}", run.strategy, world.name));
        picture.caption(summary(run));
        picture.obstacles(&world.between(0.0, settings.sim.height));
        let actors = world.moving_between(0.0, settings.sim.height);
        picture.actors(&actors, run.closest_time, run.time);
        let track: Vec<_> = run
            .trace
            .iter()
            .map(|sample| (sample.pose, sample.mode))
            .collect();
        picture.journey(&track, &settings.robot.footprint, run.closest);
        picture.goal(run.goal);
        picture
    }

    /// Obstacles that move: where they are at `time`, and their paths up to the time `until`.
    pub fn actors(&mut self, actors: &MovingShapes, time: f64, until: f64) {
        if actors.is_empty() {
            return;
        }
        let (label, shapes) = (format!("actors at {time:.1} s"), actors.at(time).collect());
        let faint = Paint::Stroke(Colour::ACTORS.paler(0.5), 1.0);
        self.add("paths of actors", paths(actors, until), faint);
        self.add(&label, Element::Shapes(shapes), Paint::Fill(Colour::ACTORS));
    }

    /// A path coloured by mode, with the body at the start and at the closest approach.
    pub fn journey(
        &mut self,
        track: &[(Pose, &str)],
        body: &Footprint,
        closest: Option<(Pose, Approach)>,
    ) {
        let mut from = 0;
        for stretch in track.chunk_by(|a, b| a.1 == b.1) {
            // A mode steers until the next sample, so each stretch reaches into the next.
            let places = track[from..].iter().take(stretch.len() + 1);
            let points: Vec<_> = places.map(|(pose, _)| position(pose)).collect();
            let (mode, label) = (stretch[0].1, spaced(stretch[0].1));
            self.colour(&label, Colour::of_mode(mode));
            self.path(&label, &points);
            from += stretch.len();
        }
        let outline = |pose: &Pose| -> Vec<Point> {
            let corners = body.corners();
            corners
                .iter()
                .chain(corners.first())
                .map(|corner| pose * corner)
                .collect()
        };
        if let Some((pose, gap)) = closest {
            let label = match gap.distance {
                0.0 => "contact".into(),
                distance => format!("closest: {distance:.3} m"),
            };
            let lines = vec![outline(&pose), vec![gap.on_body, gap.on_obstacle]];
            self.add(
                &label,
                Element::Lines(lines),
                Paint::Stroke(Colour::ALERT, 1.5),
            );
        }
        if let Some((start, _)) = track.first() {
            let body = Element::Lines(vec![outline(start)]);
            self.add("robot", body, Paint::Stroke(Colour::ROBOT, 2.0));
            self.start(position(start));
        }
    }
}

/// Where the actors go up to the time `until`.
pub(super) fn paths(actors: &MovingShapes, until: f64) -> Element {
    let moving = actors.iter().map(|(actor, _)| actor.samples(until));
    let path = |samples: Vec<(f64, Pose)>| samples.iter().map(|(_, at)| position(at)).collect();
    Element::Lines(
        moving
            .filter(|samples| samples.len() > 1)
            .map(path)
            .collect(),
    )
}

/// How a run ended, for a caption.
pub(super) fn summary(run: &Run) -> String {
    let (outcome, time, length) = (run.outcome, run.time, run.path_length);
    format!("{outcome} after {time:.1} s and {length:.1} m")
}
