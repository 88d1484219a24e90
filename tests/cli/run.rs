use super::{Desk, cylinders};

const STRAIGHT: &str = "run --strategy potential_field --world empty_room --robot jackal --start -3,-0.5,0 --goal -1,-0.5";

#[test]
fn a_run_reports_its_outcome_as_text_or_json() {
    let desk = Desk::new();
    assert!(desk.text(STRAIGHT, 0).starts_with("reached after "));
    let report = desk.json(STRAIGHT, 0);
    let number = |key: &str| report[key].as_f64().unwrap();
    assert_eq!(report["outcome"], "reached");
    assert!((1.8..2.2).contains(&number("path_length_m")), "{report}");
    assert!((number("min_clearance_m") - (1.3 - 0.229)).abs() < 0.01 && number("time_s") > 0.9);
}

#[test]
fn a_goal_with_a_yaw_is_reached_facing_that_way() {
    let desk = Desk::new();
    desk.json(&format!("{STRAIGHT},-2 --trace trace.csv"), 0);
    let trace = desk.read("trace.csv");
    let yaw = trace.lines().last().unwrap().split(',').nth(3).unwrap();
    assert!((yaw.parse::<f64>().unwrap() + 2.0).abs() < 0.25, "{yaw}");
}

#[test]
fn a_goal_not_reached_gives_status_1() {
    let report = Desk::new().json(&format!("{STRAIGHT} --time-limit 0.5"), 1);
    assert!(report["outcome"] == "timeout" && report["time_s"] == 0.5);
}

#[test]
fn files_override_the_robot_and_set_overrides_files() {
    let desk = Desk::new();
    desk.write(
        "slow.yaml",
        "/**: {ros__parameters: {robot.max_speed: 0.1}}",
    );
    let time = |extra| {
        desk.json(&format!("{STRAIGHT} {extra}"), 0)["time_s"]
            .as_f64()
            .unwrap()
    };
    assert!(time("--params slow.yaml") > 18.0);
    assert_eq!(time("--set robot.max_speed=2 --params slow.yaml"), time(""));
}

#[test]
fn the_same_seed_gives_the_same_run() {
    let desk = Desk::new();
    let run = |seed| {
        desk.call(&format!(
            "run --strategy fuzzy --noise 0.05 --time-limit 60 --json --seed {seed}"
        ))
        .stdout
    };
    assert!(run(1) == run(1) && run(1) != run(2));
}

#[test]
fn bad_input_gives_status_2_and_the_remedy() {
    let desk = Desk::new();
    desk.write("typo.yaml", "/**: {ros__parameters: {goal_tolerence: 1}}");
    desk.write("post.sdf", cylinders(&[(0.0, 0.0, 1.0)]));
    desk.write("empty.yaml", "");
    let cases = [
        ("--robot empty.yaml", "empty.yaml: it holds no parameters"),
        ("--strategy fuzy", "did you mean `fuzzy`?"),
        ("--robot turtlebot", "did you mean `turtlebot3`?"),
        ("--world absent.sdf", "cannot read absent.sdf"),
        (
            "--params typo.yaml",
            "typo.yaml: there is no parameter `goal_tolerence` (did you mean",
        ),
        ("--set robot.max_speed=99", "from 0 to 10"),
        (
            "--set sim.scan.range_min=9",
            "must be below `sim.scan.range_max`",
        ),
        ("--goal 1,nan", "not a number"),
        ("--goal 1,5,2,5", "decimal point"),
        ("--time-limit inf", "give seconds"),
        ("--picture run.jpg", ".png or .svg"),
        ("--world post.sdf", "give --start"),
        (
            "--world post.sdf --start 0,0,0 --goal 3,3",
            "in an obstacle",
        ),
    ];
    for (arguments, reason) in cases {
        desk.refuses(&format!("run {arguments}"), reason);
    }
}

#[test]
fn unreadable_geometry_stops_a_run_unless_it_may_be_skipped() {
    let desk = Desk::new();
    desk.write(
        "mesh.sdf",
        cylinders(&[(9.0, 9.0, 1.0)]).replace("cylinder", "mesh"),
    );
    let run = "run --world mesh.sdf --start 0,0,0 --goal 1,0";
    desk.refuses(run, "--skip-unreadable");
    let output = desk.call(&format!("{run} --skip-unreadable"));
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("post0"));
}

#[test]
fn a_png_shows_the_walls_the_path_and_the_closest_approach() {
    let desk = Desk::new();
    desk.text(&format!("{STRAIGHT} --picture out/run.png"), 0);
    let file = std::fs::File::open(desk.path("out/run.png")).unwrap();
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size()];
    reader.next_frame(&mut bytes).unwrap();
    let count = |colour: [u8; 3]| bytes.chunks(3).filter(|pixel| *pixel == colour).count();
    assert!(count([0x5B, 0x65, 0x73]) > 15_000);
    assert!(count([0x00, 0x72, 0xB2]) > 300 && count([0xDC, 0x14, 0x3C]) > 30);
}

#[test]
fn a_trace_can_be_drawn_again_and_titles_stay_text() {
    let desk = Desk::new();
    desk.text(&format!("{STRAIGHT} --trace run.csv"), 0);
    desk.text(
        "draw --world empty_room --robot jackal --trace run.csv --title <b>&amp; --picture run.svg",
        0,
    );
    let svg = desk.read("run.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> = document
        .descendants()
        .filter_map(|node| node.text())
        .collect();
    assert!(
        texts.contains(&"<b>&amp;") && texts.iter().any(|text| text.starts_with("closest: 1.0"))
    );

    desk.write("bad.csv", "x;y\n1,5;2\n1;two\n");
    desk.refuses(
        "draw --world wall --trace bad.csv --picture bad.svg",
        "bad.csv:3: `two`",
    );
    desk.write(
        "quoted.csv",
        "x, \"y\",mode\n\"1,5\",2,\"a, b\"\n,,\n\n1,two,c\n",
    );
    desk.refuses(
        "draw --world wall --trace quoted.csv --picture bad.svg",
        "quoted.csv:5: `two`",
    );
}

#[test]
fn drift_shows_in_the_distance_from_the_true_goal_unless_it_is_corrected() {
    let desk = Desk::new();
    let error = |flags| {
        let report = desk.json(&format!("{STRAIGHT} --set goal_tolerance=0.02 {flags}"), 0);
        report["goal_error_m"].as_f64().unwrap()
    };
    assert!(error("--drift --set sim.odometry.veer=0.1") > 0.15);
    assert!(error("--drift --set sim.odometry.veer=0.1 --correct-drift") < 0.08);
}
