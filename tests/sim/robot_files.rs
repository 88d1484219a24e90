//! Nav2's parameter files as robot files, round bodies, and files that give no robot.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reactive_nav::config::{Config, ConfigError, Node};
use reactive_nav::control::geometry::{Point, direction};
use reactive_nav::control::parameters::Parameters;
use reactive_nav::control::{Footprint, Robot, Settings};
use reactive_nav::node_settings::SceneSettings;

const BODY: &str = "footprint: '[[0.49, 0.29], [-0.49, 0.29], [-0.49, -0.29], [0.49, -0.29]]'";

fn section(node: &str, keys: &str) -> String {
    format!("{node}: {{ros__parameters: {{{keys}}}}}\n")
}

fn costmap(keys: &str) -> String {
    format!("local_costmap:\n  {}", section("local_costmap", keys))
}

fn config(texts: &[&str]) -> Result<Config, ConfigError> {
    let mut config = Config::default();
    for text in texts {
        config.read_text("nav2.yaml", text)?;
    }
    Ok(config)
}

fn read(namespace: &str, texts: &[&str]) -> Result<Robot, ConfigError> {
    let mut settings = Settings::default();
    config(texts)?.apply(&Node::new(namespace, "fuzzy"), &mut settings)?;
    Ok(settings.robot)
}

fn limits(text: &str) -> [f64; 4] {
    let robot = read("/", &[text]).unwrap();
    let (speed, turn_rate) = (robot.max_speed, robot.max_turn_rate);
    [
        speed,
        turn_rate,
        robot.max_acceleration,
        robot.max_turn_acceleration,
    ]
}

#[test]
fn the_body_is_the_local_costmaps_footprint_or_else_its_radius_with_the_padding() {
    let global = section("global_costmap/global_costmap", "robot_radius: 0.99");
    let body = |keys: &str| read("/", &[&(costmap(keys) + &global)]).unwrap().footprint;
    let both = format!("{BODY}, robot_radius: 0.2");
    assert_eq!(body(&both), Footprint::rectangle(1.0, 0.6));
    let round = "footprint: '[]', robot_radius: 0.2, footprint_padding: 0.05";
    assert_eq!(body(round), Footprint::disc(0.25));
    assert_eq!(body("width: 3"), Footprint::disc(1.0));
}

#[test]
fn each_controllers_limits_are_taken_and_the_least_bound_holds() {
    let controllers = [
        "max_vel_x: 0.9, max_speed_xy: 0.6, max_vel_theta: 1.1, acc_lim_x: 3, decel_lim_x: -2, acc_lim_theta: 4",
        "vx_max: 0.6, vx_min: -0.1, wz_max: 1.1, ax_max: 2, ax_min: -3, az_max: 4",
        "desired_linear_vel: 0.6, rotate_to_heading_angular_vel: 1.1, max_linear_decel: 2, max_angular_accel: 4",
        "max_vel_x: 0.6, max_speed_xy: -1, max_vel_theta: 1.1, rotate_to_heading_angular_vel: 0.2, acc_lim_x: 2, acc_lim_theta: 4",
    ];
    let smoother = section(
        "velocity_smoother",
        "max_velocity: [0.5, 0, 2], max_accel: [2.5, 0, 0, 0, 0, 3.2], max_decel: [-1.5, 0, -5]",
    );
    for keys in controllers {
        let plugins = format!("FollowPath: {{{keys}}}, Dock: {{max_vel_x: 0.05}}");
        let controller = section("controller_server", &plugins);
        assert_eq!(limits(&controller), [0.6, 1.1, 2.0, 4.0], "{keys}");
        assert_eq!(limits(&(controller + &smoother)), [0.5, 1.1, 1.5, 3.2]);
    }
}

#[test]
fn a_namespace_picks_its_own_robot_or_the_only_one() {
    let robot = |space: &str, radius: f64| {
        let keys = format!("robot_radius: {radius}, footprint_padding: 0");
        section(&format!("{space}/local_costmap/local_costmap"), &keys)
    };
    let radius = |namespace, text: &str| read(namespace, &[text]).map(|robot| robot.radius);
    for space in ["", "/**", "/one", "/other"] {
        assert_eq!(radius("/one", &robot(space, 0.4)).unwrap(), 0.4, "{space}");
    }
    let fleet = robot("/one", 0.4) + &robot("two", 0.5);
    assert_eq!(radius("/one", &fleet).unwrap(), 0.4);
    assert_eq!(radius("/two", &fleet).unwrap(), 0.5);
    let refusal = radius("/", &fleet).unwrap_err().to_string();
    assert!(refusal.contains("the namespaces one, two"), "{refusal}");
}

#[test]
fn own_keys_win_in_either_order_and_only_what_is_taken_is_logged() {
    let nav2 = costmap(BODY) + &section("controller_server", "FollowPath.vx_max: 0.7");
    let own = section("/**", "robot.radius: 0.2");
    for texts in [[&nav2, &own], [&own, &nav2]].map(|texts| texts.map(String::as_str)) {
        let robot = read("/", &texts).unwrap();
        assert_eq!(
            (robot.footprint, robot.max_speed),
            (Footprint::disc(0.2), 0.7)
        );
        assert_eq!(
            config(&texts).unwrap().notes(&Node::new("/", "fuzzy")),
            ["robot.max_speed is 0.7, from controller_server's FollowPath.vx_max in nav2.yaml"]
        );
    }
}

