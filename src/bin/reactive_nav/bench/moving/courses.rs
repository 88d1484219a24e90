//! The runs that each benchmark consists of.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI};
use std::path::Path;

use reactive_nav::config::Config;
use reactive_nav::control::geometry::{Point, Pose, Vector, direction, pose};
use reactive_nav::sim::{Actor, Script};
use reactive_nav::table;
use reactive_nav::world::{Shape, World, read_trajectories};

use super::grouping::grouped;
use crate::Result;

const DISC_ROBOT: &str = include_str!("../../../../../config/examples/disc.yaml");
/// The official odometry, with a common lidar in place of BARN's.
const JACKAL_CHANGES: [&str; 3] = [
    "sim.odometry.misses_slip=true",
    "sim.scan.rate=10",
    "sim.scan.noise=0.01",
];
/// A recorded crowd is crossed this often, s, over this distance, m, unless somebody is this near
/// to the start, m. A longer recording than this is refused, s.
const CROSSING_PERIOD: f64 = 3.0;
const CROSSING: f64 = 10.0;
const CLEAR_START: f64 = 1.5;
const LONGEST_RECORDING: f64 = 36_000.0;

pub struct Benchmark {
    pub robot: Config,
    pub world: World,
    pub goal_radius: f64,
    pub time_limit: f64,
    pub courses: Vec<Course>,
}

pub struct Course {
    pub name: String,
    pub actors: Vec<Actor>,
    /// The time on the actors' clock when the robot sets off.
    pub start_time: f64,
    pub start: Pose,
    pub goal: Point,
}

/// Each world with ten starting times, a second apart.
pub fn dynabarn(folder: &Path) -> Result<Benchmark> {
    let tracks = folder.join("dynabarn_tracks.csv");
    let tracks = read_trajectories(&tracks, &["track"], 0.5, Script::Loop)?.into_iter();
    let tracks: HashMap<_, _> = tracks.map(|(key, actor)| (key.concat(), actor)).collect();
    let mut members = Vec::new();
    table::read(
        &folder.join("dynabarn_worlds.csv"),
        &["world", "track"],
        2,
        |row| {
            let (world, track) = (row.text(0), row.text(1));
            let missing = || format!("dynabarn_tracks.csv has no track `{track}`");
            members.push((
                world.to_owned(),
                tracks.get(track).ok_or_else(missing)?.clone(),
            ));
            Ok(())
        },
    )?;
    let starts = |(world, actors): (String, Vec<Actor>)| {
        (0..10).map(move |second| Course {
            name: format!("{world} at {second} s"),
            actors: actors.clone(),
            start_time: second.into(),
            start: pose(11.0, 0.0, PI),
            goal: Point::new(-9.0, 0.0),
        })
    };
    let wall = |x: f64, y: f64, half: [f64; 2]| {
        Shape::rectangle(
            Point::new(x, y) - Vector::from(half),
            Point::new(x, y) + Vector::from(half),
        )
    };
    let walls = [
        wall(-10.0, 0.0, [0.25, 10.0]),
        wall(0.0, 10.0, [10.0, 0.25]),
        wall(0.0, -10.0, [10.0, 0.25]),
    ];
    let mut robot = Config::robot("jackal")?;
    JACKAL_CHANGES
        .iter()
        .try_for_each(|change| robot.assign(change))?;
    Ok(Benchmark {
        robot,
        world: World::from_shapes("dynabarn", walls),
        goal_radius: 1.0,
        time_limit: 100.0,
        courses: grouped(members).into_iter().flat_map(starts).collect(),
    })
}

pub fn circle(file: &Path) -> Result<Benchmark> {
    let people = read_trajectories(file, &["case", "person"], 0.3, Script::Stay)?.into_iter();
    let course = |(name, actors)| Course {
        name,
        actors,
        start_time: 0.0,
        start: pose(0.0, -4.0, FRAC_PI_2),
        goal: Point::new(0.0, 4.0),
    };
    let cases = grouped(people.map(|(key, actor)| (key[0].clone(), actor)));
    among_people(24.0, cases.into_iter().map(course).collect())
}

/// Crossings through the middle of the crowd, in each of four directions in turn.
pub fn crowd(file: &Path) -> Result<Benchmark> {
    const TIME_LIMIT: f64 = 40.0;
    let people = read_trajectories(file, &["person"], 0.25, Script::Pass)?.into_iter();
    let people: Vec<_> = people.map(|(_, actor)| actor).collect();
    let [first, last] = people.iter().map(Actor::times).fold(
        [f64::INFINITY, f64::NEG_INFINITY],
        |[first, last], times| [first.min(times[0]), last.max(times[1])],
    );
    if last - first > LONGEST_RECORDING {
        let file = file.display();
        return Err(format!("{file} lasts over {LONGEST_RECORDING} s; give `t` in seconds").into());
    }
    let halfway = |person: &Actor| person.position(person.times().iter().sum::<f64>() / 2.0);
    let places = people.iter().filter_map(halfway).map(|place| place.coords);
    let middle = Point::from(places.sum::<Vector>() / people.len() as f64);

    let crossing = |index: u32| {
        let (start_time, heading) = (
            first + CROSSING_PERIOD * f64::from(index),
            FRAC_PI_2 * f64::from(index % 4),
        );
        let half = direction(heading) * CROSSING / 2.0;
        let is_present = |person: &&Actor| {
            person.times()[0] < start_time + TIME_LIMIT && person.times()[1] > start_time
        };
        let mut places = people
            .iter()
            .filter_map(|person| person.position(start_time));
        places
            .all(|place| (place - (middle - half)).norm() > CLEAR_START)
            .then(|| Course {
                name: format!("{start_time} s"),
                actors: people.iter().filter(is_present).cloned().collect(),
                start_time,
                start: Pose::new((middle - half).coords, heading),
                goal: middle + half,
            })
    };
    // The recording must outlast a crossing at 1 m/s.
    let crossings = ((last - first - CROSSING) / CROSSING_PERIOD).ceil() as u32;
    among_people(TIME_LIMIT, (0..crossings).filter_map(crossing).collect())
}

fn among_people(time_limit: f64, courses: Vec<Course>) -> Result<Benchmark> {
    let mut robot = Config::default();
    robot.read_text("disc.yaml", DISC_ROBOT)?;
    Ok(Benchmark {
        robot,
        world: World::default(),
        goal_radius: 0.3,
        time_limit,
        courses,
    })
}
