//! People who walk past must not drag scan odometry along.

use std::f64::consts::PI;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reactive_nav::control::Twist;
use reactive_nav::control::geometry::{Point, Vector, direction, position};
use reactive_nav::sim::{Actor, Script, Simulator};

use super::rig::Rig;
use super::{corridor, hall};

/// Draws the velocity of a person.
type Gait = fn(&mut ChaCha8Rng) -> Vector;

fn weave(time: f64) -> Twist {
    Twist::new(0.7, 0.3 * (1.5 * time).cos())
}

/// Fills the floor along the robot's way with people, whom it happens to miss.
fn add_crowd(simulator: &mut Simulator, half_width: f64, velocity: Gait) {
    let (mut ghost, mut way) = (simulator.clone(), Vec::new());
    while ghost.time() < 21.0 {
        ghost.command(weave(ghost.time()));
        ghost.advance(0.1);
        way.push((ghost.time(), position(&ghost.pose())));
    }
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let people = std::iter::repeat_with(|| {
        let [x, y] = [-3.0..17.0, -half_width..half_width].map(|span| rng.random_range(span));
        let (half_way, velocity) = (Point::new(x, y), velocity(&mut rng));
        let ends = [0.0, 22.0].map(|time| (time, half_way + velocity * (time - 10.0)));
        Actor::new(0.25, ends.into(), Script::Stay).unwrap()
    });
    let misses = |one: &Actor| {
        (way.iter()).all(|(time, at)| (one.position(*time).unwrap() - at).norm() > 0.5)
    };
    let crowd = people.filter(misses).take(10 * half_width as usize + 10);
    simulator.set_actors(crowd.collect(), 0.0);
}

#[test]
fn no_crowd_makes_it_worse_than_the_wheels() {
    let crowds: [(&str, Gait); 4] = [
        ("nobody", |_| Vector::new(0.0, 1e4)),
        ("a throng", |rng| {
            direction(rng.random_range(-PI..PI)) * rng.random_range(0.3..1.4)
        }),
        ("an escort", |rng| {
            Vector::x() * rng.random_range(0.65..0.75)
        }),
        ("a queue", |rng| Vector::x() * rng.random_range(0.15..0.3)),
    ];
    let places = [
        ("a corridor", corridor(1.5, [-50.0, 99.0]), 1.2),
        ("a hall", hall(11.0, [-8.0, 38.0]), 4.0),
        ("the open", Vec::new(), 4.0),
    ];
    for (place, shapes, half_width) in places {
        for (crowd, velocity) in crowds {
            let mut rig = Rig::new(shapes.clone(), &[]);
            add_crowd(&mut rig.simulator, half_width, velocity);
            rig.drive(20.0, weave);
            let [corrected, wheels] = rig.errors();
            println!("{crowd} in {place}: {corrected:.3} m, and {wheels:.3} m by the wheels");
            assert!(corrected < wheels + 0.03, "{crowd} in {place}");
        }
    }
}
