//! A strategy that is one function.

use crate::parameters::Parameters;
use crate::prelude::*;
use crate::{Decision, EscapeSettings, Goal, Mark, Observation, Strategy};

/// A strategy with no memory and no drawings, whose one mode is its name.
pub struct FnStrategy<P> {
    name: &'static str,
    parameters: P,
    law: fn(&P, &Observation, Goal) -> Decision,
    escape: fn(&P) -> Option<&EscapeSettings>,
}

impl<P> FnStrategy<P> {
    /// It decides by `law`, which is given the `parameters` as they are at the time.
    pub fn new(
        name: &'static str,
        parameters: P,
        law: fn(&P, &Observation, Goal) -> Decision,
    ) -> Self {
        Self {
            name,
            parameters,
            law,
            escape: |_| None,
        }
    }

    /// The same, asking for the [escape](Strategy::escape) that is among its parameters.
    #[must_use]
    pub fn with_escape(self, escape: fn(&P) -> Option<&EscapeSettings>) -> Self {
        Self { escape, ..self }
    }
}

impl<P: Parameters + Send> Strategy for FnStrategy<P> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn restart(&mut self) {}

    fn step(&mut self, observation: &Observation, goal: Goal) -> Decision {
        (self.law)(&self.parameters, observation, goal)
    }

    fn mode(&self) -> &'static str {
        self.name
    }

    fn explain(&self) -> Vec<Mark> {
        Vec::new()
    }

    fn parameters(&self) -> &dyn Parameters {
        &self.parameters
    }

    fn parameters_mut(&mut self) -> &mut dyn Parameters {
        &mut self.parameters
    }

    fn escape(&self) -> Option<&EscapeSettings> {
        (self.escape)(&self.parameters)
    }
}
