//! `reactive_nav plan`: the shortest path through a known world.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use reactive_nav::control::geometry::position;
use reactive_nav::picture::{Colour, Picture};
use reactive_nav::planning::{Body, Path, PlanError, VisibilityGraph};
use reactive_nav::sim;
use reactive_nav::world::Shape;
use serde::Serialize;

use crate::options::{self, Route};
use crate::output;
use crate::{Result, parse};

/// More edges than this would only blacken the picture.
const MAX_DRAWN_EDGES: usize = 20_000;

#[derive(Args)]
pub struct Arguments {
    #[arg(long, default_value = "thesis", help = options::world_help())]
    world: String,
    /// Plan for a disc of this radius; 0 is a point
    #[arg(
        long,
        value_name = "METRES",
        allow_hyphen_values = true,
        conflicts_with = "robot"
    )]
    radius: Option<f64>,
    #[arg(long, default_value = options::DEFAULT_ROBOT, help = robot_help())]
    robot: String,
    #[command(flatten)]
    route: Route,
    #[command(flatten)]
    reader: options::WorldReader,
    /// Draw the obstacles, the C-obstacles, the graph and the path in a .png or .svg file
    #[arg(long, value_name = "FILE", value_parser = parse::picture)]
    picture: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    outcome: &'static str,
    length_m: Option<f64>,
    path: Vec<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub fn main(arguments: &Arguments) -> Result<ExitCode> {
    let world = arguments.reader.load(&arguments.world)?;
    let (start, goal) = arguments.route.through(&world)?;
    if goal.heading.is_some() {
        output::warn(&["the shortest path does not depend on the goal's yaw".to_string()]);
    }
    let goal = goal.position;
    let (body, height) = match arguments.radius {
        Some(radius) => (Body::Disc(radius), sim::Model::default().height),
        None => {
            let settings = options::load_robot(&arguments.robot)?;
            let body = Body::at_heading(&settings.robot.footprint, start.rotation.angle());
            (body, settings.sim.height)
        }
    };
    let obstacles = world.between(0.0, height);
    let graph = VisibilityGraph::new(&obstacles, &body)?;
    let outcome = match graph.shortest_path(position(&start), goal) {
        Err(error) if !error.is_unreachable() => return Err(error.into()),
        outcome => outcome,
    };

    let report = Report::of(&outcome);
    if arguments.json {
        output::print_json(&report)?;
    } else {
        let lines = report
            .path
            .iter()
            .map(|[x, y]| format!("\n{x:10.3} {y:10.3}"));
        output::print(report.headline() + &lines.collect::<String>())?;
    }
    if let Some(file) = &arguments.picture {
        let mut picture = draw(&world.name, &obstacles, &graph);
        picture.caption(report.headline());
        if let Ok(path) = &outcome {
            picture.colour("shortest path", Colour::of_mark("plan"));
            picture.path("shortest path", &path.waypoints);
        }
        picture.start(position(&start));
        picture.goal(goal);
        picture.save(file)?;
    }
    Ok(output::exit_code(outcome.is_ok()))
}

fn robot_help() -> String {
    let robots = options::robot_help();
    format!("Plan for this robot's footprint, held at the start's YAW. {robots}")
}

fn draw(name: &str, obstacles: &[Shape], graph: &VisibilityGraph) -> Picture {
    let mut picture = Picture::new(format!("Shortest path in {name}"));
    let outlines: Vec<_> = graph
        .c_obstacles()
        .into_iter()
        .map(Shape::Polygon)
        .collect();
    picture.colour("C-obstacles", Colour::of_mark("c_obstacles"));
    picture.areas("C-obstacles", &outlines);
    picture.obstacles(obstacles);
    let searched: Vec<_> = graph.searched_edges().take(MAX_DRAWN_EDGES).collect();
    let all: Vec<_> = graph.edges().take(MAX_DRAWN_EDGES).collect();
    let (label, edges) = if all.len() < MAX_DRAWN_EDGES {
        ("visibility graph", all)
    } else {
        ("edges searched", searched)
    };
    picture.colour(label, Colour::of_mark("graph"));
    picture.segments(label, edges.into_iter().map(Into::into));
    picture
}

impl Report {
    fn of(outcome: &std::result::Result<Path, PlanError>) -> Self {
        let waypoints = outcome.iter().flat_map(|path| &path.waypoints);
        Self {
            outcome: outcome.as_ref().map_or("unreachable", |_| "found"),
            length_m: outcome.as_ref().ok().map(Path::length),
            path: waypoints.map(|at| [at.x, at.y]).collect(),
            reason: outcome.as_ref().err().map(PlanError::to_string),
        }
    }

    fn headline(&self) -> String {
        match (self.length_m, &self.reason) {
            (Some(length), _) => format!("found: {length:.3} m, {} waypoints", self.path.len()),
            (None, reason) => format!("unreachable: {}", reason.as_deref().unwrap_or_default()),
        }
    }
}
