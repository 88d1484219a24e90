//! Parameters that list topics.

use crate::control::parameters::{Setting, Value};
use crate::control::supervisor::MAX_SENSORS;

/// The names of topics, given as a list or as one string with commas between them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TopicNames(Vec<String>);

impl TopicNames {
    /// Only this one.
    pub fn of(name: &str) -> Self {
        Self(vec![name.into()])
    }

    /// Each name.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }
}

impl Setting for TopicNames {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = match value {
            Value::Text(text) => text.as_str(),
            // An empty list has no type.
            Value::Floats(numbers) if numbers.is_empty() => "",
            _ => "?",
        };
        let words = text.split([',', ' ', '[', ']', '"', '\'']);
        let names = Vec::from_iter(words.filter(|word| !word.is_empty()).map(String::from));
        let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "_/~".contains(letter);
        let is_good = |(index, name): (usize, &String)| {
            name.chars().all(is_allowed) && !names[..index].contains(name)
        };
        if names.len() <= MAX_SENSORS && names.iter().enumerate().all(is_good) {
            Ok(Self(names))
        } else {
            Err(format!(
                "a list of up to {MAX_SENSORS} different topics, such as [front/scan, rear/scan]"
            ))
        }
    }

    fn to_value(&self) -> Value {
        Value::Text(self.0.join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_reads_the_same_however_it_is_written_and_a_bad_one_is_refused() {
        let read = |text: &str| TopicNames::from_value(&Value::Text(text.into()));
        for text in ["a, /b/c", "a,/b/c", "a /b/c", "['a', \"/b/c\"]"] {
            assert_eq!(
                read(text).unwrap().to_value(),
                Value::Text("a, /b/c".into())
            );
        }
        assert_eq!(read("[]"), TopicNames::from_value(&Value::Floats(vec![])));
        assert!(read("a, a").is_err() && read("a-b").is_err());
        assert!(TopicNames::from_value(&Value::Integer(1)).is_err());
    }
}
