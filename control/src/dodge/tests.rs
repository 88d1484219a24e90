use super::*;
use crate::Track;
use crate::testing::Scene;

const FORWARD: Twist = Twist::new(0.3, 0.0);
const GOAL: Goal = Goal {
    position: Point::new(8.0, 0.0),
    tolerance: 0.15,
};

fn walker(position: [f64; 2], velocity: [f64; 2]) -> [Track; 1] {
    [Track {
        position: position.into(),
        velocity: velocity.into(),
        acceleration: Vector::zeros(),
        radius: 0.25,
        position_error: 0.03,
        velocity_error: 0.2,
    }]
}

/// The answer to a robot at full speed toward a far goal, with a walker at `position`.
fn answer(scene: &Scene, position: [f64; 2], velocity: [f64; 2]) -> (Twist, bool) {
    let tracks = walker(position, velocity);
    let mut seen = scene.observation();
    (seen.tracks, seen.velocity) = (&tracks, FORWARD);
    let mut dodge = Dodge::default();
    let twist = dodge.step(&seen, FORWARD, GOAL, |_| None);
    (twist, dodge.is_dodging())
}

#[test]
fn what_will_stay_far_off_changes_nothing() {
    for (position, velocity) in [([2.0, 0.0], [1.2, 0.0]), ([3.0, 2.0], [-1.2, 0.0])] {
        assert_eq!(answer(&Scene::open(), position, velocity), (FORWARD, false));
    }
}

#[test]
fn it_makes_for_the_side_that_an_oncoming_walker_leaves_free() {
    for side in [1.0, -1.0] {
        let (twist, is_dodging) = answer(&Scene::open(), [3.5, 0.2 * side], [-1.2, 0.0]);
        // In reverse, the opposite turn leads to the same side.
        let sideways = twist.angular * twist.linear.signum();
        assert!(is_dodging && sideways * side < -0.3, "{twist:?}");
    }
}

#[test]
fn it_does_not_swerve_into_a_wall() {
    let wall_on_right = Scene::lidar(360, |bearing| 0.3 / (-bearing.sin()).max(1e-9));
    let (twist, _) = answer(&wall_on_right, [3.0, 0.05], [-0.7, 0.0]);
    assert!(twist.angular > 0.3, "{twist:?}");
}

#[test]
fn it_stands_aside_for_a_while_when_the_guard_keeps_refusing_it() {
    let (scene, tracks) = (Scene::open(), walker([3.5, 0.2], [-1.2, 0.0]));
    let (mut seen, mut dodge) = (scene.observation(), Dodge::default());
    (seen.tracks, seen.last_command) = (&tracks, Twist::ZERO);
    let step = |_| {
        dodge.step(&seen, FORWARD, GOAL, |_| None);
        dodge.is_dodging()
    };
    let record: [bool; 36] = core::array::from_fn(step);
    assert_eq!([5, 20, 35].map(|at| record[at]), [true, false, true]);
}
