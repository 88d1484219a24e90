//! The six services behind `ros2 param`. r2r's own take any name and value, and describe no range.

mod messages;

use r2r::rcl_interfaces::msg as wire;
use r2r::rcl_interfaces::srv::{
    DescribeParameters, GetParameterTypes, GetParameters, ListParameters, SetParameters,
    SetParametersAtomically,
};
use tracing::{info, warn};

use super::{Node, Publisher, Result, Service, convert, qos};
use crate::control::parameters::{Parameter, ParameterError, Parameters, Value};
use crate::settings::sim;
use crate::spelling::suggest;

/// Two sets of parameters as one.
pub struct Both<'a>(pub &'a mut dyn Parameters, pub &'a mut dyn Parameters);

impl Parameters for Both<'_> {
    fn list(&self) -> Vec<Parameter> {
        [self.0.list(), self.1.list()].concat()
    }

    fn set(&mut self, name: &str, value: &Value) -> std::result::Result<(), ParameterError> {
        match self.0.set(name, value) {
            Err(ParameterError::Unknown { .. }) => self.1.set(name, value),
            outcome => outcome,
        }
    }
}

pub(super) struct ParameterServer {
    /// The parameters that only count at start-up.
    pub read_only: Vec<String>,
    node: String,
    events: Publisher<wire::ParameterEvent>,
    list: Service<ListParameters::Service>,
    describe: Service<DescribeParameters::Service>,
    get: Service<GetParameters::Service>,
    get_types: Service<GetParameterTypes::Service>,
    set: Service<SetParameters::Service>,
    set_atomically: Service<SetParametersAtomically::Service>,
}

impl ParameterServer {
    pub fn new(node: &mut Node) -> Result<Self> {
        Ok(Self {
            read_only: Vec::new(),
            node: node.full_name(),
            events: node.advertise("/parameter_events", qos::RELIABLE)?,
            list: node.offer("~/list_parameters")?,
            describe: node.offer("~/describe_parameters")?,
            get: node.offer("~/get_parameters")?,
            get_types: node.offer("~/get_parameter_types")?,
            set: node.offer("~/set_parameters")?,
            set_atomically: node.offer("~/set_parameters_atomically")?,
        })
    }

    /// Answers the requests that have arrived. True if any changed a value.
    pub fn serve(&mut self, parameters: &mut dyn Parameters, now: f64) -> bool {
        self.answer_questions(parameters);

        let mut changed = Vec::new();
        let mut set = |changes: &[wire::Parameter]| {
            let outcome = set_together(parameters, changes, &self.read_only);
            let reason = outcome.map(|done| changed.extend(done)).err();
            wire::SetParametersResult {
                successful: reason.is_none(),
                reason: reason.inspect(|why| warn!("{why}")).unwrap_or_default(),
            }
        };
        self.set.answer(|request| SetParameters::Response {
            results: request.parameters.chunks(1).map(&mut set).collect(),
        });
        self.set_atomically
            .answer(|request| SetParametersAtomically::Response {
                result: set(&request.parameters),
            });

        if !changed.is_empty() {
            self.announce(&changed, now);
        }
        !changed.is_empty()
    }

    fn answer_questions(&mut self, parameters: &dyn Parameters) {
        let values = |names: &[String]| {
            let all = parameters.list();
            let value = |name: &String| Some(messages::value(&find(&all, name)?.value));
            Vec::from_iter(names.iter().map(|name| value(name).unwrap_or_default()))
        };
        self.list.answer(|request| ListParameters::Response {
            result: messages::listing(&parameters.list(), &request.prefixes, request.depth),
        });
        self.get.answer(|request| GetParameters::Response {
            values: values(&request.names),
        });
        self.get_types
            .answer(|request| GetParameterTypes::Response {
                types: values(&request.names).iter().map(|v| v.type_).collect(),
            });
        self.describe.answer(|request| {
            let all = parameters.list();
            let describe = |name: &String| wire::ParameterDescriptor {
                name: name.clone(),
                read_only: self.read_only.contains(name),
                ..find(&all, name)
                    .map(messages::descriptor)
                    .unwrap_or_default()
            };
            DescribeParameters::Response {
                descriptors: request.names.iter().map(describe).collect(),
            }
        });
    }

    fn announce(&self, changed: &[Parameter], now: f64) {
        let mut event = wire::ParameterEvent {
            stamp: convert::stamp(now),
            node: self.node.clone(),
            ..Default::default()
        };
        for Parameter { name, value, .. } in changed {
            info!("{name} is now {value}");
            event.changed_parameters.push(wire::Parameter {
                name: name.clone(),
                value: messages::value(value),
            });
        }
        self.events.publish(&event);
    }
}

fn find<'a>(all: &'a [Parameter], name: &str) -> Option<&'a Parameter> {
    all.iter().find(|parameter| parameter.name == name)
}

/// Makes all the changes or none. Gives the parameters that differ from before, or the reason.
fn set_together(
    parameters: &mut dyn Parameters,
    changes: &[wire::Parameter],
    read_only: &[String],
) -> std::result::Result<Vec<Parameter>, String> {
    let before = parameters.list();
    let outcome = changes.iter().try_for_each(|change| {
        let value = messages::read_value(&change.value)
            .ok_or_else(|| format!("`{}` cannot be unset, nor take this type", change.name))?;
        let outcome = match parameters.set(&change.name, &value) {
            Err(ParameterError::Unknown { .. }) => pass_over(&change.name, &value),
            outcome => outcome,
        };
        outcome.map_err(|cause| explain(cause, &before))
    });
    let pairs = parameters.list().into_iter().zip(&before);
    let (changed, replaced): (Vec<_>, Vec<_>) = pairs.filter(|(new, old)| new != *old).unzip();
    // Setting a read-only parameter to its own value passes, so that a dump can be loaded.
    let outcome = outcome.and(match changed.iter().find(|p| read_only.contains(&p.name)) {
        Some(fixed) => Err(format!("`{}` can only be set at start-up", fixed.name)),
        None => Ok(()),
    });
    if outcome.is_err() {
        for old in replaced {
            let restored = parameters.set(&old.name, &old.value);
            restored.map_err(|cause| cause.to_string())?;
        }
    }
    outcome.map(|()| changed)
}

/// A robot file also describes what only other nodes read, and must load whole into any of them.
fn pass_over(name: &str, value: &Value) -> std::result::Result<(), ParameterError> {
    sim::Settings::default().set(name, value)?;
    info!("passed over {name}, which is part of a robot file that this node does not read");
    Ok(())
}

fn explain(refusal: ParameterError, known: &[Parameter]) -> String {
    let names = known.iter().map(|known| &known.name);
    match &refusal {
        ParameterError::Unknown { name } => format!("{refusal}{}", suggest(name, names)),
        _ => refusal.to_string(),
    }
}
