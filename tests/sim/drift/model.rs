//! How the simulator's wheels drift and its lidar sweeps.

use reactive_nav::control::Twist;

use super::rig::Rig;
use crate::wall;

#[test]
fn the_wheels_overstate_distance_and_turn_by_their_errors() {
    let mut rig = Rig::new(Vec::new(), &[]);
    rig.drive(2.0, |_| Twist::new(0.5, 0.0));
    let ratio = rig.simulator.odometry().0.translation.x / rig.simulator.pose().translation.x;
    assert!((ratio - 1.02).abs() < 1e-9, "{ratio}");
    rig.drive(2.0, |_| Twist::new(0.0, 1.0));
    let [wheels, truth] = [rig.simulator.odometry().0, rig.simulator.pose()];
    assert!((wheels.rotation.angle() / truth.rotation.angle() - 1.03).abs() < 1e-9);
}

#[test]
fn each_beam_of_a_sweep_is_cast_from_where_the_robot_was_then() {
    for upside_down in ["sensor.upside_down=false", "sensor.upside_down=true"] {
        let mut rig = Rig::new(vec![wall(5.0, 0.1)], &["sim.scan.noise=0", upside_down]);
        rig.drive(2.0, |_| Twist::new(1.0, 0.0));
        let gap = 5.0 + 0.032 - rig.simulator.pose().translation.x;
        let ranges = rig.simulator.scan().ranges;
        // The first beam and the last both look ahead, a turn of the lidar apart.
        assert!((f64::from(ranges[0]) - (gap + 0.1)).abs() < 1e-3);
        assert!((f64::from(ranges[359]) - gap).abs() < 1e-3);
    }
}
