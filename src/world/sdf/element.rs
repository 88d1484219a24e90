//! An XML element that knows its file, so that every complaint has a place.

use std::path::Path;

use roxmltree::{Document, Node};

use super::tidy::tidy;
use crate::world::WorldError;

/// No length, coordinate or angle may be larger than this.
pub const MAX_NUMBER: f64 = 1e5;

#[derive(Clone, Copy)]
pub struct Element<'a> {
    node: Node<'a, 'a>,
    pub path: &'a Path,
}

/// Parses `text` and hands its root element to `read`.
pub fn with_root<T>(
    text: &str,
    path: &Path,
    read: impl FnOnce(Element) -> Result<T, WorldError>,
) -> Result<T, WorldError> {
    let strict = tidy(text).map_err(|limit| WorldError::TooLarge {
        path: path.into(),
        limit,
    })?;
    let document = Document::parse(&strict).map_err(|error| WorldError::Invalid {
        path: path.into(),
        line: error.pos().row,
        problem: format!("not well-formed XML, as an SDF file must be: {error}"),
    })?;
    if let Some(node) = document.descendants().find(needs_xacro) {
        return Err(Element { node, path }.invalid("this is a xacro file; run `xacro` on it first"));
    }
    read(Element {
        node: document.root_element(),
        path,
    })
}

/// Nav2's worlds use xacro only to switch a plugin, which changes no obstacle.
fn needs_xacro(node: &Node) -> bool {
    let is_plugin = |child: Node| !child.is_element() || child.has_tag_name("plugin");
    match node.tag_name().name().strip_prefix("xacro_") {
        None | Some("arg") => false,
        Some("if" | "unless") => !node.children().all(is_plugin),
        Some(_) => true,
    }
}

impl<'a> Element<'a> {
    pub fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    /// An empty attribute counts as absent, as it does in SDF.
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.node
            .attribute(name)
            .map(str::trim)
            .filter(|value| !value.is_empty())
    }

    pub fn name(self) -> &'a str {
        self.attribute("name").unwrap_or_default()
    }

    pub fn text(self) -> &'a str {
        self.node.text().unwrap_or_default().trim()
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node
            .children()
            .filter(Node::is_element)
            .map(move |node| Self { node, ..self })
    }

    pub fn all(self, tag: &'static str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.tag() == tag)
    }

    pub fn child(self, tag: &'static str) -> Option<Self> {
        self.all(tag).next()
    }

    pub fn required(self, tag: &'static str) -> Result<Self, WorldError> {
        self.child(tag)
            .ok_or_else(|| self.invalid(format!("<{}> needs a <{tag}>", self.tag())))
    }

    pub fn numbers<const N: usize>(self) -> Result<[f64; N], WorldError> {
        self.numbers_within([MAX_NUMBER; N])
    }

    /// Numbers that may each be as large as their limit, whatever the sign.
    pub fn numbers_within<const N: usize>(self, limits: [f64; N]) -> Result<[f64; N], WorldError> {
        let mut words = self.text().split_whitespace();
        let numbers = [(); N].map(|()| {
            words
                .next()
                .and_then(|word| word.parse().ok())
                .unwrap_or(f64::NAN)
        });
        if words.next().is_some() || numbers.iter().any(|number| number.is_nan()) {
            return Err(self.must_be(&match N {
                1 => "a number like 1.5".into(),
                _ => format!("{N} numbers like 1.5, with spaces between"),
            }));
        }
        if let Some((_, limit)) = numbers
            .iter()
            .zip(limits)
            .find(|(number, limit)| number.abs() > *limit)
        {
            return Err(self.must_be(&format!("within ±{limit}")));
        }
        Ok(numbers)
    }

    /// The truth in the child `tag`, or `default` if there is none.
    pub fn flag(self, tag: &'static str, default: bool) -> Result<bool, WorldError> {
        let Some(child) = self.child(tag) else {
            return Ok(default);
        };
        match child.text().to_ascii_lowercase().as_str() {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(child.must_be("true or false")),
        }
    }

    /// Whether its file's version is past 1.7, which is the last that Gazebo Classic reads.
    pub fn is_modern(self) -> bool {
        let version = self.node.document().root_element().attribute("version");
        let minor = version.and_then(|version| version.trim().strip_prefix("1.")?.parse().ok());
        minor.is_some_and(|minor: u32| minor > 7)
    }

    /// Numbers that cannot be negative.
    pub fn sizes<const N: usize>(self) -> Result<[f64; N], WorldError> {
        let sizes = self.numbers()?;
        if sizes.iter().any(|size| *size < 0.0) {
            return Err(self.must_be("positive"));
        }
        Ok(sizes)
    }

    fn must_be(self, wanted: &str) -> WorldError {
        self.invalid(format!(
            "<{}> must be {wanted}, not `{:.80}`",
            self.tag(),
            self.text()
        ))
    }

    pub fn invalid(self, problem: impl Into<String>) -> WorldError {
        WorldError::Invalid {
            path: self.path.into(),
            line: self.line(),
            problem: problem.into(),
        }
    }

    /// Counts from the top of the file, so it is for errors only.
    pub fn line(self) -> u32 {
        self.node
            .document()
            .text_pos_at(self.node.range().start)
            .row
    }
}
