extern crate std;

use std::string::{String, ToString};
use std::vec::Vec;

use reactive_nav_control::geometry::{Point, pose};
use reactive_nav_control::tm4c::Supervisor;
use reactive_nav_control::tm4c::frames::{Journey, Order, Report, Telemetry};
use reactive_nav_control::{Status, Twist};

use super::*;

const OFF: Duties = [0.0; 2];
const FORWARD: Twist = Twist::new(0.3, 0.0);

/// The firmware with nothing in sight and wheels that never turn.
#[derive(Default)]
struct Bench {
    firmware: Firmware,
    navigator: OnboardNavigator,
    navigator_hangs: bool,
    now: u32,
    said: String,
}

impl Bench {
    fn in_session() -> Self {
        let mut bench = Self::default();
        bench.run(5000);
        bench.send(Order::Version);
        bench
    }

    fn send(&mut self, message: impl ToString) {
        message
            .to_string()
            .bytes()
            .for_each(|byte| self.firmware.receive(byte));
    }

    fn drive(&mut self, age: i32) {
        let stamp = self.now.wrapping_sub(age.cast_unsigned());
        self.send(Order::Velocity {
            stamp,
            twist: FORWARD,
        });
    }

    /// Repeats a journey for 0.3 s, as a host does.
    fn go(&mut self, number: u8, x: f64) -> Duties {
        let journey = Journey {
            number,
            supervisor: Supervisor::Hybrid,
            goal: Point::new(x, 0.0),
        };
        (0..6).fold(OFF, |_, _| {
            self.send(Order::Go {
                stamp: self.now,
                journey,
            });
            self.run(50)
        })
    }

    /// The duties after `milliseconds`.
    fn run(&mut self, milliseconds: u32) -> Duties {
        (0..milliseconds / 10).fold(OFF, |_, _| {
            self.now += 10;
            let duties = self.firmware.step(&Samples::default());
            if let Some(task) = self.firmware.take_task().filter(|_| !self.navigator_hangs) {
                self.firmware.accept(self.navigator.decide(&task));
            }
            self.firmware.transmit(|byte| {
                self.said.push(byte.into());
                true
            });
            duties
        })
    }

    fn telemetry(&mut self) -> Telemetry {
        self.run(100);
        match Report::parse(self.said.lines().last().unwrap().as_bytes()) {
            Some(Report::Telemetry(telemetry)) => telemetry,
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn the_motors_stop_a_fifth_of_a_second_after_the_last_order() {
    let mut bench = Bench::in_session();
    bench.drive(0);
    assert!(bench.run(190).iter().all(|&duty| duty > 0.3));
    assert_eq!(bench.run(10), OFF);

    assert_ne!(bench.go(1, 3.0), OFF);
    assert_eq!(bench.run(150), OFF);
    assert_eq!(bench.telemetry().status, Status::Paused);
    assert_ne!(bench.go(1, 3.0), OFF);
}

#[test]
fn an_order_that_is_stale_or_from_before_a_reset_is_refused() {
    let mut bench = Bench::in_session();
    for age in [450, 60_000, 65_536, -101, i32::MIN] {
        bench.drive(age);
        assert_eq!(bench.run(10), OFF, "{age} ms");
    }
    bench.drive(400);
    assert_ne!(bench.run(40), OFF);
    assert_eq!(bench.run(10), OFF);

    let mut just_reset = Bench::default();
    just_reset.drive(0);
    assert_eq!(just_reset.run(10), OFF);
}

#[test]
fn a_velocity_or_a_stop_ends_a_journey_for_good() {
    let interruptions: [fn(&mut Bench); 2] =
        [|bench| bench.drive(0), |bench| bench.send(Order::Stop)];
    for interrupt in interruptions {
        let mut bench = Bench::in_session();
        assert_ne!(bench.go(1, 3.0), OFF);
        interrupt(&mut bench);
        assert_eq!(bench.go(1, 3.0), OFF);
        assert_eq!(bench.telemetry().status, Status::Idle);
        assert_ne!(bench.go(2, 3.0), OFF);
    }
}

#[test]
fn a_journey_reports_its_end_and_a_goal_may_be_negative() {
    let mut bench = Bench::in_session();
    assert_eq!(bench.go(1, 0.1), OFF);
    let telemetry = bench.telemetry();
    assert_eq!((telemetry.journey, telemetry.status), (1, Status::Reached));
    assert_ne!(bench.go(2, -3.0), OFF);
    assert_eq!(bench.firmware.goal(), Point::new(-3.0, 0.0));
}

#[test]
fn a_hung_navigator_loses_the_wheels() {
    let mut bench = Bench::in_session();
    assert_ne!(bench.go(1, 3.0), OFF);
    bench.navigator_hangs = true;
    assert_eq!(bench.go(1, 3.0), OFF);
}

#[test]
fn the_pose_is_set_once_for_each_epoch() {
    let mut bench = Bench::in_session();
    assert_eq!(bench.telemetry().epoch, 0);
    for (epoch, x, expected) in [(1, 2.0, 2.0), (1, 5.0, 2.0), (2, -5.0, -5.0)] {
        bench.send(Order::SetPose {
            stamp: bench.now,
            epoch,
            pose: pose(x, 0.0, 0.0),
        });
        let telemetry = bench.telemetry();
        assert_eq!(
            (telemetry.epoch, telemetry.pose.translation.x),
            (epoch, expected)
        );
    }
}

#[test]
fn stock_commands_wait_until_a_session_has_lapsed() {
    let mut bench = Bench::in_session();
    bench.send("SETCOORDOBJ(3.00,0.00)\r\n");
    assert_eq!(bench.run(500), OFF);
    bench.run(1600);
    bench.send("SETCOORDOBJ(3.00,0.00)\r\n");
    assert_ne!(bench.run(3000), OFF);
    bench.send(Order::Stop);
    assert_eq!(bench.run(10), OFF);
}

#[test]
fn a_stock_goal_cut_by_a_tick_is_applied_whole_and_acknowledged_once() {
    let line = "SETCOORDOBJ(3.50,4.00)\r\n";
    for cut in 1..line.len() - 2 {
        let mut bench = Bench::default();
        bench.send("GETSTATE\r\n");
        bench.send(&line[..cut]);
        assert_eq!(bench.run(200), OFF);
        bench.send(&line[cut..]);
        bench.run(190);
        assert_eq!(bench.said.matches("Objetivo Alterado!").count(), 1);
        bench.firmware.step(&Samples::default());
        assert_eq!(
            bench.firmware.take_task().unwrap().goal,
            Point::new(3.5, 4.0)
        );
    }
}

#[test]
fn prefixes_long_lines_and_floods_do_no_harm() {
    let mut bench = Bench::default();
    bench.send("S\r\nG\r\nSU\r\n");
    bench.send("x".repeat(10_000) + "\r\n");
    bench.send("SUPERVISOR_FUZZY\r\n".repeat(100));
    assert_eq!(bench.run(200), OFF);
    let lines: Vec<_> = bench.said.split_inclusive('\n').skip(1).collect();
    assert!(
        lines.len() > 5
            && lines
                .iter()
                .all(|&line| line == "CONTROLE FUZZY SELECIONADO!\r\n")
    );
}
