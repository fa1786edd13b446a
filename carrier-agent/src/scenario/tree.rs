//! A file's syntax, before any of it has a meaning.

use std::fmt;
use std::path::Path;

use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::sheet::Sheet;
use super::toml::from_toml;
use super::{InputError, read_text};

/// Unlike `serde_json::Value`, it keeps repeated keys, so they can be reported, and packs rows of numbers, so a
/// matrix takes eight bytes an entry.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Tree {
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    /// A list of nothing but numbers and nulls, the nulls as NaN.
    Numbers(Vec<f64>),
    List(Vec<Tree>),
    Map(Vec<(String, Tree)>),
    /// A list of requests that knows their rows and columns.
    Sheet(Box<Sheet>),
    /// A cell of a sheet that has no value: the cause and the remedy, reported when it is read.
    Unreadable(Box<(String, String)>),
}

pub(super) fn read(path: &Path) -> Result<Tree, InputError> {
    let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    let parse = if is_toml { from_toml } else { from_json };
    parse(&read_text(path)?, &path.display().to_string())
}

pub(super) fn from_json(json: &str, origin: &str) -> Result<Tree, InputError> {
    serde_json::from_str(json).map_err(|error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default();
        let remedy = match json.trim_start().starts_with('{') {
            true => {
                "correct the JSON there: keys and text take double quotes, and there are no comments or trailing commas"
            }
            false => {
                "a scenario is a JSON object, or TOML in a .toml file; a sheet goes after --orders, and `haulswap \
                 import` converts public benchmark files"
            }
        };
        InputError::new(format!("{origin}, line {}, column {}", error.line(), error.column()), cause, remedy)
    })
}

impl Tree {
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Map(entries) = self else { return None };
        entries.iter().find(|(name, value)| name == key && *value != Self::Null).map(|(_, value)| value)
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Self> {
        let Self::Map(entries) = self else { return None };
        entries.iter_mut().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// The items of a list that holds more than numbers; otherwise none.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::List(items) => items,
            Self::Sheet(sheet) => &sheet.orders,
            _ => &[],
        }
    }

    /// The same for the value at `key`.
    pub fn list(&self, key: &str) -> &[Self] {
        self.get(key).map_or(&[], Self::items)
    }

    /// A list, as [`Self::Numbers`] if it can be.
    pub fn packed(items: Vec<Self>) -> Self {
        let number = |item: &Self| match item {
            Self::Number(number) => Some(*number),
            Self::Null => Some(f64::NAN),
            _ => None,
        };
        let numbers: Option<Vec<f64>> = items.iter().map(number).collect();
        numbers.filter(|numbers| !numbers.is_empty()).map_or(Self::List(items), Self::Numbers)
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Null => "null".into(),
            Self::Bool(value) => value.to_string(),
            Self::Number(value) => format!("the number {value}"),
            Self::Text(text) => format!("the text {:?}", text.chars().take(40).collect::<String>()),
            Self::Numbers(_) | Self::List(_) | Self::Sheet(_) => "a list".into(),
            Self::Unreadable(_) => "an unreadable cell".into(),
            Self::Map(_) => "an object".into(),
        }
    }

    /// One entry of [`Self::Numbers`].
    pub fn unpack(number: f64) -> Self {
        if number.is_nan() { Self::Null } else { Self::Number(number) }
    }
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null | Self::Unreadable(_) => serializer.serialize_none(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Number(value) if *value == (*value as i64) as f64 => serializer.serialize_i64(*value as i64),
            Self::Number(value) => serializer.serialize_f64(*value),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Numbers(numbers) => serializer.collect_seq(numbers.iter().copied().map(Self::unpack)),
            Self::List(_) | Self::Sheet(_) => serializer.collect_seq(self.items()),
            Self::Map(entries) => serializer
                .collect_map(entries.iter().filter(|(_, value)| *value != Self::Null).map(|(key, value)| (key, value))),
        }
    }
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Builder)
    }
}

struct Builder;

impl<'de> Visitor<'de> for Builder {
    type Value = Tree;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Tree, E> {
        Ok(Tree::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Tree, E> {
        Ok(Tree::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Tree, E> {
        Ok(Tree::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Tree, E> {
        Ok(Tree::Number(value as f64))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Tree, E> {
        Ok(Tree::Number(value))
    }

    fn visit_str<E>(self, text: &str) -> Result<Tree, E> {
        Ok(Tree::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Tree, A::Error> {
        let mut numbers = Vec::new();
        while let Some(item) = items.next_element()? {
            match item {
                Tree::Number(number) => numbers.push(number),
                Tree::Null => numbers.push(f64::NAN),
                other => {
                    let mut list: Vec<Tree> = numbers.into_iter().map(Tree::unpack).chain([other]).collect();
                    while let Some(item) = items.next_element()? {
                        list.push(item);
                    }
                    return Ok(Tree::List(list));
                }
            }
        }
        numbers.shrink_to_fit();
        Ok(if numbers.is_empty() { Tree::List(Vec::new()) } else { Tree::Numbers(numbers) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Tree, A::Error> {
        let mut entries = Vec::new();
        while let Some(entry) = map.next_entry()? {
            entries.push(entry);
        }
        Ok(Tree::Map(entries))
    }
}
