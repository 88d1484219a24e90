//! The fields of Gazebo Classic's protobuf messages that the bridge uses.

use std::time::Duration;

use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use prost::Message;

/// Declares `gazebo.msgs.NAME`, each field as `name: Type = [its prost attributes]`.
macro_rules! messages {
    ($($name:ident { $($field:ident: $type:ty = [$($attribute:tt)*]),* $(,)? })*) => {$(
        #[derive(Clone, PartialEq, Message)]
        pub struct $name { $(#[prost($($attribute)*)] pub $field: $type),* }

        impl Named for $name {
            const TYPE: &str = concat!("gazebo.msgs.", stringify!($name));
        }
    )*};
}

/// A message that knows its name on the wire.
pub trait Named: Message + Default {
    const TYPE: &str;
}

messages! {
    Time { sec: i32 = [int32, required, tag = 1], nsec: i32 = [int32, required, tag = 2] }
    Vector3d {
        x: f64 = [double, required, tag = 1],
        y: f64 = [double, required, tag = 2],
        z: f64 = [double, required, tag = 3],
    }
    Quaternion {
        x: f64 = [double, required, tag = 2],
        y: f64 = [double, required, tag = 3],
        z: f64 = [double, required, tag = 4],
        w: f64 = [double, required, tag = 5],
    }
    Pose {
        name: String = [string, tag = 1],
        position: Vector3d = [message, required, tag = 3],
        orientation: Quaternion = [message, required, tag = 4],
    }

    Packet {
        stamp: Time = [message, required, tag = 1],
        kind: String = [string, required, tag = 2],
        payload: Vec<u8> = [bytes, required, tag = 3],
    }
    Publish {
        topic: String = [string, required, tag = 1],
        msg_type: String = [string, required, tag = 2],
        host: String = [string, required, tag = 3],
        port: u32 = [uint32, required, tag = 4],
    }
    Publishers { publishers: Vec<Publish> = [message, repeated, tag = 1] }
    Subscribe {
        topic: String = [string, required, tag = 1],
        host: String = [string, required, tag = 2],
        port: u32 = [uint32, required, tag = 3],
        msg_type: String = [string, required, tag = 4],
    }

    Factory { sdf: String = [string, tag = 1], pose: Pose = [message, required, tag = 3] }
    Physics {
        real_time_update_rate: f64 = [double, tag = 14],
        max_step_size: f64 = [double, tag = 15],
    }
    Wrench {
        force: Vector3d = [message, required, tag = 1],
        torque: Vector3d = [message, required, tag = 2],
    }
    WorldControl { multi_step: u32 = [uint32, tag = 3] }

    PosesStamped {
        time: Time = [message, required, tag = 1],
        poses: Vec<Pose> = [message, repeated, tag = 2],
    }
    LaserScan {
        angle_min: f64 = [double, tag = 3],
        angle_step: f64 = [double, tag = 5],
        range_max: f64 = [double, tag = 7],
        ranges: Vec<f64> = [double, repeated, tag = 13],
    }
    LaserScanStamped {
        time: Time = [message, required, tag = 1],
        scan: LaserScan = [message, required, tag = 2],
    }
    Contact { collision1: String = [string, tag = 1], collision2: String = [string, tag = 2] }
    Contacts { contacts: Vec<Contact> = [message, repeated, tag = 1] }
}

/// Spelt out because Rust and Gazebo capitalise it differently.
#[derive(Clone, PartialEq, Message)]
pub struct Imu {
    #[prost(message, required, tag = 1)]
    pub stamp: Time,
    #[prost(message, required, tag = 3)]
    pub orientation: Quaternion,
    #[prost(message, required, tag = 4)]
    pub angular_velocity: Vector3d,
    #[prost(message, required, tag = 5)]
    pub linear_acceleration: Vector3d,
}

impl Named for Imu {
    const TYPE: &str = "gazebo.msgs.IMU";
}

impl Time {
    pub fn duration(&self) -> Duration {
        Duration::new(self.sec.unsigned_abs().into(), self.nsec.unsigned_abs())
    }
}

impl Vector3d {
    pub fn vector(&self) -> Vector3<f64> {
        Vector3::new(self.x, self.y, self.z)
    }
}

impl Quaternion {
    pub fn rotation(&self) -> UnitQuaternion<f64> {
        UnitQuaternion::new_normalize(nalgebra::Quaternion::new(self.w, self.x, self.y, self.z))
    }
}

impl Pose {
    /// A pose on the floor.
    pub fn level(x: f64, y: f64, yaw: f64) -> Self {
        let (z, w) = (yaw / 2.0).sin_cos();
        Self {
            name: String::new(),
            position: Vector3d { x, y, z: 0.0 },
            orientation: Quaternion {
                x: 0.0,
                y: 0.0,
                z,
                w,
            },
        }
    }

    pub fn isometry(&self) -> Isometry3<f64> {
        Isometry3::from_parts(self.position.vector().into(), self.orientation.rotation())
    }
}
