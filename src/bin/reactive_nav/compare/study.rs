//! The runs of a comparison, on all cores.

use indicatif::ProgressBar;
use rayon::prelude::*;
use reactive_nav::control::Destination;
use reactive_nav::control::geometry::{Point, Pose, position};
use reactive_nav::planning::{self, Body, Path};
use reactive_nav::sim::{Outcome, Run, Settings};
use reactive_nav::world::{Shape, World};

use super::measures::{Findings, Results, Row, Sweep, SweepPoint, Totals};
use crate::Result;
use crate::experiment::{Conditions, Experiment, Trial, Variation};
use crate::output::{self, Summary, rounded};

/// A disturbance of the range sensor, and the levels to try.
struct Disturbance {
    title: &'static str,
    levels: [f64; 5],
    assignment: fn(f64, &Settings) -> String,
}

const DISTURBANCES: [Disturbance; 2] = [
    Disturbance {
        title: "Range noise, m",
        levels: [0.0, 0.01, 0.02, 0.05, 0.1],
        assignment: |level, _| format!("sim.scan.noise={level}"),
    },
    // Counted for the whole sensor, so that a level means the same to five beams as to 720.
    Disturbance {
        title: "False echoes per second",
        levels: [0.0, 0.5, 1.0, 2.0, 5.0],
        assignment: |level, Settings { sim, .. }| {
            let chance = level / (f64::from(sim.scan.beams) * sim.scan.rate);
            format!("sim.scan.false_echo_chance={}", chance.min(1.0))
        },
    },
];

pub struct Scene {
    pub world: World,
    pub obstacles: Vec<Shape>,
    pub start: Pose,
    pub goal: Destination,
    trials: Vec<Trial>,
    /// For the largest disc inside the body, so no path of the robot can be shorter.
    pub shortest: Option<Path>,
}

impl Scene {
    pub fn new(
        world: World,
        start: Pose,
        goal: Destination,
        trials: Vec<Trial>,
        settings: &Settings,
    ) -> Self {
        let obstacles = world.between(0.0, settings.sim.height);
        let disc = Body::Disc(settings.robot.footprint.distance(Point::origin()).abs());
        let shortest = planning::plan(&obstacles, &disc, position(&start), goal.position).ok();
        Self {
            world,
            obstacles,
            start,
            goal,
            trials,
            shortest,
        }
    }

    fn path_ratio(&self, run: &Run) -> Option<f64> {
        let path = self.shortest.as_ref()?;
        // A moved start changes the first leg. Planning again would take seconds in a large map.
        let first_corner = path.waypoints.get(1)?;
        let first_leg = |start: &Pose| (first_corner - position(start)).norm();
        let shortest = path.length() - first_leg(&self.start) + first_leg(&run.trace.first()?.pose);
        let remainder = (run.goal - position(&run.trace.last()?.pose)).norm();
        let is_comparable = run.outcome == Outcome::Reached && shortest > 0.0;
        is_comparable.then(|| rounded((run.path_length + remainder) / shortest))
    }
}

pub struct Study {
    pub experiment: Experiment,
    pub variation: Variation,
    pub scenes: Vec<Scene>,
    pub runs: u32,
    pub time_limit: f64,
}

impl Study {
    pub fn conduct(&self, strategies: &[String], with_sweeps: bool) -> Result<Vec<Findings>> {
        let disturbances = if with_sweeps { &DISTURBANCES[..] } else { &[] };
        let levels: usize = disturbances.iter().map(|each| each.levels.len()).sum();
        let series = strategies.len() * 2 * (1 + levels);
        let progress = output::progress_bar(series * self.scenes.len() * self.runs as usize)?;
        let results = |strategy: &str, experiment: &Experiment| -> Result<Results> {
            let (runs, replays) = self.series(strategy, experiment, &progress)?;
            let sweep = |disturbance| self.sweep(strategy, experiment, disturbance, &progress);
            Ok(Results {
                first_run: Summary::from(replays.first().ok_or("give a world")?),
                totals: Totals::of(&runs),
                sweeps: disturbances.iter().map(sweep).collect::<Result<_>>()?,
                runs,
                replays,
            })
        };
        let examine = |strategy: &String| {
            Ok(Findings {
                full: results(strategy, &self.experiment)?,
                law_alone: results(strategy, &self.experiment.clone().law_alone(strategy)?)?,
            })
        };
        let findings = strategies.par_iter().map(examine).collect();
        progress.finish_and_clear();
        findings
    }

    /// What a reader of the table needs to know, a sentence to a line.
    pub fn method(&self) -> String {
        let law_alone =
            "A law alone has no escape, sidestep or door, and is still behind the guard.";
        match self.runs {
            1 => law_alone.into(),
            _ => format!("{law_alone}\n{}", self.variation),
        }
    }

    fn sweep(
        &self,
        strategy: &str,
        experiment: &Experiment,
        disturbance: &Disturbance,
        progress: &ProgressBar,
    ) -> Result<Sweep> {
        let point = |&level: &f64| {
            let assignment = (disturbance.assignment)(level, &experiment.settings);
            let disturbed = experiment.clone().with(&assignment)?;
            let (rows, _) = self.series(strategy, &disturbed, progress)?;
            Ok(SweepPoint {
                level,
                totals: Totals::of(&rows),
            })
        };
        let points = disturbance
            .levels
            .par_iter()
            .map(point)
            .collect::<Result<_>>()?;
        Ok(Sweep {
            title: disturbance.title,
            points,
        })
    }

    /// Every trial in every world, and the whole record of the first run in each.
    fn series(
        &self,
        strategy: &str,
        experiment: &Experiment,
        progress: &ProgressBar,
    ) -> Result<(Vec<Row>, Vec<Run>)> {
        let trials = self
            .scenes
            .iter()
            .flat_map(|scene| (0..scene.trials.len()).map(move |index| (scene, index)));
        let drive = |(scene, index): (&Scene, usize)| {
            let trial = &scene.trials[index];
            let goal = scene.goal.position;
            let mut episode = experiment.episode(strategy, trial, &scene.world, goal)?;
            episode.navigator.set_destination(scene.goal);
            episode.time_limit = self.time_limit;
            let conditions = Conditions::of(&episode);
            let run = episode.run();
            progress.inc(1);
            let row = Row {
                world: scene.world.name.clone(),
                conditions,
                summary: Summary::from(&run),
                path_ratio: scene.path_ratio(&run),
            };
            Ok((row, (index == 0).then_some(run)))
        };
        let results = trials
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(drive)
            .collect::<Result<Vec<_>>>()?;
        let (rows, replays): (_, Vec<_>) = results.into_iter().unzip();
        Ok((rows, replays.into_iter().flatten().collect()))
    }
}
