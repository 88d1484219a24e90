//! The values of options, and what to say when one is wrong.

use std::path::PathBuf;

use reactive_nav::control::Destination;
use reactive_nav::control::geometry::{self, Point, Pose};
use reactive_nav::picture::{Animation, Picture};
use reactive_nav::sim::MAX_COORDINATE;

use crate::Result;

const LONGEST_RUN: f64 = 86_400.0;
const LONGEST_LAG: f64 = 600.0;

pub fn point(text: &str) -> Result<Point> {
    match numbers(text)?[..] {
        [x, y] => Ok(Point::new(x, y)),
        _ => Err("give X,Y with a decimal point, such as 2.5,-1".into()),
    }
}

pub fn destination(text: &str) -> Result<Destination> {
    match numbers(text)?[..] {
        [x, y] => Ok(Destination::at(Point::new(x, y))),
        [x, y, yaw] => Ok(Destination::at(Point::new(x, y)).facing(yaw)),
        _ => Err("give X,Y or X,Y,YAW with a decimal point, such as 2.5,-1".into()),
    }
}

pub fn pose(text: &str) -> Result<Pose> {
    match numbers(text)?[..] {
        [x, y] => Ok(geometry::pose(x, y, 0.0)),
        [x, y, yaw] => Ok(geometry::pose(x, y, yaw)),
        _ => Err("give X,Y,YAW with a decimal point, such as 2.5,-1,1.57".into()),
    }
}

pub fn time_limit(text: &str) -> Result<f64> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds| 0.0 < seconds && seconds <= LONGEST_RUN);
    Ok(seconds.ok_or_else(|| format!("give seconds above 0, and at most {LONGEST_RUN}"))?)
}

pub fn lag(text: &str) -> Result<f64> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds| (0.0..=LONGEST_LAG).contains(seconds));
    Ok(seconds.ok_or_else(|| format!("give seconds from 0 to {LONGEST_LAG}, such as 0.1"))?)
}

pub fn animation(text: &str) -> Result<PathBuf> {
    Animation::check_name(text.as_ref())?;
    Ok(text.into())
}

pub fn picture(text: &str) -> Result<PathBuf> {
    Picture::check_name(text.as_ref())?;
    Ok(text.into())
}

pub fn coordinate(text: &str) -> Result<f64> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.abs() <= MAX_COORDINATE);
    Ok(number.ok_or_else(|| format!("`{text}` is not a number within ±{MAX_COORDINATE}"))?)
}

fn numbers(text: &str) -> Result<Vec<f64>> {
    text.split(',').map(coordinate).collect()
}

pub fn chance(text: &str) -> Result<f64> {
    let chance = text
        .parse()
        .ok()
        .filter(|chance| (0.0..=1.0).contains(chance));
    Ok(chance.ok_or("give a chance from 0 to 1, such as 0.01")?)
}
