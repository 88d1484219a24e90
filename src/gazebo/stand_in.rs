//! Bodies for a world's actors, which in Gazebo Classic no beam sees and nothing touches.
//!
//! Classic moves a model on request only five times a second. So a stand-in floats, passes through
//! everything, and is kept on its actor's path by a small push before each run of steps.

use std::io;

use super::link::{Link, STEP};
use super::messages::{PosesStamped, Vector3d, Wrench};
use super::transport::Channel;
use crate::control::geometry::{Pose, Vector, pose};
use crate::world::{Actor, Shape, World};

/// The time in which a stand-in makes up for being off its path, s.
const CATCH_UP: f64 = 0.05;
/// How far what the sensor sees of an actor reaches above the sensor, m.
const HEADROOM: f64 = 1.0;

pub struct StandIn {
    name: String,
    actor: Actor,
    pushes: Channel<Wrench>,
    /// Where Gazebo last said that it was, and when.
    seen: (f64, Pose),
    /// What the pushes so far add up to.
    velocity: Vector,
    turn_rate: f64,
}

impl StandIn {
    /// One for each actor that a body or a sensor of these heights can meet.
    pub fn spawn_all(
        link: &mut Link,
        world: &World,
        body_height: f64,
        sensor_height: f64,
    ) -> io::Result<Vec<Self>> {
        let (time, mut spawned) = (link.time.as_secs_f64(), Vec::new());
        for (index, actor) in world.actors().iter().enumerate() {
            let (felt, seen) = (
                actor.between(0.0, body_height),
                actor.between(sensor_height, sensor_height),
            );
            let low = felt
                .iter()
                .map(|shape| prism(shape, 0.0, sensor_height / 2.0));
            let high = seen
                .iter()
                .map(|shape| prism(shape, sensor_height / 2.0, sensor_height + HEADROOM));
            let prisms: Vec<_> = low.chain(high).collect();
            if let Some(place) = actor.pose(time).filter(|_| !prisms.is_empty()) {
                let name = format!("actor_{}_body", index + 1);
                link.add(model(&name, &prisms), &place, world.floor_height())?;
                spawned.push((name, actor, place));
            }
        }
        // Gazebo makes them all at once, so none is waited for until all are asked for.
        let connect = |(name, actor, place): (String, &Actor, Pose)| {
            Ok(Self {
                pushes: link.pushes_on(&format!("{name}/link"))?,
                actor: actor.clone(),
                seen: (time, place),
                velocity: Vector::zeros(),
                turn_rate: 0.0,
                name,
            })
        };
        spawned.into_iter().map(connect).collect()
    }

    pub fn observe(&mut self, report: &PosesStamped) {
        if let Some(found) = report.poses.iter().find(|pose| pose.name == self.name) {
            let (place, (_, _, yaw)) =
                (&found.position, found.orientation.rotation().euler_angles());
            self.seen = (
                report.time.duration().as_secs_f64(),
                pose(place.x, place.y, yaw),
            );
        }
    }

    /// Gives it the velocity to hold from `time` for `duration`.
    pub fn steer(&mut self, time: f64, duration: f64) -> io::Result<()> {
        let (seen_at, seen) = self.seen;
        let [then, now, next] =
            [seen_at, time, time + duration].map(|time| self.actor.pose(time).unwrap_or(seen));
        let shift = |from: &Pose, to: &Pose| to.translation.vector - from.translation.vector;
        let turn = |from: &Pose, to: &Pose| from.rotation.angle_to(&to.rotation);
        // An old report may be of an error that has been made up for since.
        let gain = if time - seen_at < CATCH_UP {
            CATCH_UP.recip()
        } else {
            0.0
        };
        let velocity = shift(&now, &next) / duration + shift(&seen, &then) * gain;
        let turn_rate = turn(&now, &next) / duration + turn(&seen, &then) * gain;

        // A push acts for one step, in the body's frame, on a mass and an inertia of one.
        let force = seen.rotation.inverse() * (velocity - self.velocity) / STEP.as_secs_f64();
        let torque = (turn_rate - self.turn_rate) / STEP.as_secs_f64();
        (self.velocity, self.turn_rate) = (velocity, turn_rate);
        self.pushes.send(&Wrench {
            force: Vector3d {
                x: force.x,
                y: force.y,
                z: 0.0,
            },
            torque: Vector3d {
                x: 0.0,
                y: 0.0,
                z: torque,
            },
        })
    }
}

fn model(name: &str, prisms: &[String]) -> String {
    let collision = |(index, prism)| {
        format!(
            "<collision name='part_{index}'>{prism}<surface><contact>\
             <collide_without_contact>true</collide_without_contact></contact></surface></collision>"
        )
    };
    let collisions: String = prisms.iter().enumerate().map(collision).collect();
    format!(
        "<sdf version='1.6'><model name='{name}'><allow_auto_disable>false</allow_auto_disable>\
         <link name='link'><gravity>false</gravity>{collisions}</link></model></sdf>"
    )
}

/// The pose and the geometry of a collision with this outline.
fn prism(outline: &Shape, bottom: f64, top: f64) -> String {
    let height = top - bottom;
    match outline {
        Shape::Circle { centre, radius } => format!(
            "<pose>{} {} {} 0 0 0</pose><geometry><cylinder><radius>{radius}</radius>\
             <length>{height}</length></cylinder></geometry>",
            centre.x,
            centre.y,
            bottom + height / 2.0
        ),
        Shape::Polygon(corners) => {
            let corners = corners.iter().chain(corners.first());
            let points = corners.map(|at| format!("<point>{} {}</point>", at.x, at.y));
            format!(
                "<pose>0 0 {bottom} 0 0 0</pose><geometry><polyline>{}<height>{height}</height>\
                 </polyline></geometry>",
                String::from_iter(points)
            )
        }
    }
}
