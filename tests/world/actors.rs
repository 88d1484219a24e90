//! Obstacles that move: SDF's actors, and trajectory files.

use std::fs;

use reactive_nav::config::Config;
use reactive_nav::control::geometry::{Pose, position};
use reactive_nav::sim::{Settings, Simulator};

use super::*;

const SKIN: &str = "<skin><filename>walk.dae</filename></skin>";

/// Each waypoint is its time, then its pose.
fn trajectory(attributes: &str, waypoints: &[(f64, &str)]) -> String {
    let waypoint = |(time, pose): &(f64, &str)| {
        format!("<waypoint><time>{time}</time><pose>{pose}</pose></waypoint>")
    };
    let waypoints: String = waypoints.iter().map(waypoint).collect();
    format!("<trajectory type='walk' {attributes}>{waypoints}</trajectory>")
}

fn actor(body: &str, script: &str) -> String {
    format!("<actor name='a'>{body}<script>{script}</script></actor>")
}

/// From 0 by way of 1 to 2 along x, in one second and then two.
fn stroll(attributes: &str) -> String {
    let poses = ["0 0 0 0 0 0", "1 0 0 0 0 0", "2 0 0 0 0 0"];
    trajectory(
        attributes,
        &[(0.0, poses[0]), (1.0, poses[1]), (3.0, poses[2])],
    )
}

fn xs<const N: usize>(script: &str, times: [f64; N]) -> [f64; N] {
    let world = read(&actor(SKIN, script)).unwrap();
    times.map(|time| world.actors()[0].position(time).unwrap().x)
}

fn shapes_at(world: &World, time: f64) -> Vec<Shape> {
    world.moving_between(0.0, 0.3).at(time).collect()
}

fn with_people(csv: &str) -> Result<World, WorldError> {
    let folder = tempfile::tempdir().unwrap();
    let (file, mut world) = (folder.path().join("people.csv"), World::default());
    fs::write(&file, csv).unwrap();
    world.add_trajectories(&file).map(|()| world)
}

#[test]
fn a_script_loops_along_a_spline_unless_it_says_otherwise() {
    assert_eq!(xs(&stroll(""), [2.0, 4.0]), [1.5625, 1.0]);
    assert_eq!(xs(&stroll("tension='1'"), [1.5, 2.0]), [1.15625, 1.5]);
    let once = format!("<loop>0</loop>{}", stroll(""));
    assert_eq!(xs(&once, [2.0, 4.0]), [1.5625, 2.0]);
    let never = format!("<auto_start>false</auto_start>{}", stroll(""));
    assert_eq!(xs(&never, [2.0]), [0.0]);
}

