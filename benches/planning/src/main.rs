//! Times the planner and its peers on the same obstacles, in one run, by processor time.
//!
//! Arguments: a Python with `requirements.txt` installed, and optionally an any-angle `.mesh` file.
//! `tests/outside_data/README.md` says where to get one.

#[path = "../../../tests/planning/mesh_file.rs"]
mod mesh_file;
mod scene;

use std::error::Error;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use polyanya::{Mesh, PolyanyaFile, Triangulation};
use reactive_nav::control::geometry::Point;
use reactive_nav::planning::{Body, VisibilityGraph};
use reactive_nav::world::Shape;
use rustix::time::{ClockId, clock_gettime};
use serde_json::{Value, json};

use crate::{mesh_file::Benchmark, scene::Scene};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Each side has about ten times the vertices of the one before.
const SIDES: [u32; 3] = [7, 22, 70];
/// The Python planners would take hours on the larger scenes.
const PYTHON_SIDE: u32 = 7;
const REPEATS: usize = 3;

/// In seconds.
struct Timing {
    build: f64,
    /// All queries, on a planner fresh from its build.
    queries: f64,
    /// The same queries a second time.
    again: Option<f64>,
    lengths: Vec<f64>,
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let python = arguments.next().ok_or("usage: PYTHON [FILE.mesh]")?;
    println!(
        "| Vertices | Planner | Build, ms | Query, µs | Again, µs | Build and queries | Same length |"
    );
    println!("|---|---|---|---|---|---|---|");
    for side in SIDES {
        let scene = Scene::new(side);
        let shapes: Vec<_> = scene
            .obstacles
            .iter()
            .cloned()
            .map(Shape::Polygon)
            .collect();
        let mut rows = vec![
            ("reactive_nav".into(), ours(&shapes, &scene.queries)?),
            (
                "polyanya".into(),
                polyanya(|| Ok(triangulate(&scene)), &scene.queries)?,
            ),
        ];
        if side == PYTHON_SIDE {
            rows.extend(python_peers(&python, &scene)?);
        }
        print_rows(4 * scene.obstacles.len(), &rows, &rows[0].1.lengths);
    }
    if let Some(file) = arguments.next() {
        let benchmark =
            Benchmark::read(Path::new(&file)).ok_or("cannot read the mesh or its .scen")?;
        let queries: Vec<_> = benchmark.queries.iter().map(|&(a, b, _)| (a, b)).collect();
        let optimal: Vec<_> = benchmark.queries.iter().map(|query| query.2).collect();
        let load = || Ok(PolyanyaFile::from_file(&file).try_into()?);
        let rows = [
            (
                "reactive_nav".into(),
                ours(&benchmark.obstacles(), &queries)?,
            ),
            ("polyanya".into(), polyanya(load, &queries)?),
        ];
        print_rows(benchmark.vertices.len(), &rows, &optimal);
    }
    Ok(())
}

fn print_rows(vertices: usize, rows: &[(String, Timing)], right: &[f64]) {
    let total = |timing: &Timing| timing.build + timing.queries;
    let each = |seconds: f64| format!("{:.1}", seconds * 1e6 / right.len() as f64);
    for (name, timing) in rows {
        let is_same = |(length, right): &(&f64, &f64)| (*length / *right - 1.0).abs() < 1e-4;
        println!(
            "| {vertices} | {name} | {:.2} | {} | {} | {:.2} × | {} of {} |",
            timing.build * 1e3,
            each(timing.queries),
            timing.again.map(each).unwrap_or_default(),
            total(timing) / total(&rows[0].1),
            timing.lengths.iter().zip(right).filter(is_same).count(),
            right.len(),
        );
    }
}

/// The best of a few runs.
fn measure<Planner>(
    build: impl Fn() -> Result<Planner>,
    length: impl Fn(&Planner, Point, Point) -> Option<f64>,
    queries: &[(Point, Point)],
) -> Result<Timing> {
    let run = |_| {
        let (planner, build) = timed(&build);
        let planner = planner?;
        let answer = |&(start, goal): &_| length(&planner, start, goal).unwrap_or(f64::NAN);
        let answer_all = || queries.iter().map(answer).collect::<Vec<_>>();
        let (lengths, queries) = timed(answer_all);
        let again = Some(timed(answer_all).1);
        Ok(Timing {
            build,
            queries,
            again,
            lengths,
        })
    };
    let runs = (0..REPEATS).map(run).collect::<Result<Vec<_>>>()?;
    let quicker = |a: &Timing, b: &Timing| (a.build + a.queries).total_cmp(&(b.build + b.queries));
    Ok(runs.into_iter().min_by(quicker).ok_or("no runs")?)
}

fn timed<T>(work: impl Fn() -> T) -> (T, f64) {
    let now = || {
        let time = clock_gettime(ClockId::ProcessCPUTime);
        time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
    };
    let began = now();
    (std::hint::black_box(work()), now() - began)
}

fn ours(obstacles: &[Shape], queries: &[(Point, Point)]) -> Result<Timing> {
    measure(
        || Ok(VisibilityGraph::new(obstacles, &Body::POINT)?),
        |graph, start, goal| Some(graph.shortest_path(start, goal).ok()?.length()),
        queries,
    )
}

fn polyanya(build: impl Fn() -> Result<Mesh>, queries: &[(Point, Point)]) -> Result<Timing> {
    let length = |mesh: &Mesh, start: Point, goal: Point| {
        let [start, goal] = [start, goal].map(|at| polyanya::Coords::on_mesh(narrow(&at)));
        Some(mesh.path(start, goal)?.length.into())
    };
    measure(build, length, queries)
}

/// As its documentation advises for speed: triangles merged, and the mesh baked.
fn triangulate(scene: &Scene) -> Mesh {
    let ring = |points: &Vec<Point>| points.iter().map(narrow).collect::<Vec<_>>();
    let mut triangulation = Triangulation::from_outer_edges(&ring(&scene.boundary));
    triangulation.add_obstacles(scene.obstacles.iter().map(ring));
    let mut mesh = triangulation.as_navmesh();
    mesh.merge_polygons();
    mesh.bake();
    mesh
}

fn narrow<Vec2: From<[f32; 2]>>(point: &Point) -> Vec2 {
    [point.x as f32, point.y as f32].into()
}

fn python_peers(python: &str, scene: &Scene) -> Result<Vec<(String, Timing)>> {
    let ring = |points: &[Point]| points.iter().map(|at| [at.x, at.y]).collect::<Vec<_>>();
    let input = json!({
        "obstacles": scene.obstacles.iter().map(|points| ring(points)).collect::<Vec<_>>(),
        "boundary": ring(&scene.boundary),
        "queries": scene.queries.iter().map(|&(a, b)| ring(&[a, b])).collect::<Vec<_>>(),
    });
    let mut child = Command::new(python)
        .args(["-c", include_str!("../peers.py")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    write!(child.stdin.take().ok_or("no pipe")?, "{input}")?;
    let results: serde_json::Map<_, _> = serde_json::from_slice(&child.wait_with_output()?.stdout)?;
    let number = |value: &Value| value.as_f64().unwrap_or(f64::NAN);
    let row = |(name, result): (String, Value)| {
        let timing = Timing {
            build: number(&result["build"]),
            queries: number(&result["queries"]),
            again: None,
            lengths: result["lengths"]
                .as_array()
                .into_iter()
                .flatten()
                .map(number)
                .collect(),
        };
        (name, timing)
    };
    Ok(results.into_iter().map(row).collect())
}
