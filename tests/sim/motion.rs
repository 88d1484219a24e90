use reactive_nav::control::Twist;
use reactive_nav::control::geometry::{Point, Pose, Vector, pose};
use reactive_nav::sim::{SimError, Simulator};
use reactive_nav::world::{Shape, World};

use super::{robot, settings, simulator, wall};

#[test]
fn a_command_acts_after_the_delay_and_within_the_acceleration_limit() {
    let config = robot(
        "jackal",
        &["sim.command_delay=0.123", "robot.max_acceleration=2"],
    );
    let mut simulator = simulator(&config, vec![], Pose::identity());
    simulator.command(Twist::new(1.0, 0.0));
    simulator.advance(0.123);
    assert_eq!(simulator.velocity(), Twist::ZERO);
    simulator.advance(0.25);
    assert!((simulator.velocity().linear - 0.5).abs() < 1e-9);
    simulator.advance(0.75);
    assert!((simulator.pose().translation.x - 0.75).abs() < 1e-9);
    assert!((simulator.wheel_angles().left * 0.098 - 0.75).abs() < 1e-9);
}

#[test]
fn wheels_stall_in_the_dead_zone() {
    let distance = |speed| {
        let mut simulator = simulator(&robot("tm4c", &[]), vec![], Pose::identity());
        simulator.command(Twist::new(speed, 0.0));
        simulator.advance(1.0);
        simulator.distance()
    };
    assert_eq!(distance(0.21), 0.0);
    assert!(distance(0.22) > 0.19);
}

#[test]
fn a_fast_robot_stops_at_a_thin_wall_and_can_back_away() {
    let mut simulator = simulator(
        &robot(
            "jackal",
            &["robot.max_acceleration=20", "sim.skid.traction=0"],
        ),
        vec![wall(5.0, 0.001)],
        Pose::identity(),
    );
    simulator.command(Twist::new(90.0, 0.0));
    simulator.advance(2.0);
    assert!((simulator.pose().translation.x - (5.0 - 0.229)).abs() < 2e-4);
    assert!(simulator.contact().unwrap().velocity.linear > 10.0);
    simulator.command(Twist::new(-1.0, 0.0));
    simulator.advance(1.0);
    assert!(simulator.clearance() > 0.8);
}

#[test]
fn a_turn_on_the_spot_touches_only_what_the_corners_reach() {
    let touches = |gap: f64| {
        let post = Shape::Circle {
            centre: Point::new(0.229_f64.hypot(0.208) + 0.005 + gap, 0.0),
            radius: 0.005,
        };
        let config = robot("jackal", &["sim.skid.pivot=0"]);
        let mut simulator = simulator(&config, vec![post], Pose::identity());
        simulator.command(Twist::new(0.0, 4.0));
        simulator.advance(2.0);
        simulator.contact().is_some()
    };
    assert!(touches(-0.0005) && !touches(0.0005));
}

#[test]
fn a_start_in_or_on_an_obstacle_is_refused() {
    let world = World::from_shapes("block", [wall(1.0, 10.0)]);
    let start =
        |x| Simulator::new(&world, settings(&robot("jackal", &[])), pose(x, 0.0, 0.0)).err();
    assert!(start(0.7).is_none());
    assert!(matches!(start(0.8), Some(SimError::StartInObstacle { .. })));
    assert!(matches!(start(5.0), Some(SimError::StartInObstacle { .. })));
    assert!(matches!(start(f64::NAN), Some(SimError::OutOfBounds(_))));
}

#[test]
fn added_obstacles_are_seen_moved_felt_and_removed() {
    let config = robot("turtlebot3", &["sim.scan.noise=0", "sensor.x=0"]);
    let mut simulator = simulator(&config, vec![], Pose::identity());
    let id = simulator.add_obstacle(wall(2.0, 0.1));
    assert_eq!(simulator.scan().ranges[0], 2.0);
    simulator.move_obstacle(id, Vector::new(-1.0, 0.0));
    assert_eq!(
        (simulator.scan().ranges[0], simulator.contact()),
        (1.0, None)
    );
    simulator.move_obstacle(id, Vector::new(-0.99, 0.0));
    assert_eq!(simulator.contact().unwrap().velocity, Twist::ZERO);
    simulator.remove_obstacle(id);
    assert_eq!(simulator.clearance(), f64::INFINITY);
}

#[test]
fn slip_misleads_the_encoders_but_not_the_gyroscope() {
    let config = robot(
        "jackal",
        &[
            "sim.slip.rate=0.5",
            "sim.imu.gyro_bias=0",
            "sim.imu.gyro_noise=0",
        ],
    );
    let mut simulator = simulator(&config, vec![], Pose::identity());
    simulator.command(Twist::new(0.3, 0.0));
    simulator.advance(10.0);
    let (wheels, heading) = (simulator.wheel_angles(), simulator.pose().rotation.angle());
    assert!(wheels.left == wheels.right && heading.abs() > 0.01);
    assert!((simulator.imu().turn_rate * 10.0 - heading).abs() < 1e-9);
}