#[test]
fn a_value_that_is_no_body_or_limit_is_refused_by_its_nav2_name() {
    let cases = [
        (
            costmap("footprint: '[[1, 1], [2, 2]]'"),
            "local_costmap's footprint",
        ),
        (
            costmap("footprint: $(var body)"),
            "local_costmap's `footprint`",
        ),
        (
            costmap("robot_radius: -0.3"),
            "local_costmap's robot_radius",
        ),
        (
            section("velocity_smoother", "max_accel: [1, 2]"),
            "3 or 6 numbers",
        ),
        (
            section("controller_server", "FollowPath.vx_max: fast"),
            "FollowPath.vx_max",
        ),
    ];
    for (text, reason) in cases {
        let refusal = read("/", &[&text]).unwrap_err().to_string();
        assert!(
            refusal.starts_with("nav2.yaml: ") && refusal.contains(reason),
            "{refusal}"
        );
    }
}

#[test]
fn corners_with_a_z_are_refused_and_other_lists_may_still_be_grouped_in_any_way() {
    let corners = "[[0.3, 0.2, 0], [0.3, -0.2, 0], [-0.3, -0.2, 0], [-0.3, 0.2, 0]]";
    for written in [corners.to_string(), format!("'{corners}'")] {
        let key = format!("footprint: {written}");
        for text in [costmap(&key), section("/**", &format!("robot.{key}"))] {
            let refusal = read("/", &[&text]).unwrap_err().to_string();
            assert!(refusal.contains("it must be pairs of x and y"), "{refusal}");
        }
    }
    let (mut config, mut settings) = (Config::default(), SceneSettings::default());
    config.assign("start=[[1, 2], [0.5]]").unwrap();
    config
        .apply(&Node::new("/", "scene"), &mut settings)
        .unwrap();
    assert_eq!(settings.start, [1.0, 2.0, 0.5]);
}

#[test]
fn a_robot_file_that_says_nothing_of_a_robot_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let load = |text: String| {
        std::fs::write(&file, text).unwrap();
        Config::robot(file.path().to_str().unwrap())
    };
    let refusal = load(section("amcl", "max_beams: 60") + &costmap("width: 3")).unwrap_err();
    assert!(refusal.to_string().contains("says nothing of a robot"));
    assert!(load(costmap(BODY)).is_ok());
}

#[test]
fn a_missing_body_is_pointed_out() {
    let is_missing = |text: &str| {
        let config = config(&[text]).unwrap();
        config.missing_body(&Node::new("/", "fuzzy")).is_some()
    };
    assert!(is_missing("") && is_missing(&section("/**", "robot.max_speed: 1")));
    assert!(is_missing(&section("/elsewhere/**", "robot.radius: 1")));
    assert!(!is_missing(&section("/**", "robot.radius: 1")) && !is_missing(&costmap(BODY)));
}

#[test]
fn a_radius_gives_a_body_round_the_whole_disc_until_a_footprint_replaces_it() {
    let (round, square) = (
        section("/**", "robot.radius: 0.5"),
        section("/**", &format!("robot.{BODY}")),
    );
    let robot = read("/", &[&square, &round]).unwrap();
    for angle in 0..63 {
        let rim = Point::from(direction(f64::from(angle) / 10.0) * 0.5);
        assert!((-0.01..1e-9).contains(&robot.footprint.distance(rim)));
    }
    let mut reloaded = Robot::default();
    for known in robot.list().iter().rev() {
        reloaded.set(&known.name, &known.value).unwrap();
    }
    assert_eq!(reloaded, robot);
    assert_eq!(read("/", &[&round, &square]).unwrap().radius, 0.0);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_nav2_file_gives_a_sound_robot_or_a_refusal_that_names_it(
        sections in prop::collection::vec((
            "(/|/a/|b/|/\\*\\*/)?(local_costmap(/local_costmap)?|controller_server|velocity_smoother)",
            "footprint|robot_radius|footprint_padding|max_velocity|max_decel|FollowPath.(vx_max|ax_min)",
            "-?[0-9]{1,2}(\\.[0-9])?|.nan|1e999|true|~|'?\\[(\\[?-?[01]\\.[0-9], -?0\\.[0-9]\\]?, ){0,4}\\]'?",
        ), 1..5),
    ) {
        let line = |(node, key, value): &(String, _, _)| section(node, &format!("{key}: {value}"));
        match read("/a", &[&sections.iter().map(line).collect::<String>()]) {
            Ok(robot) => {
                prop_assert!(robot.footprint.distance(Point::origin()) <= 1e-9);
                prop_assert!(robot.max_speed >= 0.0 && robot.max_acceleration > 0.0);
            }
            Err(refusal) => prop_assert!(refusal.to_string().starts_with("nav2.yaml: ")),
        }
    }
}
