//! A run as a short animated GIF: the robot, its path coloured by mode, its strategy's marks,
//! and the world's actors.

use std::path::Path;

use tiny_skia::Pixmap;

use super::gif::GifWriter;
use super::layout::{Page, View};
use super::recording::{Moment, Recording};
use super::style::spaced;
use super::{Colour, Element, Paint, Picture, PictureError, has_extension, raster};
use crate::control::geometry::{Point, Pose, Vector, position};
use crate::control::{Figure, Footprint};
use crate::sim::{Episode, Run, Sample, Settings};
use crate::text;
use crate::world::{MovingShapes, Shape, World};

/// Times in a GIF are in hundredths of a second.
const FRAME_TIME: u16 = 4;
const LAST_FRAME_TIME: u16 = 200;
/// A longer run plays faster than life.
pub(super) const MAX_FRAMES: usize = 300;
/// In a large world the robot is drawn larger than life, with this radius in pixels.
const LEAST_ROBOT_RADIUS: f64 = 7.0;
/// The page is wide enough for a caption of this many letters.
const LONGEST_CAPTION: usize = 48;

/// A run, with what its strategy showed along the way.
///
/// ```no_run
/// # use reactive_nav::{picture::Animation, sim::Episode, world::World};
/// # fn film(episode: Episode, world: &World) -> Result<(), Box<dyn std::error::Error>> {
/// let (run, animation) = Animation::record(episode, world);
/// animation.save(&run, "run.gif".as_ref())?;
/// # Ok(()) }
/// ```
#[derive(Debug, Clone)]
pub struct Animation {
    recording: Recording,
    world_name: String,
    walls: Vec<Shape>,
    actors: MovingShapes,
    body: Footprint,
}

impl Animation {
    /// Runs `episode`, which takes place in `world`, to its end. Watching does not change the run.
    pub fn record(mut episode: Episode, world: &World) -> (Run, Self) {
        let Settings { robot, sim, .. } = episode.simulator.settings().clone();
        let animation = Self {
            recording: Recording::of(&mut episode),
            world_name: world.name.clone(),
            walls: world.between(0.0, sim.height),
            actors: world.moving_between(0.0, sim.height),
            body: robot.footprint,
        };
        (episode.run(), animation)
    }

    /// Refuses a name that [`save`](Self::save) would, so that it can be done before a long run.
    pub fn check_name(path: &Path) -> Result<(), PictureError> {
        has_extension(path, "gif")
            .then_some(())
            .ok_or_else(|| PictureError::AnimationFormat(path.into()))
    }

    /// Writes the GIF of the run that [`record`](Self::record) gave.
    pub fn save(&self, run: &Run, path: &Path) -> Result<(), PictureError> {
        Self::check_name(path)?;
        let bytes = self
            .gif(run)
            .ok_or_else(|| PictureError::Encoding(path.into()))?;
        Ok(text::write_atomically(path, bytes)?)
    }

    fn gif(&self, run: &Run) -> Option<Vec<u8>> {
        let (picture, view) = self.backdrop(run);
        let mut backdrop = raster::render(&picture.lay_out_in(&view))?;
        let inks = picture.legend.iter().map(|(_, paint)| paint.colour());
        let mut gif = GifWriter::new(&backdrop, inks)?;

        let (end, frame_time) = (run.trace.last()?.time, f64::from(FRAME_TIME) / 100.0);
        let speed_up = (end / (frame_time * (MAX_FRAMES - 1) as f64))
            .ceil()
            .max(1.0);
        let step = speed_up * frame_time;
        let last = (end / step).ceil() as usize;
        for index in 0..=last {
            let time = (index as f64 * step).min(end);
            let track = between(&run.trace, time - step, time);
            for pair in track.windows(2) {
                let line = Element::Lines(vec![pair.iter().map(|(at, _)| position(at)).collect()]);
                draw(&mut backdrop, &view, line, Paint::of_mode(pair[0].1));
            }
            let &(pose, mode) = track.last()?;
            let mut frame = backdrop.clone();
            let actors = Element::Shapes(self.actors.at(time).collect());
            draw(&mut frame, &view, actors, Paint::Fill(Colour::ACTORS));
            let (caption, delay) = if index == last {
                (super::journey::summary(run), LAST_FRAME_TIME)
            } else {
                draw_marks(&mut frame, &view, self.recording.at(time), &pose);
                let pace = format!(" (played {speed_up}× as fast)");
                let pace = if speed_up > 1.0 { &pace } else { "" };
                (
                    format!("{} s{pace}: {}", time.floor(), spaced(mode)),
                    FRAME_TIME,
                )
            };
            raster::restore_margins(&mut frame, &backdrop, view.corners());
            self.draw_robot(&mut frame, &view, &pose);
            raster::draw_page(&mut frame, &Page::of_caption(&caption));
            gif.add(&frame, delay)?;
        }
        gif.finish()
    }

