use super::*;
use crate::testing::Scene;

const FORWARD: Twist = Twist::new(0.3, 0.0);

/// The guard after it has answered the same wish about the same scene for a second.
fn ask(settings: &GuardSettings, scene: &Scene, wanted: Twist) -> (Guard, Option<Hindrance>) {
    let (mut guard, seen, mut refusal) = (Guard::default(), scene.observation(), None);
    for _ in 0..10 {
        guard.look(settings, scene.perception(), &seen, 1.0);
        refusal = guard.filter(settings, &seen, wanted).1;
    }
    (guard, refusal)
}

#[test]
fn in_the_open_a_command_passes_for_one_period_and_the_spare_time() {
    let (mut guard, refusal) = ask(&GuardSettings::default(), &Scene::open(), FORWARD);
    assert_eq!((guard.last_command(), refusal), (FORWARD, None));
    assert_eq!(guard.holds_for(), Some(0.2));
    guard.stopped();
    assert_eq!(guard.holds_for(), None);
}

#[test]
fn near_a_wall_it_slows_along_the_same_arc() {
    let (wanted, wall) = (Twist::new(0.3, 0.15), Scene::facing_wall(0.28, 720));
    let command = ask(&GuardSettings::default(), &wall, wanted)
        .0
        .last_command();
    assert!((0.01..0.29).contains(&command.linear), "{command:?}");
    assert!((command.angular / command.linear - 0.5).abs() < 1e-9);
}

#[test]
fn a_refusal_is_a_stop_with_its_cause() {
    let blind_ahead = |bearing: f64| if bearing.abs() < 0.4 { f64::NAN } else { 5.0 };
    let (wall, blind) = (
        Scene::facing_wall(0.17, 720),
        Scene::lidar(360, blind_ahead),
    );
    for (scene, cause) in [(wall, Hindrance::Obstacle), (blind, Hindrance::BlindPatch)] {
        let settings = GuardSettings::default();
        let (mut guard, seen) = (Guard::default(), scene.observation());
        let seen = scene.perception().with_doubted(&seen);
        guard.look(&settings, scene.perception(), &seen, 1.0);
        let answer = guard.filter(&settings, &seen, FORWARD);
        assert_eq!(answer, (Twist::ZERO, Some(cause)));
    }
}

#[test]
fn switched_off_it_passes_anything_and_promises_nothing() {
    let settings = GuardSettings {
        enabled: false,
        ..GuardSettings::default()
    };
    let (guard, _) = ask(&settings, &Scene::facing_wall(0.17, 720), FORWARD);
    assert_eq!((guard.last_command(), guard.holds_for()), (FORWARD, None));
}

fn skidding(mut scene: Scene) -> Scene {
    (scene.robot.skid_pivot, scene.robot.max_turn_rate) = (0.05, 4.0);
    scene
}

#[test]
fn a_base_that_skids_turns_only_as_fast_as_it_could_stop_if_it_ran_straight_on() {
    let turn_rate = |scene: &Scene| {
        let (mut guard, seen) = (Guard::default(), scene.observation());
        guard.look(&GuardSettings::default(), scene.perception(), &seen, 1.0);
        let passes = |rate: &f64| guard.braking.check(&seen, Twist::new(0.0, *rate)).is_ok();
        let rates = (1..=40).map(|tenths| f64::from(tenths) / 10.0);
        rates.take_while(passes).last().unwrap_or_default()
    };
    // There is room to turn on the spot, and 15 cm ahead of the nose.
    let wall = || Scene::facing_wall(0.3, 720);
    assert_eq!(turn_rate(&wall()), 4.0);
    assert_eq!(turn_rate(&skidding(Scene::open())), 4.0);
    assert!((0.5..1.5).contains(&turn_rate(&skidding(wall()))));
}

#[test]
fn a_base_that_skids_is_slowed_where_another_is_stopped_dead() {
    let speed_at_a_sudden_wall = |adapt: fn(Scene) -> Scene| {
        let settings = GuardSettings::default();
        let (mut guard, _) = ask(&settings, &adapt(Scene::open()), FORWARD);
        let wall = adapt(Scene::facing_wall(0.19, 720));
        guard.look(&settings, wall.perception(), &wall.observation(), 1.0);
        let (command, refusal) = guard.filter(&settings, &wall.observation(), FORWARD);
        assert_eq!(refusal, Some(Hindrance::Obstacle));
        command.linear
    };
    assert_eq!(speed_at_a_sudden_wall(|scene| scene), 0.0);
    assert!((speed_at_a_sudden_wall(skidding) - 0.2).abs() < 1e-9);
}

#[test]
fn a_base_that_skids_keeps_within_its_sideways_grip_with_single_beams_too() {
    let mut scene = skidding(Scene::lidar(5, |_| f64::INFINITY));
    scene.robot.max_acceleration = 0.3;
    let (mut guard, seen) = (Guard::default(), scene.observation());
    guard.look(&GuardSettings::default(), scene.perception(), &seen, 1.0);
    let held = guard.braking.within_grip(&seen, Twist::new(0.3, 4.0));
    assert!((held.linear * held.angular - 0.3).abs() < 1e-9, "{held:?}");
}
