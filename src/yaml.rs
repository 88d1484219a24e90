//! YAML as a tree, within limits that no alias or nesting can get round.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use crate::control::parameters::Value;
use crate::text::MIB;

/// The largest YAML file, in bytes.
pub(crate) const MAX_FILE_SIZE: u64 = MIB;
/// The parser's time grows with the square of the depth of brackets.
const MAX_BRACKETS: usize = 2000;
/// Values, and the bytes of their text, with every alias written out.
const MAX_EXPANDED_SIZE: usize = 2 * MAX_FILE_SIZE as usize;

/// Keys stay in order, and repeated ones are kept, as ROS's parser has it.
#[derive(Debug)]
pub(crate) enum Tree {
    Empty,
    Scalar(Value),
    List(Vec<Tree>),
    Map(Vec<(String, Tree)>),
}

impl Tree {
    /// The value of a parameter. Lists of pairs are flattened, as a footprint needs. One of words,
    /// or of other groups than pairs, becomes a string.
    pub fn value(&self) -> Option<Value> {
        match self {
            Self::Scalar(value) => Some(value.clone()),
            Self::List(items) => {
                let mut numbers = Vec::new();
                let words: Option<Vec<_>> = items.iter().map(Self::text).collect();
                Some(match self.gather(&mut numbers) {
                    Ok(()) => Self::unpaired(items).unwrap_or(Value::Floats(numbers)),
                    Err(stranger) => Value::Text(match words {
                        Some(words) => format!("[{}]", words.join(", ")),
                        None => format!("[… {stranger} …]"),
                    }),
                })
            }
            Self::Empty | Self::Map(_) => None,
        }
    }

    /// `items` with their brackets, if they are several lists of numbers and not all pairs.
    fn unpaired(items: &[Self]) -> Option<Value> {
        let group = |item: &Self| {
            let mut numbers = Vec::new();
            item.gather(&mut numbers).ok()?;
            matches!(item, Self::List(_)).then_some(numbers)
        };
        let groups: Vec<_> = items.iter().map(group).collect::<Option<_>>()?;
        let is_unpaired = groups.len() > 1 && groups.iter().any(|group| group.len() != 2);
        is_unpaired.then(|| Value::Text(format!("{groups:?}")))
    }

    fn text(&self) -> Option<&str> {
        match self {
            Self::Scalar(Value::Text(text)) => Some(text),
            _ => None,
        }
    }

    fn gather(&self, numbers: &mut Vec<f64>) -> Result<(), String> {
        match self {
            Self::List(items) => return items.iter().try_for_each(|item| item.gather(numbers)),
            Self::Scalar(Value::Float(number)) => numbers.push(*number),
            Self::Scalar(Value::Integer(number)) => numbers.push(*number as f64),
            Self::Scalar(Value::Text(text)) => {
                numbers.push(text.trim().parse().map_err(|_| text.clone())?);
            }
            Self::Scalar(other) => return Err(other.to_string()),
            Self::Empty | Self::Map(_) => return Err("no number".into()),
        }
        Ok(())
    }
}

/// The documents in `text`.
pub(crate) fn parse(text: &str) -> Result<Vec<Tree>, String> {
    if text.len() as u64 > 2 * MAX_FILE_SIZE || text.matches(['[', '{']).count() > MAX_BRACKETS {
        return Err(format!(
            "it is past the limit of 1 MiB or of {MAX_BRACKETS} opening brackets; split it"
        ));
    }
    // Text pasted from a web page is indented with no-break spaces, and a comment saved in an old
    // code page decodes to control characters, which YAML forbids.
    let text = text.replace(|letter| ('\u{80}'..='\u{A0}').contains(&letter), " ");
    let budget = Cell::new(MAX_EXPANDED_SIZE);
    serde_yaml::Deserializer::from_str(&text)
        .map(|document| Reader(&budget).deserialize(document))
        .collect::<Result<_, _>>()
        .map_err(|error| {
            let line = error
                .location()
                .and_then(|at| text.lines().nth(at.line() - 1));
            let hint = match line {
                Some(line) if line.contains('\t') => "; indent with spaces, not tabs",
                _ => "",
            };
            format!("not valid YAML: {error}{hint}")
        })
}

#[derive(Clone, Copy)]
struct Reader<'a>(&'a Cell<usize>);

impl Reader<'_> {
    fn spend<E: de::Error>(self, size: usize) -> Result<(), E> {
        let left = self.0.get().checked_sub(size);
        let refusal = || E::custom("its aliases expand past the limit of 2 MiB");
        self.0.set(left.ok_or_else(refusal)?);
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Tree;

    fn deserialize<D: de::Deserializer<'de>>(self, source: D) -> Result<Tree, D::Error> {
        self.spend(1)?;
        source.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Tree;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a plain value, list or map")
    }

    fn visit_unit<E>(self) -> Result<Tree, E> {
        Ok(Tree::Empty)
    }

    fn visit_none<E>(self) -> Result<Tree, E> {
        Ok(Tree::Empty)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Tree, E> {
        Ok(Tree::Scalar(Value::Bool(value)))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Tree, E> {
        Ok(Tree::Scalar(Value::Integer(value)))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Tree, E> {
        let value = i64::try_from(value).map_or(Value::Float(value as f64), Value::Integer);
        Ok(Tree::Scalar(value))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Tree, E> {
        Ok(Tree::Scalar(Value::Float(value)))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Tree, E> {
        self.spend(text.len())?;
        Ok(Tree::Scalar(Value::Text(text.into())))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> Result<Tree, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = source.next_element_seed(self)? {
            items.push(item);
        }
        Ok(Tree::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> Result<Tree, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = source.next_key::<String>()? {
            self.spend(key.len())?;
            match source.next_value_seed(self)? {
                Tree::Map(merged) if key == "<<" => drop(entries.splice(..0, merged)),
                value => entries.push((key.trim().into(), value)),
            }
        }
        Ok(Tree::Map(entries))
    }
}
