//! Figures and worlds as RViz markers, in the colours of the pictures.

mod canvas;
mod dashboard;
mod figures;
mod legend;
mod pen;
mod trail;
mod walls;

pub(super) use canvas::Canvas;
pub(super) use dashboard::{Dashboard, Snapshot};
pub use figures::Painter;
pub(super) use figures::unsent_goal;
pub use walls::walls;
pub(super) use walls::{placed_actors, placed_walls};
