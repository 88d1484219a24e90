//! Drifting wheels and a sweeping lidar in the simulator, and scan odometry among them.

mod any_input;
mod correction;
mod crowds;
mod memory;
mod model;
mod rig;

use reactive_nav::control::Twist;
use reactive_nav::control::geometry::Point;
use reactive_nav::world::Shape;

use crate::wall;

fn block([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Shape {
    Shape::rectangle(Point::new(x0, y0), Point::new(x1, y1))
}

fn corridor(half_width: f64, ends: [f64; 2]) -> Vec<Shape> {
    let sides = [half_width, -half_width - 0.1];
    (sides.map(|y| block([ends[0], y], [ends[1], y + 0.1]))).into()
}

fn hall(half_width: f64, [back, front]: [f64; 2]) -> Vec<Shape> {
    let ends = vec![wall(back, 0.1), wall(front, 0.1)];
    [corridor(half_width, [back, front]), ends].concat()
}

fn room() -> Vec<Shape> {
    hall(5.0, [-4.0, 5.0])
}

fn circle(_: f64) -> Twist {
    Twist::new(0.7, 0.5)
}
