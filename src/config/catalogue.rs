//! Every parameter of every node. A file may be shared between nodes, so each must be able to
//! tell another's key from a misspelt one. The reference page is written from this list too.

use std::sync::LazyLock;

use crate::control::parameters::{Parameter, Parameters};
use crate::node_settings::{
    GAZEBO_BRIDGE, GazeboSettings, LidarReading, MapperMount, MapperNodeSettings,
    OdometryNodeSettings, SCENE, ScanOdometryWiring, SceneSettings, SimNodeSettings,
    StrategyNodeSettings,
};
use crate::settings::{serial, sim};
use crate::{control, scan_odometry, strategies};

/// Parameters that belong together.
#[derive(Debug)]
#[non_exhaustive]
pub struct Group {
    /// The heading on the reference page. Groups with the same one are shown as one.
    pub title: &'static str,
    /// The names of the nodes that take them.
    pub nodes: Vec<&'static str>,
    /// The parameters, with their defaults.
    pub parameters: Vec<Parameter>,
}

/// All groups, in the order of the reference page.
pub fn groups() -> &'static [Group] {
    static GROUPS: LazyLock<Vec<Group>> = LazyLock::new(|| {
        let every_strategy = strategies::names();
        let mut groups = vec![group::<control::Settings>(
            "Every strategy",
            &every_strategy,
        )];
        groups.push(group::<StrategyNodeSettings>(
            "Every strategy",
            &every_strategy,
        ));
        groups.push(group::<control::fusion::FusionSettings>(
            "Every strategy",
            &every_strategy,
        ));
        groups.extend(strategies::all().map(|strategy| Group {
            title: strategy.name(),
            nodes: vec![strategy.name()],
            parameters: strategy.parameters().list(),
        }));
        groups.push(group::<sim::Settings>(
            "Simulator",
            &[sim::NODE_NAME, SCENE],
        ));
        groups.push(group::<SimNodeSettings>(
            "Simulator nodes",
            &[sim::NODE_NAME, GAZEBO_BRIDGE],
        ));
        groups.push(group::<SceneSettings>("Scene", &[SCENE]));
        groups.push(group::<OdometryNodeSettings>("Odometry", &["odometry"]));
        let (title, nodes) = ("Scan odometry", &[scan_odometry::NODE_NAME]);
        groups.push(group::<scan_odometry::Settings>(title, nodes));
        groups.push(group::<ScanOdometryWiring>(title, nodes));
        groups.push(group::<LidarReading>(title, nodes));
        groups.push(group::<MapperNodeSettings>("Mapper", &["mapper"]));
        groups.push(group::<MapperMount>("Mapper", &["mapper"]));
        groups.push(group::<LidarReading>("Mapper", &["mapper"]));
        groups.push(group::<GazeboSettings>("Gazebo Classic", &[GAZEBO_BRIDGE]));
        groups.push(group::<serial::Settings>(
            "Serial bridge",
            &[serial::NODE_NAME],
        ));
        groups
    });
    &GROUPS
}

fn group<P: Parameters + Default>(title: &'static str, nodes: &[&'static str]) -> Group {
    Group {
        title,
        nodes: nodes.into(),
        parameters: P::default().list(),
    }
}

/// The parameter names of the node called `node`, or of all nodes.
pub(super) fn parameter_names(node: Option<&str>) -> impl Iterator<Item = &'static str> {
    groups()
        .iter()
        .filter(move |group| node.is_none_or(|node| group.nodes.contains(&node)))
        .flat_map(|group| &group.parameters)
        .map(|parameter| parameter.name.as_str())
}

pub(super) fn has_node(name: &str) -> bool {
    groups().iter().any(|group| group.nodes.contains(&name))
}

/// Whether ROS itself gives every node this parameter, so that `ros2 param dump` writes it.
pub(super) fn is_built_into_ros(name: &str) -> bool {
    matches!(name, "use_sim_time" | "start_type_description_service")
        || name.starts_with("qos_overrides.")
}
