//! The benchmarks among moving obstacles.

use crate::Desk;

const CASES: &str = "case,person,t,x,y\nnear,0,0,0,5\nnear,0,10,0,-5\nfar,0,0,9,0\nfar,0,5,9,5\n";

#[test]
fn a_walker_head_on_is_driven_into_only_by_a_blind_robot() {
    let desk = Desk::new();
    desk.write("cases.csv", CASES);
    let call = "bench circle cases.csv --strategy tangent_bug";
    assert_eq!(desk.json(call, 0)["success_rate"], 1.0);
    let report = desk.json("bench circle cases.csv --strategy blind", 0);
    assert_eq!(report["runs"][0]["outcome"], "collision");
    assert_eq!(
        [&report["success_rate"], &report["driven_into_rate"]],
        [0.5, 0.5]
    );
}

#[test]
fn each_dynabarn_world_has_ten_starts_and_a_crowd_is_crossed_every_three_seconds() {
    let desk = Desk::new();
    desk.write("dynabarn_tracks.csv", "track,t,x,y\na,0,0,9\na,9,0,5\n");
    desk.write("dynabarn_worlds.csv", "world,track\n0,a\n");
    desk.write("crowd.csv", "person,t,x,y\n1,0,-3,-3\n1,22,3,3\n");
    let runs = |call: &str| {
        let report = desk.json(&format!("bench {call} --strategy hybrid"), 0);
        report["runs"].as_array().unwrap().len()
    };
    assert_eq!(
        [runs("dynabarn . --every 5"), runs("crowd crowd.csv")],
        [2, 4]
    );
}

#[test]
fn bad_trajectories_are_refused_with_the_file_and_the_cause() {
    let desk = Desk::new();
    for (rows, reason) in [
        (
            "who,t,x,y\n",
            "crowd.csv: the first line must name the columns: person,t,x,y",
        ),
        ("person,t,x,y\n1,0,0,nan\n", "crowd.csv:2"),
        (
            "person,t,x,y\n1,5,0,0\n1,4,1,1\n",
            "the times of `1` must rise",
        ),
        (
            "person,t,x,y\n1,0,0,0\n1,99000,1,1\n",
            "give `t` in seconds",
        ),
        ("person,t,x,y\n", "there are no rows"),
        ("person,t,x,y\n1,0,0,0\n", "too little for one run"),
    ] {
        desk.write("crowd.csv", rows);
        desk.refuses("bench crowd crowd.csv --strategy hybrid", reason);
    }
}

#[test]
fn a_run_meets_the_people_of_a_trajectory_file_and_draws_them_where_they_came_closest() {
    let desk = Desk::new();
    desk.write("people.csv", "person,t,x,y\nrunner,0,3,0\nrunner,2,-3,0\n");
    let scene = "empty_room --trajectories people.csv";
    assert_eq!(desk.json(&format!("world {scene}"), 0)["actors"], 1);
    let route = "--start 0,0,0 --goal 0,1 --set robot.max_speed=0.01 --picture run.svg";
    let run = desk.json(&format!("run --world {scene} {route}"), 1);
    assert_eq!(run["outcome"], "collision");
    assert!(desk.read("run.svg").contains(">actors at 0.9 s<"));
    desk.refuses(
        &format!("run --world {scene} --start 3,0"),
        "in an obstacle",
    );
}