    /// What never moves, and a view that holds the whole run.
    fn backdrop(&self, run: &Run) -> (Picture, View) {
        let mut picture = Picture::new(format!("{} in {}", run.strategy, self.world_name));
        picture.caption(" ".repeat(LONGEST_CAPTION));
        picture.obstacles(&self.walls);
        if !self.actors.is_empty() {
            picture.list("actors", Paint::Fill(Colour::ACTORS));
        }
        picture.list("robot", Paint::Fill(Colour::ROBOT));
        if let Some(first) = run.trace.first() {
            picture.start(position(&first.pose));
        }
        picture.goal(run.goal);
        for stretch in run.trace.chunk_by(|a, b| a.mode == b.mode) {
            let mode = stretch[0].mode;
            picture.list(&format!("path: {}", spaced(mode)), Paint::of_mode(mode));
        }
        for mark in self.recording.marks() {
            picture.list(&spaced(mark.name), Paint::of_mark(mark));
        }
        let swept = run.trace.iter().map(|sample| Shape::Circle {
            centre: position(&sample.pose),
            radius: self.body.radius(),
        });
        let swept = Element::Shapes(swept.collect());
        let walked = super::journey::paths(&self.actors, run.time);
        let view = View::round(picture.elements().chain([&swept, &walked]));
        (picture, view)
    }

    fn draw_robot(&self, frame: &mut Pixmap, view: &View, pose: &Pose) {
        let growth = (LEAST_ROBOT_RADIUS / (view.scale * self.body.radius())).max(1.0);
        let place = |corner: &Point| pose * (corner * growth);
        let mut outline: Vec<_> = self.body.corners().iter().map(place).collect();
        let body = Element::Shapes(vec![Shape::Polygon(outline.clone())]);
        draw(frame, view, body, Paint::Fill(Colour::ROBOT));
        outline.extend(outline.first().copied());
        let front = self
            .body
            .corners()
            .iter()
            .map(|corner| corner.x)
            .fold(0.0, f64::max);
        let nose = vec![position(pose), place(&Point::new(front, 0.0))];
        draw(
            frame,
            view,
            Element::Lines(vec![outline, nose]),
            Paint::Stroke(Colour::INK, 1.2),
        );
    }
}

/// The poses and modes from time `from` to `to`, with both ends placed between samples.
fn between(trace: &[Sample], from: f64, to: f64) -> Vec<(Pose, &'static str)> {
    let count_until = |time| trace.partition_point(|sample| sample.time <= time);
    let at = |time: f64| {
        let index = count_until(time).saturating_sub(1);
        let (before, after) = (&trace[index], trace.get(index + 1).unwrap_or(&trace[index]));
        let share = ((time - before.time) / (after.time - before.time).max(1e-9)).clamp(0.0, 1.0);
        (before.pose.lerp_slerp(&after.pose, share), before.mode)
    };
    let samples = trace[count_until(from)..count_until(to)].iter();
    let samples = samples.map(|sample| (sample.pose, sample.mode));
    [at(from)]
        .into_iter()
        .chain(samples)
        .chain([at(to)])
        .collect()
}

/// Arrows move with the robot, which is now at `pose`. Other marks stay where they were seen.
fn draw_marks(frame: &mut Pixmap, view: &View, moment: Option<&Moment>, pose: &Pose) {
    let Some(Moment {
        pose: seen_from,
        marks,
        ..
    }) = moment
    else {
        return;
    };
    let placed = |points: &[Point]| points.iter().map(|point| seen_from * point).collect();
    for mark in marks {
        let lines = match &mark.figure {
            Figure::Arrow(vector) => arrow(position(pose), seen_from * vector, 7.0 / view.scale),
            Figure::Line(points) => vec![placed(points)],
            Figure::Segments(points) => points.chunks(2).map(placed).collect(),
            // A line of no length is a dot.
            Figure::Dots(points) => points.iter().map(|&point| placed(&[point; 2])).collect(),
            _ => continue,
        };
        let paint = match Paint::of_mark(mark) {
            Paint::Dot(colour) => Paint::Stroke(colour, 6.0),
            paint => paint,
        };
        draw(frame, view, Element::Lines(lines), paint);
    }
}

fn arrow(from: Point, vector: Vector, head: f64) -> Vec<Vec<Point>> {
    let (tip, back) = (from + vector, (vector / 2.0).cap_magnitude(head));
    let across = Vector::new(-back.y, back.x) / 2.0;
    vec![
        vec![from, tip],
        vec![tip - back + across, tip, tip - back - across],
    ]
}

fn draw(pixmap: &mut Pixmap, view: &View, element: Element, paint: Paint) {
    let mut page = Page::default();
    page.draw(view.element(&element), paint);
    raster::draw_page(pixmap, &page);
}