#[test]
fn the_delay_comes_before_every_round() {
    let script = format!("<delay_start>2</delay_start>{}", stroll(""));
    assert_eq!(xs(&script, [1.0, 3.0, 6.0, 8.0]), [0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn trajectories_follow_each_other_by_their_ids_and_waypoints_by_their_times() {
    let back = trajectory("id='1'", &[(2.0, "7 0 0 0 0 0"), (0.0, "9 0 0 0 0 0")]);
    let script = format!("{back}{}", stroll("id='0'"));
    assert_eq!(xs(&script, [1.0, 4.0, 6.0]), [1.0, 8.0, 1.0]);
}

#[test]
fn waypoints_are_relative_to_the_actors_pose_only_in_a_file_for_modern_gazebo() {
    let world = world_text(&actor(
        &format!("{SKIN}<pose>5 0 0 0 0 0</pose>"),
        &stroll(""),
    ));
    for (version, x) in [("1.7", 1.0), ("1.10", 6.0)] {
        let sdf = world.replace("1.9", version);
        let world = World::from_sdf(&sdf, Path::new("w.sdf"), &LoadOptions::default()).unwrap();
        assert_eq!(world.actors()[0].position(1.0).unwrap().x, x);
    }
}

#[test]
fn an_actor_is_its_collisions_or_else_its_visuals_or_else_a_person() {
    let turn = trajectory("", &[(0.0, "0 0 0.4 0 0 0"), (2.0, "4 0 0.4 0 0 3.1415")]);
    let plank = link("", "<box><size>2 0.2 1</size></box>");
    for body in [plank.clone(), plank.replace("collision", "visual")] {
        let world = read(&actor(&body, &turn)).unwrap();
        assert_spans(&shapes_at(&world, 1.0), [1.9, 2.1], [-1.0, 1.0]);
        assert_eq!(world.slice(0.1), []);
    }
    let person = read(&actor(SKIN, &turn)).unwrap();
    assert_spans(&shapes_at(&person, 0.0), [-0.25, 0.25], [-0.25, 0.25]);
}

#[test]
fn an_actor_is_seen_at_the_sensors_height_and_felt_at_the_bodys() {
    let (robot, _) = Settings::read(&Config::robot("jackal").unwrap()).unwrap();
    let meets = |z: f64| {
        let [from, to] = [3, -1].map(|x| format!("{x} 0 {z} 0 0 0"));
        let script = trajectory("", &[(0.0, &from), (4.0, &to)]);
        let world = read(&actor(&link("", CUBE), &script)).unwrap();
        let mut simulator = Simulator::new(&world, robot.clone(), Pose::identity()).unwrap();
        simulator.advance(2.0);
        let is_seen = simulator.scan().ranges[360] < 0.5;
        simulator.advance(1.0);
        (is_seen, simulator.contact().is_some())
    };
    let [low, level, high] = [-0.4, 0.5, 1.0].map(meets);
    assert_eq!(
        [low, level, high],
        [(false, true), (true, true), (false, false)]
    );
}

#[test]
fn an_included_actor_moves_too() {
    let folder = tempfile::tempdir().unwrap();
    let walker = format!("<sdf version='1.6'>{}</sdf>", actor(SKIN, &stroll("")));
    fs::write(folder.path().join("walker.sdf"), walker).unwrap();
    let sdf = world_text("<include><uri>walker.sdf</uri><pose>0 3 0 0 0 0</pose></include>");
    let world = World::from_sdf(&sdf, &folder.path().join("w.sdf"), &LoadOptions::default());
    let place = world.unwrap().actors()[0].position(1.0);
    assert_eq!(place, Some(Point::new(1.0, 3.0)));
}

#[test]
fn an_actor_that_a_plugin_moves_stands_still_and_the_user_is_told() {
    let body = format!("{SKIN}<pose>1 2 1 0 0 0</pose><plugin name='p' filename='f'/>");
    let world = read(&actor(&body, "")).unwrap();
    assert_eq!(world.actors()[0].position(9.0), Some(Point::new(1.0, 2.0)));
    assert!(world.skipped[0].contains("actor `a` is moved by a plugin"));
}

#[test]
fn a_bad_script_is_refused_with_its_line() {
    let untimed = "<trajectory><waypoint><pose/></waypoint></trajectory>";
    for (script, reason) in [
        ("<loop>yes</loop>", "<loop> must be true or false"),
        ("<delay_start>-1</delay_start>", "must be positive"),
        (&stroll("tension='2'"), "must be from 0 to 1"),
        (&stroll("id='first'"), "must be a whole number"),
        (untimed, "<waypoint> needs a <time>"),
    ] {
        let error = read(&actor(SKIN, script)).unwrap_err().to_string();
        assert!(
            error.starts_with("test.sdf:2: ") && error.contains(reason),
            "{error}"
        );
    }
}

#[test]
fn nobody_in_the_crowd_walks_over_the_start_or_the_goal_or_jumps() {
    let world = World::load("crowd", &LoadOptions::default()).unwrap();
    let ends = [position(&world.start.unwrap()), world.goal.unwrap()];
    assert_eq!(world.actors().len(), 10);
    for time in (0..500).map(|tenth| f64::from(tenth) / 10.0) {
        assert!(
            ends.iter()
                .all(|&end| clearance(&shapes_at(&world, time), end) > 1.5)
        );
        for person in world.actors() {
            let stride = person.position(time + 0.1).unwrap() - person.position(time).unwrap();
            assert!(stride.norm() < 0.19);
        }
    }
}

#[test]
fn people_from_a_file_walk_straight_and_exist_only_between_their_rows() {
    let csv = "Time;ID;X;Y;Radius\n1;ann;0;0;\n1;bo;5;5;0,4\n3;ann;2;0;\n9;bo;5;5;0,4\n";
    let world = with_people(csv).unwrap();
    assert_eq!(shapes_at(&world, 0.5), []);
    assert_spans(&shapes_at(&world, 1.5)[..1], [0.25, 0.75], [-0.25, 0.25]);
    assert_spans(&shapes_at(&world, 4.0), [4.6, 5.4], [4.6, 5.4]);
}

#[test]
fn lines_above_the_names_of_the_columns_are_passed_over_and_still_counted() {
    let table = "person;t;x;y\nann;0;0;0\nann;2;1,5;0\n";
    for above in ["sep=;\n", "Walk 3, hall\n\n", "# metres\n;;;\n"] {
        let world = with_people(&format!("{above}{table}")).unwrap();
        assert_eq!(world.actors()[0].position(2.0), Some(Point::new(1.5, 0.0)));
        let error = with_people(&format!("{above}{table}ann;1;0;0\n")).unwrap_err();
        let line = above.lines().count() + 4;
        assert!(error.to_string().contains(&format!(":{line}: ")), "{error}");
    }
}

#[test]
fn a_name_that_comes_only_once_is_pointed_out() {
    let world = with_people("person,t,x,y\nann,0,−1,0\nAnn,1,0,0\nann,2,1,0\n").unwrap();
    assert!(world.skipped[0].contains("never appears: `Ann` and 0 more"));
}

#[test]
fn times_that_miss_the_run_are_pointed_out() {
    let notes = |from: i32| {
        with_people(&format!("person,t,x,y\na,{from},0,0\na,{},1,0\n", from + 9))
            .unwrap()
            .skipped
    };
    assert!(notes(-5).is_empty() && notes(30).is_empty());
    assert!(notes(5000)[0].contains("nobody appears") && notes(-20)[0].contains("nobody appears"));
}

#[test]
fn a_bad_trajectory_file_is_refused_with_the_line_and_the_cause() {
    let throng: String = (0..=10_000).map(|id| format!("{id},0,0,0,1\n")).collect();
    for (rows, reason) in [
        ("", "people.csv:1: there are no rows"),
        ("a,1,0,0,1\na,1,1,1,1\n", ":3: the times of `a` must rise"),
        ("a,1700000000,0,0,1\n", ":2: `1700000000` is not a number"),
        ("a,0,,0,1\n", ":2: the column `x` is empty"),
        ("a,0,0,n/a,1\n", "in the column `y`"),
        (",0,0,0,1\n", ":2: the row does not say whose it is"),
        ("a,0,0,0,0\n", ":2: a radius must be above 0"),
        (&throng, "a world may have 10000 actors"),
    ] {
        let error = with_people(&format!("person,t,x,y,radius\n{rows}")).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}
