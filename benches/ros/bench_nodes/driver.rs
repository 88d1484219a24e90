//! A simulated Jackal, with its 720 beams, that a node drives to and fro through clutter
//! or a crowd.

use std::time::{Duration, Instant};

use reactive_nav::config::Config;
use reactive_nav::control::Twist;
use reactive_nav::control::geometry::{Point, pose, position};
use reactive_nav::ros::msg::geometry_msgs::msg as geometry;
use reactive_nav::ros::msg::nav_msgs::msg::Odometry;
use reactive_nav::ros::msg::rosgraph_msgs::msg::Clock;
use reactive_nav::ros::msg::sensor_msgs::msg::LaserScan;
use reactive_nav::ros::{Node, Publisher, Result, Subscription, convert, qos};
use reactive_nav::sim::{self, Simulator};
use reactive_nav::world::{LoadOptions, World};

use crate::{Child, Options, crowd};

const ROBOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/config/robots/jackal.yaml");
pub const CROWD_SCAN_RATE: f64 = 20.0;
const PATIENCE: Duration = Duration::from_millis(500);
const MOST_UNANSWERED: u32 = 100;
/// The next goal is sent this near to the last, so that every scan has a command, m.
const TURNING_DISTANCE: f64 = 0.5;

/// Scans out, commands back.
pub struct Link(Publisher<LaserScan>, Subscription<geometry::Twist>);

impl Link {
    pub fn new(node: &mut Node, namespace: &str) -> Result<Self> {
        Ok(Self(
            node.advertise(&format!("{namespace}/scan"), qos::SENSOR)?,
            node.subscribe(&format!("{namespace}/cmd_vel"), qos::RELIABLE)?,
        ))
    }

    /// The answer and how long it took, if one came.
    pub fn exchange(
        &mut self,
        node: &mut Node,
        scan: &LaserScan,
    ) -> Result<Option<(Twist, Duration)>> {
        let mut none = Options::default();
        node.spin(Duration::ZERO, &mut none);
        while self.1.take().is_some() {}
        let start = Instant::now();
        self.0.publish(scan);
        while start.elapsed() < PATIENCE {
            if !node.spin(PATIENCE, &mut none) {
                return Err("interrupted".into());
            }
            if let Some(command) = self.1.take() {
                return Ok(Some((convert::twist(&command), start.elapsed())));
            }
        }
        Ok(None)
    }
}

pub struct Driver {
    pub child: Child,
    simulator: Simulator,
    /// The goal, then the place to return to.
    ends: [Point; 2],
    link: Link,
    clock: Publisher<Clock>,
    odometry: Publisher<Odometry>,
    goals: Publisher<geometry::PoseStamped>,
}

impl Driver {
    pub fn new(node: &mut Node, strategy: &str, walkers: usize) -> Result<Self> {
        let mut robot = Config::robot(ROBOT)?;
        let world = if walkers > 0 {
            robot.assign(&format!("sim.scan.rate={CROWD_SCAN_RATE}"))?;
            crowd::floor()
        } else {
            World::load("clutter", &LoadOptions::default())?
        };
        let (start, goal) = world
            .start
            .zip(world.goal)
            .ok_or("the world has no journey")?;
        let (settings, _) = sim::Settings::read(&robot)?;
        let mut simulator = Simulator::new(&world, settings, start)?;
        simulator.set_actors(crowd::walkers(walkers), 0.0);

        let namespace = format!("/{strategy}");
        let flags = "-p use_sim_time:=true -p timeout.clock:=60 -p sensor.from_tf:=false";
        let arguments = Vec::from_iter(flags.split(' ').chain(["--params-file", ROBOT]));
        Ok(Self {
            child: Child::start(&format!("{strategy}_node"), &namespace, &arguments)?,
            simulator,
            ends: [goal, position(&start)],
            link: Link::new(node, &namespace)?,
            clock: node.advertise("/clock", qos::SENSOR)?,
            odometry: node.advertise(&format!("{namespace}/odom"), qos::SENSOR)?,
            goals: node.advertise(&format!("{namespace}/goal_pose"), qos::RELIABLE)?,
        })
    }

    /// Goes on until a scan is answered. Gives that scan, and how long the answer took.
    pub fn step(&mut self, node: &mut Node, rest: Duration) -> Result<(LaserScan, Duration)> {
        for _ in 0..MOST_UNANSWERED {
            let scan = self.advance();
            std::thread::sleep(rest);
            let answer = self.link.exchange(node, &scan)?;
            self.simulator
                .command(answer.map_or(Twist::ZERO, |(twist, _)| twist));
            let distance = (position(&self.simulator.pose()) - self.ends[0]).norm();
            if distance < TURNING_DISTANCE {
                self.ends.reverse();
            }
            if distance < TURNING_DISTANCE || answer.is_none() {
                self.goals.publish(&geometry::PoseStamped {
                    header: convert::header(0.0, "odom"),
                    pose: convert::pose_message(&pose(self.ends[0].x, self.ends[0].y, 0.0)),
                });
            }
            if let Some((_, took)) = answer {
                return Ok((scan, took));
            }
        }
        Err("the node does not answer".into())
    }

    fn advance(&mut self) -> LaserScan {
        let robot = &mut self.simulator;
        let period = robot.scan_period();
        robot.advance(period);
        let header = |frame| convert::header(robot.time(), frame);
        let (odom, laser) = (header("odom"), header("laser"));
        self.clock.publish(&Clock {
            clock: odom.stamp.clone(),
        });
        self.odometry.publish(&convert::odometry_message(
            odom,
            "base_link",
            &robot.pose(),
            robot.velocity(),
        ));
        convert::scan_message(laser, &robot.scan(), period)
    }
}
