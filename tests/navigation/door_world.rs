//! Seeded rows of rooms, joined by doors and short aisles that are little wider than a body.

use std::f64::consts::{FRAC_PI_2, PI};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reactive_nav::control::Footprint;
use reactive_nav::control::geometry::{Point, Pose, pose};
use reactive_nav::world::Shape;

use crate::random_world::RandomWorld;

const THIN: f64 = 0.06;
/// The depths of a door in a thin wall, of one in a thick wall, and of a short aisle, m.
const DEPTHS: [f64; 4] = [THIN, THIN, 0.4, 1.5];

/// One to three rooms in a row, each with one door that is `spare` wider than `body`. The start is
/// in the first room. The goal is outside, and may be on any side of it.
pub fn generate(seed: u64, body: &Footprint, spare: f64) -> RandomWorld {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (room_to_turn, door) = (body.radius() + 0.2, 2.0 * body.half_width() + spare);
    let frame = pose(0.0, 0.0, rng.random_range(-PI..PI));
    let mut shapes = Vec::new();
    let mut wall = |[x0, y0]: [f64; 2], [x1, y1]: [f64; 2]| {
        let corners = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
        shapes.push(Shape::Polygon(
            corners.map(|at| frame * Point::from(at)).into(),
        ));
    };

    let width = rng.random_range(3.5..7.0) * room_to_turn;
    let (mut length, mut start) = (0.0, None);
    for _ in 0..rng.random_range(1..=3) {
        length += rng.random_range(3.5..7.0) * room_to_turn;
        start.get_or_insert_with(|| {
            let [x, y] =
                [length, width].map(|side| rng.random_range(room_to_turn..side - room_to_turn));
            pose(x, y, rng.random_range(-PI..PI))
        });
        let depth = DEPTHS[rng.random_range(0..DEPTHS.len())];
        let jamb = rng.random_range(0.0..width - door);
        wall([length, -THIN], [length + depth, jamb]);
        wall([length, jamb + door], [length + depth, width + THIN]);
        length += depth;
    }
    wall([-THIN, -THIN], [0.0, width + THIN]);
    wall([0.0, -THIN], [length, 0.0]);
    wall([0.0, width], [length, width + THIN]);

    // Half of the goals lie beyond the last door, and the others beside or behind the rooms.
    let quarter_turns = [0.0, 0.0, 0.0, 1.0, 2.0, 3.0][rng.random_range(0..6)];
    let [out, along] = if quarter_turns % 2.0 == 0.0 {
        [length, width]
    } else {
        [width, length]
    };
    let goal = Point::new(
        out / 2.0 + rng.random_range(2.0..4.0) * room_to_turn,
        rng.random_range(-0.5..0.5) * along,
    );
    RandomWorld {
        shapes,
        start: frame * start.unwrap_or_else(Pose::identity),
        goal: frame * pose(length / 2.0, width / 2.0, quarter_turns * FRAC_PI_2) * goal,
    }
}
