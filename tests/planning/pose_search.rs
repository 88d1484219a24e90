//! Judges whether a rectangle can get somewhere among blocks, sharing no code with the strategy.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::f64::consts::TAU;

const CELL: f64 = 0.025;
const HEADINGS: i32 = 144;

/// The lowest x and y, and then the highest.
pub type Block = [f64; 4];

/// Whether `body`, grown by `gap`, can go from `start` (x, y, yaw) to `goal`. It may move sideways,
/// which a differential robot can match by going to and fro.
pub fn connects(blocks: &[Block], body: Block, gap: f64, start: [f64; 3], goal: [f64; 2]) -> bool {
    let pose = |[i, j, k]: [i32; 3]| {
        let yaw = start[2] + TAU * f64::from(k) / f64::from(HEADINGS);
        [
            start[0] + CELL * f64::from(i),
            start[1] + CELL * f64::from(j),
            yaw,
        ]
    };
    let (mut open, mut seen) = (BinaryHeap::from([Reverse((0, [0_i32; 3]))]), HashSet::new());
    while let Some(Reverse((_, [i, j, k]))) = open.pop() {
        let moves = [
            [1, 0, 0],
            [-1, 0, 0],
            [0, 1, 0],
            [0, -1, 0],
            [0, 0, 1],
            [0, 0, -1],
        ];
        for next in moves.map(|[a, b, c]| [i + a, j + b, (k + c).rem_euclid(HEADINGS)]) {
            let [x, y, yaw] = pose(next);
            if seen.insert(next)
                && blocks
                    .iter()
                    .all(|block| is_apart(*block, body, gap, [x, y, yaw]))
            {
                let distance = (goal[0] - x).hypot(goal[1] - y);
                if distance < 0.1 {
                    return true;
                }
                open.push(Reverse(((distance * 1000.0) as u32, next)));
            }
        }
    }
    false
}

/// By the separating axis theorem.
fn is_apart(block: Block, body: Block, gap: f64, [x, y, yaw]: [f64; 3]) -> bool {
    let middle = |[x0, y0, x1, y1]: Block| [(x0 + x1) / 2.0, (y0 + y1) / 2.0];
    let half = |[x0, y0, x1, y1]: Block| [(x1 - x0) / 2.0, (y1 - y0) / 2.0];
    let ((sin, cos), [ahead, _]) = (yaw.sin_cos(), middle(body));
    let [dx, dy] = [
        middle(block)[0] - x - ahead * cos,
        middle(block)[1] - y - ahead * sin,
    ];
    let ([wide, tall], [long, broad]) = (half(block), half(body).map(|size| size + gap));
    let (s, c) = (sin.abs(), cos.abs());
    dx.abs() > wide + long * c + broad * s
        || dy.abs() > tall + long * s + broad * c
        || (dx * cos + dy * sin).abs() > long + wide * c + tall * s
        || (dy * cos - dx * sin).abs() > broad + wide * s + tall * c
}
