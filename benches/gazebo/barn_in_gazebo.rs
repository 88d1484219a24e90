//! Scores a strategy node on BARN, with the skid-steering Jackal in Gazebo Classic, in real time.
//! Run it by scripts/bench-gazebo.

use std::path::Path;
use std::process::{Child, Command, ExitCode};
use std::time::{Duration, Instant};

use reactive_nav::barn::{self, Course, Referee, Verdict};
use reactive_nav::control::geometry::position;
use reactive_nav::control::parameters;
use reactive_nav::ros::msg::nav_msgs::msg::Odometry;
use reactive_nav::ros::msg::std_msgs::msg as std_msgs;
use reactive_nav::ros::{self, Node, convert, qos};
use reactive_nav::sim::Outcome;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// How often the official referee looks, in simulated seconds.
const CHECK_PERIOD: f64 = 0.1;
/// As long as a run may take, s.
const WAITED_OUT: f64 = 100.0;

parameters! {
    struct Settings {
        /// The folder of BARN's worlds.
        folder: String = String::new();
        /// The strategy to score.
        strategy: String = "tangent_bug".into();
        /// The worlds' numbers. Empty takes the public test set, which is every sixth.
        worlds: Vec<f64> = Vec::new();
        /// Runs in each world. The official figures have ten.
        runs: u32 = 1, "", 1.0..=1000.0;
        /// Have Gazebo wait for each command, for a machine that cannot keep up. BARN does not.
        lockstep: bool = false;
        /// A further parameter file for the strategy.
        params_file: String = String::new();
    }
}

/// A node that is asked to end when this is dropped.
struct Running(Child);

impl Running {
    fn start(
        executable: &str,
        namespace: &str,
        files: &[String],
        parameters: &[String],
    ) -> ros::Result<Self> {
        let mut command = Command::new(executable);
        command.args([
            "--ros-args",
            "--log-level",
            "warn",
            "-r",
            &format!("__ns:=/{namespace}"),
        ]);
        command.args(files.iter().flat_map(|file| ["--params-file", file]));
        command.args(parameters.iter().flat_map(|parameter| ["-p", parameter]));
        Ok(Self(command.spawn().map_err(|cause| {
            format!("cannot start {executable}: {cause}")
        })?))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // `Child::kill` would give it no chance to tidy up.
        let _ = Command::new("sh")
            .args(["-c", &format!("kill {} 2>/dev/null", self.0.id())])
            .status();
        let _ = self.0.wait();
    }
}

/// The verdict on one run, and its simulated seconds per real second.
fn drive(
    node: &mut Node,
    settings: &mut Settings,
    index: u32,
    run: u32,
) -> ros::Result<(Verdict, f64)> {
    let (namespace, strategy) = (format!("barn_{index}_{run}"), &settings.strategy);
    let mut truth =
        node.subscribe::<Odometry>(&format!("{namespace}/ground_truth"), qos::RELIABLE)?;
    let mut contact = node
        .subscribe::<std_msgs::Bool>(&format!("{namespace}/gazebo_bridge/contact"), qos::LATCHED)?;
    let mut statuses = node
        .subscribe::<std_msgs::String>(&format!("{namespace}/{strategy}/status"), qos::LATCHED)?;

    let robot = format!("{ROOT}/config/robots/jackal.yaml");
    let mut files = vec![
        format!("{ROOT}/config/{strategy}.yaml"),
        robot.clone(),
        settings.params_file.clone(),
    ];
    files.retain(|file| !file.is_empty());
    let (start, goal) = (barn::start(), barn::GOAL);
    let world = Course::world_file(settings.folder.as_ref(), index);
    let scene = [
        format!("world:={}", world.display()),
        format!("urdf:={ROOT}/urdf/jackal.urdf.xacro"),
        format!(
            "start:=[{}, {}, {}]",
            start.translation.x,
            start.translation.y,
            start.rotation.angle()
        ),
        format!("goal:=[{}, {}]", goal.x, goal.y),
        "send_goal:=true".into(),
        format!("lockstep:={}", settings.lockstep),
        // The official controller's.
        "command_timeout:=0.25".into(),
        // The bridge steps a scan's period at a time, and would otherwise apply a command from the
        // moment of the scan that it answers.
        "sim.command_delay:=0.02".into(),
    ];
    // The clock stands still whenever the machine is busy.
    let patient = ["use_sim_time:=true".into(), "timeout.clock:=10".into()];
    let mut nodes = [
        Running::start(&format!("{strategy}_node"), &namespace, &files, &patient)?,
        Running::start("gazebo_bridge_node", &namespace, &[robot], &scene)?,
    ];

    let (mut referee, mut has_touched) = (Referee::default(), false);
    let mut has_given_up = false;
    let (mut first_check, mut next_check) = (None, 0.0);
    while node.spin(Duration::MAX, settings) {
        has_touched |= contact.take().is_some_and(|flag| flag.data);
        let is_failure = |status: &str| {
            [Outcome::Stuck, Outcome::Unreachable]
                .iter()
                .any(|it| it.as_str() == status)
        };
        has_given_up |= statuses
            .take()
            .is_some_and(|status| is_failure(&status.data));
        if let Some(message) = truth.take() {
            let (time, pose) = (
                convert::seconds(&message.header.stamp),
                convert::pose(&message.pose.pose),
            );
            if time >= next_check {
                next_check = time + CHECK_PERIOD - 1e-6;
                let (began, real_start) = *first_check.get_or_insert((time, Instant::now()));
                // A robot that has given up would stand there until the time ran out.
                let judged = if has_given_up {
                    time + WAITED_OUT
                } else {
                    time
                };
                if let Some(verdict) = referee.observe(judged, position(&pose), has_touched) {
                    return Ok((verdict, (time - began) / real_start.elapsed().as_secs_f64()));
                }
            }
        }
        if nodes
            .iter_mut()
            .any(|node| !matches!(node.0.try_wait(), Ok(None)))
        {
            return Err(format!("a node ended in world {index}").into());
        }
    }
    Err("interrupted".into())
}

fn main() -> ExitCode {
    ros::run("barn_referee", |node| {
        let mut settings = Settings::default();
        node.configure(&mut settings)?;
        let folder = Path::new(&settings.folder).to_owned();
        let mut worlds: Vec<_> = settings.worlds.iter().map(|&index| index as u32).collect();
        if worlds.is_empty() {
            worlds = Course::list(&folder)?
                .into_iter()
                .filter(|&index| Course::is_for_testing(index))
                .collect();
        }

        println!("world,outcome,time_s,score,real_time_factor");
        let (mut successes, mut collisions, mut total) = (0, 0, 0.0);
        for &index in &worlds {
            let course = Course::load(&folder, index)?;
            for run in 0..settings.runs {
                let (Verdict { outcome, time, .. }, pace) = drive(node, &mut settings, index, run)?;
                let time = time.min(WAITED_OUT);
                let score = course.score(outcome, time);
                println!("{index},{outcome},{time:.2},{score:.4},{pace:.2}");
                successes += u32::from(outcome == Outcome::Reached);
                collisions += u32::from(outcome == Outcome::Collision);
                total += score;
            }
        }
        let runs = worlds.len() * settings.runs as usize;
        eprintln!(
            "{successes} of {runs} reached, {collisions} collisions, score {:.4}",
            total / runs.max(1) as f64
        );
        Ok(())
    })
}
