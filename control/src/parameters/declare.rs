//! The `parameters!` macro and what its expansion calls.

use super::{Allowed, Parameter, ParameterError, Parameters, Setting, Value};
use crate::prelude::*;

/// Declares a struct of parameters. See [the module](mod@crate::parameters) for an example.
///
/// A field is `name: Type = default;` or `name: Type = default, "unit", allowed;`, where `allowed`
/// is a range of floats or an array of choices. Its doc comment is its description. The type is a
/// [`Setting`], or another such struct, whose names then gain the prefix `name.`.
///
/// Where one field follows from another, `after_change: function;` follows the struct. The function
/// is given the struct and the name of each field that has been set.
#[macro_export]
macro_rules! parameters {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {$(
            $(#[doc = $doc:literal])+
            $field:ident: $type:ty = $default:expr $(, $unit:literal, $allowed:expr)?;
        )*}
        $(after_change: $after_change:path;)?
    ) => {
        $(#[$attribute])*
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        $visibility struct $name {$(
            $(#[doc = $doc])+
            pub $field: $type,
        )*}

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl $crate::parameters::Field for $name {
            fn visit(
                &self,
                name: &str,
                _: $crate::parameters::Spec,
                found: &mut dyn FnMut($crate::parameters::Parameter),
            ) {$(
                $crate::parameters::Spec::new(concat!($($doc),+))
                    $(.measured($unit, $allowed))?
                    .visit_member(&self.$field, name, stringify!($field), found);
            )*}

            fn assign(
                &mut self,
                name: &str,
                rest: Option<&str>,
                _: $crate::parameters::Spec,
                value: &$crate::parameters::Value,
            ) -> ::core::result::Result<(), $crate::parameters::ParameterError> {
                let field = rest.map($crate::parameters::split_name);
                let outcome = match field {
                    $(Some((stringify!($field), rest)) => {
                        let spec = $crate::parameters::Spec::new("") $(.measured($unit, $allowed))?;
                        $crate::parameters::Field::assign(&mut self.$field, name, rest, spec, value)
                    })*
                    _ => Err($crate::parameters::ParameterError::Unknown { name: name.into() }),
                };
                $(if let (Ok(()), Some((field, _))) = (&outcome, field) {
                    $after_change(self, field);
                })?
                outcome
            }
        }
    };
}

/// A field of a `parameters!` struct: one value, or a group of them.
#[doc(hidden)]
pub trait Field {
    fn visit(&self, name: &str, spec: Spec, found: &mut dyn FnMut(Parameter));

    /// `rest` is the part of `name` that lies below this field.
    fn assign(
        &mut self,
        name: &str,
        rest: Option<&str>,
        spec: Spec,
        value: &Value,
    ) -> Result<(), ParameterError>;
}

/// What a declaration says besides the name and the default.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct Spec {
    description: &'static str,
    unit: &'static str,
    allowed: Allowed,
}

impl Spec {
    pub fn new(description: &'static str) -> Self {
        Self {
            description: description.trim(),
            unit: "",
            allowed: Allowed::Any,
        }
    }

    pub fn measured(self, unit: &'static str, allowed: impl Into<Allowed>) -> Self {
        Self {
            unit,
            allowed: allowed.into(),
            ..self
        }
    }

    pub fn visit_member(
        self,
        member: &dyn Field,
        group: &str,
        name: &str,
        found: &mut dyn FnMut(Parameter),
    ) {
        let dot = if group.is_empty() { "" } else { "." };
        member.visit(&format!("{group}{dot}{name}"), self, found);
    }
}

/// The first part of a dotted name, and the rest.
#[doc(hidden)]
pub fn split_name(name: &str) -> (&str, Option<&str>) {
    name.split_once('.')
        .map_or((name, None), |(first, rest)| (first, Some(rest)))
}

impl<T: Setting> Field for T {
    fn visit(&self, name: &str, spec: Spec, found: &mut dyn FnMut(Parameter)) {
        let Spec {
            description,
            unit,
            allowed,
        } = spec;
        found(Parameter {
            name: name.into(),
            value: self.to_value(),
            description,
            unit,
            allowed,
        });
    }

    fn assign(
        &mut self,
        name: &str,
        rest: Option<&str>,
        spec: Spec,
        value: &Value,
    ) -> Result<(), ParameterError> {
        if rest.is_some() {
            return Err(ParameterError::Unknown { name: name.into() });
        }
        let invalid = |expected| ParameterError::Invalid {
            name: name.into(),
            value: value.clone(),
            expected,
        };
        let setting = T::from_value(value).map_err(invalid)?;
        if !spec.allowed.admits(&setting.to_value()) {
            return Err(invalid(
                format!("{} {}", spec.allowed, spec.unit).trim_end().into(),
            ));
        }
        *self = setting;
        Ok(())
    }
}

impl<T: Field> Parameters for T {
    fn list(&self) -> Vec<Parameter> {
        let mut all = Vec::new();
        self.visit("", Spec::new(""), &mut |parameter| all.push(parameter));
        all
    }

    fn set(&mut self, name: &str, value: &Value) -> Result<(), ParameterError> {
        self.assign(name, Some(name), Spec::new(""), value)
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    parameters! {
        struct Inner {
            /// A gain.
            gain: f64 = 1.0, "1/s", 0.0..=10.0;
            /// A colour.
            colour: String = "red".into(), "", &["red", "green"];
        }
    }
    parameters! {
        struct Outer {
            /// A count
            /// on two lines.
            count: u32 = 3, "", 1.0..=9.0;
            /// A group.
            inner: Inner = Inner::default();
        }
    }

    #[test]
    fn groups_list_under_dotted_names() {
        let listed = Outer::default().list();
        let names: Vec<_> = listed.iter().map(|p| p.name.as_str()).collect();
        assert_eq!(names, ["count", "inner.gain", "inner.colour"]);
        assert_eq!(listed[0].description, "A count on two lines.");
        assert_eq!(listed[1].unit, "1/s");
    }

    #[test]
    fn integers_and_quoted_numbers_serve_for_floats() {
        for value in [Value::Integer(2), Value::Text(" 2.0".into())] {
            let mut outer = Outer::default();
            outer.set("inner.gain", &value).unwrap();
            assert_eq!(outer.inner.gain, 2.0);
        }
    }

    #[test]
    fn a_refused_change_gives_the_reason_and_changes_nothing() {
        let cases = [
            (
                "inner.gain",
                Value::Float(11.0),
                "`inner.gain` cannot be 11.0: it must be from 0 to 10 1/s",
            ),
            (
                "inner.gain",
                Value::Float(f64::NAN),
                "it must be a finite number",
            ),
            (
                "inner.gain",
                Value::Bool(true),
                "it must be a finite number",
            ),
            ("count", Value::Float(2.5), "it must be a whole number"),
            (
                "inner.colour",
                Value::Text("blue".into()),
                "one of red, green",
            ),
            ("inner", Value::Integer(1), "there is no parameter `inner`"),
            (
                "count.x",
                Value::Integer(1),
                "there is no parameter `count.x`",
            ),
        ];
        for (name, value, reason) in cases {
            let mut outer = Outer::default();
            let message = outer.set(name, &value).unwrap_err().to_string();
            assert!(message.contains(reason), "{message}");
            assert_eq!(outer, Outer::default());
        }
    }
}
