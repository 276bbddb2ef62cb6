//! JSON Schemas of both kinds of file, from which an editor completes keys and explains them.

use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use schemars::{JsonSchema, Schema};

/// That of a scenario of the population engine.
pub fn of_population() -> Schema {
    of::<crate::scenario::Spec>("A natal scenario")
}

/// That of a reactions file.
pub fn of_reactions() -> Schema {
    of::<crate::reactions::spec::Spec>("A natal reactions file")
}

/// TOML editors know draft 7 best, and some show no help through a reference.
fn of<T: JsonSchema>(title: &str) -> Schema {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    let mut schema =
        settings.with_transform(RecursiveTransform(drop_nulls)).into_generator().into_root_schema_for::<T>();
    schema.insert("title".to_owned(), title.into());
    schema
}

/// A key that may be left out is no null in TOML, which has none.
fn drop_nulls(schema: &mut Schema) {
    for key in ["type", "enum", "anyOf"] {
        if let Some(choices) = schema.get_mut(key).and_then(|choices| choices.as_array_mut()) {
            choices.retain(|choice| !(choice.is_null() || choice == "null" || choice["type"] == "null"));
        }
    }
    // The default of a whole table says nothing that its keys do not.
    if schema.get("default").is_some_and(|default| default.is_null() || default.is_object()) {
        schema.remove("default");
    }
}
