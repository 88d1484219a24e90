//! The bundled Jackal, against what was measured of BARN's model in Gazebo.

use std::f64::consts::PI;

use reactive_nav::control::Twist;
use reactive_nav::control::geometry::{Pose, Vector, pose};
use reactive_nav::sim::Simulator;

use super::{robot, simulator, wall};

/// A Jackal at rest on an empty floor, which has just been given a command.
fn jackal(speed: f64, turn_rate: f64) -> Simulator {
    let config = robot("jackal", &["sim.command_delay=0"]);
    let mut simulator = simulator(&config, vec![], Pose::identity());
    simulator.command(Twist::new(speed, turn_rate));
    simulator
}

#[test]
fn the_jackal_drives_slides_and_turns_as_barns_model_does_in_gazebo() {
    // The command; the forward speed, sideways speed and turn rate measured; the error allowed.
    let measured = [
        ([2.0, 0.0], [2.0, 0.0, 0.0], 1e-9),
        ([0.0, 0.5], [0.0, -0.09, 0.68], 0.01),
        ([0.0, 1.0], [0.0, -0.18, 1.35], 0.01),
        ([0.0, 2.0], [-0.02, -0.31, 2.62], 0.04),
        ([0.0, 4.0], [-0.01, -0.21, 5.37], 0.08),
        ([0.5, 0.5], [0.52, -0.07, 0.56], 0.03),
        ([1.0, 1.0], [1.0, -0.18, 1.37], 0.01),
        ([1.0, 2.0], [0.93, -0.45, 3.03], 0.14),
        ([2.0, 1.0], [1.97, -0.22, 1.5], 0.06),
        ([2.0, 2.0], [1.23, -1.1, 3.15], 0.3),
    ];
    for (command, [forward, sideways, turn_rate], allowed) in measured {
        let mut jackal = jackal(command[0], command[1]);
        jackal.advance(3.0);
        let twist = jackal.velocity();
        let error = Vector::new(twist.linear - forward, jackal.sideways_speed() - sideways);
        assert!(error.norm() <= allowed, "{command:?} is off by {error:?}");
        assert!(
            (twist.angular - turn_rate).abs() <= 0.21 * turn_rate,
            "{command:?} gave {twist:?}"
        );
    }
}

#[test]
fn the_jackal_gathers_speed_as_slowly_as_barns_model() {
    for (speed, turn_rate, measured) in [(2.0, 0.0, 0.5), (0.0, 2.0, 0.23), (0.0, 4.0, 0.62)] {
        let mut jackal = jackal(speed, turn_rate);
        while jackal.velocity().linear + jackal.velocity().angular
            < 0.9 * (speed + 1.35 * turn_rate)
        {
            jackal.advance(0.005);
        }
        assert!((jackal.time() - measured).abs() < 0.08, "{}", jackal.time());
    }
}

#[test]
fn a_robot_that_slides_sideways_stops_at_a_thin_wall() {
    let start = pose(0.0, 0.0, PI / 2.0);
    let mut jackal = simulator(&robot("jackal", &[]), vec![wall(0.35, 0.001)], start);
    // Its corners are 0.31 m from its middle, so without the slide it would turn freely.
    jackal.command(Twist::new(0.0, 1.0));
    jackal.advance(3.0);
    assert!(jackal.contact().is_some() && jackal.clearance() < 1e-3);
}

#[test]
fn odometry_that_misses_slip_has_the_true_heading_and_not_the_slide() {
    let start = pose(1.0, 2.0, 0.0);
    let config = robot("jackal", &["sim.odometry.misses_slip=true"]);
    let mut jackal = simulator(&config, vec![], start);
    jackal.command(Twist::new(0.0, 0.5));
    while jackal.pose().rotation.angle() < 3.1 {
        jackal.advance(0.01);
    }
    let ((reckoned, velocity), truth) = (jackal.odometry(), jackal.pose());
    assert_eq!(reckoned.translation, start.translation);
    assert_eq!(velocity, jackal.velocity());
    assert!(reckoned.rotation.angle_to(&truth.rotation).abs() < 1e-9);
    assert!((truth.translation.x - 1.26).abs() < 0.005);
}
