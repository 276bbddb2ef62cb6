//! A serde deserializer for TOML values that forgives spelling and keeps track of keys.

use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Expected, Unexpected, Visitor};
use toml::Value;

use super::{Checked, Problem, Under, suggest};
use crate::limits;

/// The key that says which variant of an enum a table is.
const TAG: &str = "kind";

/// Reads a `T`. Whole numbers may be written `8.0` or `1e3`, and keywords in any case or with hyphens.
pub fn decode<T: DeserializeOwned>(value: &Value) -> Checked<T> {
    T::deserialize(Decoder(value))
}

pub(super) struct Decoder<'a>(pub &'a Value);

impl de::Error for Problem {
    fn custom<T: std::fmt::Display>(message: T) -> Self {
        Self::new(message.to_string())
    }

    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        let expected = match expected.to_string().as_str() {
            "f64" => "a number".to_owned(),
            "u64" | "usize" | "u32" => "a whole number".to_owned(),
            "a boolean" => "true or false".to_owned(),
            "a string" => "text in quotes".to_owned(),
            "a sequence" => "a list".to_owned(),
            other if other.starts_with("struct") || other == "a map" => "a table".to_owned(),
            other => other.to_owned(),
        };
        let found = match found {
            Unexpected::Seq if expected == "a table" => "a list; this table's header takes single brackets".to_owned(),
            Unexpected::Map if expected == "a list" => {
                "one table; a header that can repeat takes double brackets, as in [[name]]".to_owned()
            }
            Unexpected::Seq => "a list".to_owned(),
            Unexpected::Map => "a table".to_owned(),
            Unexpected::Str(text) if text.trim().parse::<f64>().is_ok() => {
                format!("the text {text:?}; write a number without quotes")
            }
            Unexpected::Str(text) => format!("the text {text:?}"),
            Unexpected::Signed(number) => format!("the number {number}"),
            Unexpected::Float(number) => format!("the number {number}"),
            Unexpected::Bool(value) => value.to_string(),
            other => other.to_string(),
        };
        Self::new(format!("expected {expected}, found {found}"))
    }

    fn unknown_field(field: &str, expected: &'static [&'static str]) -> Self {
        Self::misplaced("", suggest::unknown("key", field, expected.iter().copied()))
    }

    fn missing_field(field: &'static str) -> Self {
        Self::new(format!("the key `{field}` is missing, and it has no default"))
    }
}

impl Decoder<'_> {
    fn whole(&self) -> Checked<u64> {
        match *self.0 {
            Value::Integer(number) if number >= 0 => Ok(number as u64),
            Value::Float(number) if number.fract() == 0.0 && (0.0..9e15).contains(&number) => Ok(number as u64),
            // TOML's integers end at 2⁶³ − 1, so a larger seed comes as text.
            Value::String(ref digits) if let Ok(number @ 0x8000_0000_0000_0000..) = digits.parse::<u64>() => Ok(number),
            Value::Float(number) if number >= 9e15 => Err(Problem::new(format!("{number:e} is too large"))),
            ref other => Err(Problem::new(format!("expected a whole number, 0 or more, found {other}"))),
        }
    }
}

