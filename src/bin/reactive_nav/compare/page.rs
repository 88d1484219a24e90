//! The comparison as one HTML file that needs no network.

use reactive_nav::control::geometry::{Point, Pose, position};
use reactive_nav::picture::Colour;
use reactive_nav::sim::{Run, Sample};
use reactive_nav::world::{Actor, Script, Shape};
use serde_json::{Value, json};

use super::measures::{Findings, Results, Totals};
use super::study::Study;
use crate::Result;

/// A replay keeps about this many samples at most.
const MAX_SAMPLES: usize = 2000;

pub fn write(study: &Study, findings: &[Findings], robot: &str) -> Result<String> {
    let strategy = |found: &Findings| {
        let name = found.full.first_run.strategy;
        let results =
            |results: &Results| json!({ "totals": results.totals, "sweeps": results.sweeps });
        json!({ "name": name, "colour": Colour::of_strategy(name).to_string(), "results": found.both().map(results) })
    };
    let settings = &study.experiment.settings;
    let data = json!({
        "robot": robot,
        "footprint": points(settings.robot.footprint.corners()),
        "palette": { "walls": Colour::WALLS.to_string(), "goal": Colour::GOAL.to_string(), "actors": Colour::ACTORS.to_string() },
        "runs": study.runs,
        "seed": settings.sim.seed,
        "method": study.method(),
        "strategies": findings.iter().map(strategy).collect::<Value>(),
        "worlds": (0..study.scenes.len()).map(|index| world(study, findings, index)).collect::<Value>(),
    });
    // With no `<` in it, no name can end the script element.
    let data = serde_json::to_string(&data)?.replace('<', "\\u003c");
    Ok(include_str!("page.html")
        .replace("/* style */", include_str!("page.css"))
        .replace(
            "/* script */",
            concat!(include_str!("charts.js"), include_str!("page.js")),
        )
        .replace("/* data */", &data))
}

fn world(study: &Study, findings: &[Findings], index: usize) -> Value {
    let (scene, runs) = (&study.scenes[index], study.runs as usize);
    let replayed = findings.iter().flat_map(Findings::both);
    let ends = replayed.filter_map(|results| results.replays[index].trace.last());
    let end = ends.map(|last| last.time).fold(0.0, f64::max);
    let actors = scene
        .world
        .moving_between(0.0, study.experiment.settings.sim.height);
    let actors = actors
        .iter()
        .filter(|(actor, _)| actor.script() != Script::Pass || actor.times()[0] <= end);
    let totals = |results: &Results| Totals::of(&results.runs[index * runs..][..runs]);
    let replays =
        |found: &Findings| json!(found.both().map(|results| replay(&results.replays[index])));
    json!({
        "name": scene.world.name,
        "obstacles": scene.obstacles.iter().map(shape).collect::<Value>(),
        "actors": actors.map(|(each, shapes)| actor(each, shapes, end)).collect::<Value>(),
        "start": point(&position(&scene.start)),
        "goal": point(&scene.goal.position),
        "shortest": scene.shortest.as_ref().map(|path| points(&path.waypoints)),
        "totals": findings.iter().map(|found| found.both().map(totals)).collect::<Vec<_>>(),
        "replays": findings.iter().map(replays).collect::<Value>(),
    })
}

fn shape(shape: &Shape) -> Value {
    match shape {
        Shape::Circle { centre, radius } => {
            json!({ "centre": point(centre), "radius": millimetres(*radius) })
        }
        Shape::Polygon(corners) => json!({ "corners": points(corners) }),
    }
}

/// An actor's outline, and its motion up to the time `end`.
fn actor(actor: &Actor, shapes: &[Shape], end: f64) -> Value {
    let sample = |(time, pose): (f64, Pose)| {
        [
            time,
            pose.translation.x,
            pose.translation.y,
            pose.rotation.angle(),
        ]
        .map(millimetres)
    };
    let [_, last] = actor.times();
    json!({
        "shapes": shapes.iter().map(shape).collect::<Value>(),
        "samples": actor.samples(end).into_iter().map(sample).collect::<Vec<_>>(),
        "period": (actor.script() == Script::Loop && last > 0.0).then_some(last),
        "passes": actor.script() == Script::Pass,
    })
}

fn replay(run: &Run) -> Value {
    let kept = run
        .trace
        .iter()
        .step_by(run.trace.len() / MAX_SAMPLES + 1)
        .chain(run.trace.last());
    let sample = |Sample {
                      time,
                      pose,
                      velocity,
                      ..
                  }: &Sample| {
        [
            *time,
            pose.translation.x,
            pose.translation.y,
            pose.rotation.angle(),
            velocity.linear,
        ]
        .map(millimetres)
    };
    let stretches = run.trace.chunk_by(|a, b| a.mode == b.mode);
    let mode = |first: &Sample| {
        let colour = Colour::of_mode(first.mode).to_string();
        json!([millimetres(first.time), first.mode, colour])
    };
    json!({
        "outcome": run.outcome.as_str(),
        "samples": kept.map(sample).collect::<Vec<_>>(),
        "modes": stretches.map(|stretch| mode(&stretch[0])).collect::<Value>(),
    })
}

fn points(points: &[Point]) -> Vec<[f64; 2]> {
    points.iter().map(point).collect()
}

fn point(point: &Point) -> [f64; 2] {
    [point.x, point.y].map(millimetres)
}

/// To three decimals, which keeps the page small.
fn millimetres(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0
}
