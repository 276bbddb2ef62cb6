//! Values that check their own range, and values that can be written in more than one form.

use std::marker::PhantomData;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, DeserializeOwned, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};
use toml::Value;

use super::{Checked, Under, decode};

/// A number from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(extend("minimum" = 0, "maximum" = 1)))]
#[serde(try_from = "f64")]
pub struct Probability(pub f64);

impl TryFrom<f64> for Probability {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        let rule = "must be from 0 to 1";
        if (0.0..=1.0).contains(&value) {
            Ok(Self(value))
        } else if (2.0..=100.0).contains(&value) {
            let share = format!("{value}e-2").parse().unwrap_or(value / 100.0);
            Err(format!("{rule}, found {value}; for {value}% write {share}"))
        } else {
            Err(format!("{rule}, found {value}"))
        }
    }
}

impl From<Probability> for f64 {
    fn from(value: Probability) -> f64 {
        value.0
    }
}

/// A number that is not negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(extend("minimum" = 0)))]
#[serde(try_from = "f64")]
pub struct Amount(pub f64);

impl TryFrom<f64> for Amount {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        if (0.0..=crate::limits::NUMBER).contains(&value) {
            Ok(Self(value))
        } else if value < 0.0 {
            Err(format!("must be 0 or more, found {value}"))
        } else {
            Err(format!("must be a number up to {:e}, found {value:e}", crate::limits::NUMBER))
        }
    }
}

impl From<Amount> for f64 {
    fn from(value: Amount) -> f64 {
        value.0
    }
}

/// One value, or a list of them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum OneOrMany<T> {
    /// Written without brackets.
    One(T),
    /// Written as a list.
    Many(Vec<T>),
}

impl<T> OneOrMany<T> {
    /// The values.
    pub fn as_slice(&self) -> &[T] {
        match self {
            Self::One(value) => std::slice::from_ref(value),
            Self::Many(values) => values,
        }
    }

    /// Checks each value, placing a problem at its position in the list.
    pub(crate) fn try_map<U>(&self, mut check: impl FnMut(&T) -> Checked<U>) -> Checked<Vec<U>> {
        match self {
            Self::One(value) => Ok(vec![check(value)?]),
            Self::Many(values) => values.iter().enumerate().map(|(index, value)| check(value).under(index)).collect(),
        }
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for OneOrMany<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(by_form(deserializer, Form::List)?.map_or_else(Self::One, Self::Many))
    }
}

/// A table of one type, or any other value of another.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum TableOr<T, O> {
    /// Written in braces.
    Table(T),
    /// Written any other way.
    Other(O),
}

impl<'de, T: DeserializeOwned, O: DeserializeOwned> Deserialize<'de> for TableOr<T, O> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(by_form(deserializer, Form::Table)?.map_or_else(Self::Other, Self::Table))
    }
}

/// A number, or text such as an expression.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum NumberOrText<N> {
    /// Written without quotes.
    Number(N),
    /// Written in quotes.
    Text(String),
}

impl<'de, N: DeserializeOwned> Deserialize<'de> for NumberOrText<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(by_form(deserializer, Form::Text)?.map_or_else(Self::Number, Self::Text))
    }
}

/// `{ female, male }`. A sex that is left out has 0.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct PerSex<T> {
    /// The value for females.
    pub female: Option<T>,
    /// The value for males.
    pub male: Option<T>,
}

/// One value for both sexes, or `{ female, male }`.
pub type BySex<T> = TableOr<PerSex<T>, T>;

impl<T> BySex<T> {
    /// Checks the value of each sex, females first.
    pub(crate) fn try_each<U>(&self, mut check: impl FnMut(Option<&T>) -> Checked<U>) -> Checked<[U; 2]> {
        Ok(match self {
            Self::Other(both) => [check(Some(both))?, check(Some(both))?],
            Self::Table(each) => {
                [check(each.female.as_ref()).under("female")?, check(each.male.as_ref()).under("male")?]
            }
        })
    }
}

impl BySex<Probability> {
    /// The rates of females and of males.
    pub fn rates(&self) -> [f64; 2] {
        match self {
            Self::Other(both) => [both.0; 2],
            Self::Table(each) => [each.female, each.male].map(|rate| rate.unwrap_or_default().0),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Text,
    List,
    Table,
}

/// Reads an `A` if the value has the given form and a `B` otherwise. Unlike `#[serde(untagged)]` it keeps the message
/// and the place of a mistake inside the value.
fn by_form<'de, D, A, B>(deserializer: D, form: Form) -> Result<Result<A, B>, D::Error>
where
    D: Deserializer<'de>,
    A: DeserializeOwned,
    B: DeserializeOwned,
{
    deserializer.deserialize_any(ByForm(form, PhantomData))
}

struct ByForm<A, B>(Form, PhantomData<(A, B)>);

impl<A: DeserializeOwned, B: DeserializeOwned> ByForm<A, B> {
    fn scalar<E: de::Error>(self, value: &Value) -> Result<Result<A, B>, E> {
        let read = if value.is_str() && self.0 == Form::Text { decode(value).map(Ok) } else { decode(value).map(Err) };
        read.map_err(|problem| E::custom(problem.message))
    }

    fn nested<'de, D: Deserializer<'de>>(self, form: Form, inner: D) -> Result<Result<A, B>, D::Error> {
        if self.0 == form { A::deserialize(inner).map(Ok) } else { B::deserialize(inner).map(Err) }
    }
}

impl<'de, A: DeserializeOwned, B: DeserializeOwned> Visitor<'de> for ByForm<A, B> {
    type Value = Result<A, B>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a number, text, a list or a table")
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Self::Value, E> {
        self.scalar(&value.into())
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Self::Value, E> {
        self.scalar(&value.into())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Self::Value, E> {
        self.scalar(&value.into())
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<Self::Value, E> {
        self.scalar(&value.into())
    }

    fn visit_seq<S: SeqAccess<'de>>(self, items: S) -> Result<Self::Value, S::Error> {
        self.nested(Form::List, SeqAccessDeserializer::new(items))
    }

    fn visit_map<M: MapAccess<'de>>(self, entries: M) -> Result<Self::Value, M::Error> {
        self.nested(Form::Table, MapAccessDeserializer::new(entries))
    }
}