impl<'de> de::Deserializer<'de> for Decoder<'_> {
    type Error = Problem;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Checked<V::Value> {
        match self.0 {
            Value::String(text) => visitor.visit_str(text),
            Value::Integer(number) => visitor.visit_i64(*number),
            Value::Float(number) if number.abs() <= limits::NUMBER => visitor.visit_f64(*number + 0.0),
            Value::Float(number) if number.is_finite() => {
                Err(Problem::new(format!("{number:e} is past the limit of {:e}", limits::NUMBER)))
            }
            Value::Float(_) => Err(Problem::new(format!("expected a finite number, found {}", self.0))),
            Value::Boolean(value) => visitor.visit_bool(*value),
            Value::Datetime(date) => {
                Err(de::Error::invalid_type(Unexpected::Other(&format!("the date {date}")), &visitor))
            }
            Value::Array(items) => visitor.visit_seq(Items(items.iter().enumerate())),
            Value::Table(table) => visitor.visit_map(Entries { rest: table.iter(), current: None, skip: None }),
        }
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Checked<V::Value> {
        visitor.visit_u64(self.whole()?)
    }

    fn deserialize_i32<V: Visitor<'de>>(self, visitor: V) -> Checked<V::Value> {
        match self.0.as_float().or(self.0.as_integer().map(|whole| whole as f64)) {
            Some(number) if number == f64::from(number as i32) => visitor.visit_i32(number as i32),
            _ => Err(Problem::new(format!("expected a whole number within ±{}, found {}", i32::MAX, self.0))),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Checked<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Checked<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Checked<V::Value> {
        // serde would take a list's items for the fields, in order.
        if self.0.is_array() {
            Err(de::Error::invalid_type(Unexpected::Seq, &visitor))
        } else {
            self.deserialize_any(visitor)
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Checked<V::Value> {
        let keyword = |value: &Value| match value.as_str() {
            Some(word) => (variants.iter().copied().find(|variant| suggest::same_keyword(variant, word)))
                .ok_or_else(|| Problem::new(suggest::unknown("value", word, variants.iter().copied()))),
            None => Err(Problem::new(format!("expected {} in quotes, found {value}", suggest::one_of(variants)))),
        };
        let name = match self.0 {
            Value::Table(table) => {
                let why = format!("it is {}", suggest::one_of(variants));
                keyword(super::required(table.get(TAG), TAG, &why)?).under(TAG)?
            }
            word => keyword(word)?,
        };
        visitor.visit_enum(Variant { name, value: self.0 })
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i64 u8 u16 u32 f32 f64 char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map
        identifier ignored_any
    }
}

struct Items<'a>(std::iter::Enumerate<std::slice::Iter<'a, Value>>);

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Problem;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Checked<Option<T::Value>> {
        self.0.next().map(|(index, item)| seed.deserialize(Decoder(item)).under(index)).transpose()
    }
}

struct Entries<'a> {
    rest: toml::map::Iter<'a, String, Value>,
    current: Option<(&'a String, &'a Value)>,
    skip: Option<&'static str>,
}

impl<'de> de::MapAccess<'de> for Entries<'_> {
    type Error = Problem;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Checked<Option<K::Value>> {
        self.current = self.rest.find(|(key, _)| Some(key.as_str()) != self.skip);
        self.current.map(|(key, _)| seed.deserialize(StrDeserializer::new(key)).under(key)).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Checked<V::Value> {
        let (key, value) = self.current.expect("serde asks for a key before its value");
        seed.deserialize(Decoder(value)).under(key)
    }
}

struct Variant<'a> {
    name: &'static str,
    value: &'a Value,
}

impl<'de> de::EnumAccess<'de> for Variant<'_> {
    type Error = Problem;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Checked<(V::Value, Self)> {
        Ok((seed.deserialize(StrDeserializer::<Problem>::new(self.name))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_> {
    type Error = Problem;

    fn unit_variant(self) -> Checked<()> {
        if self.value.is_str() {
            Ok(())
        } else {
            Err(Problem::new(format!("expected a word, such as {:?}", self.name)))
        }
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Checked<T::Value> {
        let table = self.value.as_table();
        let table = table.ok_or_else(|| Problem::new(format!("expected a table with {TAG} = {:?}", self.name)))?;
        let entries = Entries { rest: table.iter(), current: None, skip: Some(TAG) };
        seed.deserialize(de::value::MapAccessDeserializer::new(entries))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Checked<V::Value> {
        Err(de::Error::invalid_type(Unexpected::TupleVariant, &visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &'static [&'static str], visitor: V) -> Checked<V::Value> {
        Err(de::Error::invalid_type(Unexpected::StructVariant, &visitor))
    }
}
