//! The one palette of pictures, reports and RViz. A name always has the same colour.

use std::f64::consts::TAU;
use std::fmt;

/// Red, green and blue. It displays as in CSS.
///
/// ```
/// use reactive_nav::picture::Colour;
/// assert_eq!(Colour::of_mark("goal"), Colour::GOAL);
/// assert_eq!(Colour::of_mode("go_to_goal").to_string(), "#0072b2");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Colour(pub(crate) [u8; 3]);

// The first six are from Okabe and Ito's palette, which readers who are colour-blind can tell apart.
const BLUE: Colour = Colour([0x00, 0x72, 0xB2]);
const ORANGE: Colour = Colour([0xE6, 0x9F, 0x00]);
const GREEN: Colour = Colour([0x00, 0x9E, 0x73]);
const PINK: Colour = Colour([0xCC, 0x79, 0xA7]);
const SKY: Colour = Colour([0x56, 0xB4, 0xE9]);
const VERMILION: Colour = Colour([0xD5, 0x5E, 0x00]);
const VIOLET: Colour = Colour([0x8B, 0x5C, 0xF6]);
const OLIVE: Colour = Colour([0x8A, 0x8A, 0x1A]);
const BROWN: Colour = Colour([0x9C, 0x6B, 0x3C]);
const GREY: Colour = Colour([0x94, 0x9C, 0xA8]);

impl Colour {
    /// The robot's body.
    pub const ROBOT: Self = Self([0x0F, 0xB5, 0xBA]);
    /// The goal.
    pub const GOAL: Self = Self([0xD6, 0x24, 0x9F]);
    /// Where the robot has been, when its modes are not shown.
    pub const TRAIL: Self = Self([0x6C, 0x7F, 0xD8]);
    /// Walls and other obstacles.
    pub const WALLS: Self = Self([0x5B, 0x65, 0x73]);
    /// People, and other obstacles that move.
    pub const ACTORS: Self = Self([0xF0, 0x9A, 0x8C]);
    /// Contact, danger and failure.
    pub const ALERT: Self = Self([0xDC, 0x14, 0x3C]);
    /// Text and outlines on a light background.
    pub const INK: Self = Self([0x1F, 0x29, 0x37]);
    pub(super) const FAINT_INK: Self = Self([0x6B, 0x72, 0x80]);
    pub(super) const GRID: Self = Self([0xE8, 0xEA, 0xEE]);

    /// The colour of the [`Mark`](crate::control::Mark) with this name.
    pub fn of_mark(name: &str) -> Self {
        match name {
            "robot" | "footprint" => Self::ROBOT,
            "goal" => Self::GOAL,
            "trail" => Self::TRAIL,
            "walls" => Self::WALLS,
            "actors" => Self::ACTORS,
            "scan" | "blind_patch" => Self::ALERT,
            // What pulls toward the goal, what pushes away, what follows a wall, and their result.
            "attraction" | "to_goal" => BLUE,
            "repulsion" | "avoidance" => VERMILION,
            "followed_boundary" | "along_wall" | "activation" => ORANGE,
            "resultant" | "fused" | "heading" | "plan" => GREEN,
            "discontinuities" | "sectors" => SKY,
            "waypoint" | "trajectory" | "manoeuvre" => VIOLET,
            "c_obstacles" => PINK,
            "remembered" => BROWN,
            "tracks" | "predictions" => OLIVE,
            "graph" => GREY,
            _ => Self::hashed(name),
        }
    }

    /// The colour of the mode with this name. Modes that do the same in different strategies share one.
    pub fn of_mode(name: &str) -> Self {
        match name {
            "go_to_goal" | "descend" | "track" => BLUE,
            "go_to_discontinuity" | "blend" => SKY,
            "follow_boundary" | "follow_wall" | "wall_on_left" => ORANGE,
            "wall_on_right" => BROWN,
            "leave_boundary" | "avoid" => GREEN,
            "turn" | "final_approach" => OLIVE,
            "stop" | "plan" => GREY,
            "escape" | "manoeuvre" => VIOLET,
            "dodge" => Self::ROBOT,
            "back_out" | "door" => VERMILION,
            "sidestep" => PINK,
            // A recorded path that names no modes.
            "path" => Self::TRAIL,
            _ => Self::hashed(name),
        }
    }

    /// The colour of the strategy with this name, where strategies are compared.
    pub fn of_strategy(name: &str) -> Self {
        match name {
            "potential_field" => BLUE,
            "tangent_bug" => ORANGE,
            "hybrid" => GREEN,
            "fuzzy" => PINK,
            "visibility_graph" => SKY,
            _ => Self::hashed(name),
        }
    }

    /// The colour of the `index`th series, for things that have no name in the palette.
    pub fn series(index: usize) -> Self {
        const SERIES: [Colour; 8] = [BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, VIOLET, OLIVE];
        SERIES[index % SERIES.len()]
    }

    /// Red, green and blue, from 0 to 255.
    pub fn rgb(self) -> [u8; 3] {
        self.0
    }

    /// Mixed with this share of white.
    pub(super) fn paler(self, white: f64) -> Self {
        Self(
            self.0
                .map(|part| part + (f64::from(255 - part) * white) as u8),
        )
    }

    /// A middle tone, whose hue is the name's FNV-1a hash. Rust's own hash may change with a release.
    fn hashed(name: &str) -> Self {
        let hash = name.bytes().fold(0x811C_9DC5_u32, |hash, byte| {
            (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
        });
        let hue = f64::from(hash % 360) / 360.0;
        Self([0.0, 1.0, 2.0].map(|part| (125.0 + 85.0 * (TAU * (hue - part / 3.0)).cos()) as u8))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::config::Config;
    use crate::sim::Episode;
    use crate::strategies;
    use crate::world::{LoadOptions, World};

    #[test]
    fn an_outside_name_has_a_colour_of_its_own_that_never_changes() {
        assert_eq!(Colour::of_mode("spiral").to_string(), "#317fc5");
        assert_ne!(Colour::of_mode("spiral"), Colour::of_mode("zigzag"));
    }

    #[test]
    fn what_one_strategy_shows_together_can_be_told_apart() {
        let world = World::load("wall", &LoadOptions::default()).unwrap();
        let (start, goal) = (world.start.unwrap(), world.goal.unwrap());
        let config = Config::robot("tm4c_lidar").unwrap();
        for strategy in strategies::names() {
            let mut episode = Episode::new(strategy, &config, &world, start, goal).unwrap();
            let mut modes = HashMap::new();
            while episode.step().is_none() {
                let mode = episode.navigator.mode();
                let first = *modes.entry(Colour::of_mode(mode).rgb()).or_insert(mode);
                assert_eq!(first, mode, "two modes of {strategy} have one colour");
            }
        }
    }
}
