//! A JSON Schema of the experiment file, for editors.

use serde_json::{Map, Value, json};

use super::parse::FORMAT_VERSION;
use super::{Format, keys};
use crate::method::{Domain, Parameter, Registry};
use crate::metric::Metric;

fn one_or_many(item: Value) -> Value {
    json!({ "anyOf": [item, { "type": "array", "minItems": 1, "items": item }] })
}

fn single(domain: &Domain) -> Value {
    let list = |item: Value| json!({ "type": "array", "minItems": 1, "items": item });
    match domain {
        Domain::Number { range, open: true } => {
            json!({ "type": "number", "exclusiveMinimum": range.start(), "exclusiveMaximum": range.end() })
        }
        Domain::Number { range, .. } => {
            json!({ "type": "number", "minimum": range.start(), "maximum": range.end() })
        }
        Domain::Integer(range) => {
            json!({ "type": "integer", "minimum": range.start(), "maximum": range.end() })
        }
        Domain::Choice(words) => json!({ "enum": words }),
        Domain::Flag => json!({ "type": "boolean" }),
        Domain::Text => json!({ "type": ["string", "integer"] }),
        Domain::Options => json!({ "type": "object" }),
        Domain::Any => json!(true),
        Domain::Start => json!({ "type": ["string", "array"] }),
        Domain::Counts => {
            json!({ "anyOf": [{ "type": ["string", "integer"] }, list(json!({ "type": "integer", "minimum": 0 }))] })
        }
        Domain::Splits => {
            let split = single(&Domain::Number {
                range: 0.0..=1.0,
                open: true,
            });
            json!({ "anyOf": [split, { "type": "string" }, list(split.clone())] })
        }
        Domain::Grid => {
            let axis = swept(&Domain::Number {
                range: -1.0..=1.0,
                open: true,
            });
            table(
                &["dx", "dy"],
                json!({ "dx": axis, "dy": axis }),
                &[],
                single,
            )
        }
    }
}

fn swept(domain: &Domain) -> Value {
    match domain {
        Domain::Number { .. } | Domain::Integer(_) | Domain::Splits => {
            one_or_many(json!({ "anyOf": [single(domain), { "$ref": "#/definitions/range" }] }))
        }
        Domain::Options => single(domain),
        _ => one_or_many(single(domain)),
    }
}

fn table(
    required: &[&str],
    fixed: Value,
    parameters: &[Parameter],
    values: fn(&Domain) -> Value,
) -> Value {
    let mut properties: Map<String, Value> = fixed.as_object().cloned().unwrap_or_default();
    for parameter in parameters {
        let mut schema = values(&parameter.domain);
        schema["description"] = parameter.help.into();
        properties.insert(parameter.name.to_owned(), schema);
    }
    json!({ "type": "object", "required": required, "additionalProperties": false, "properties": properties })
}

pub(crate) fn schema(registry: &Registry) -> Value {
    let (text, number) = (json!({ "type": "string" }), json!({ "type": "number" }));
    let texts = one_or_many(text.clone());
    let kinds: Vec<&str> = registry.kinds().map(|method| method.name()).collect();
    let by_kind = registry.kinds().map(|method| {
        let mut fixed =
            json!({ "kind": true, "label": text, "comparison": text, "datasets": texts });
        if registry.is_outside(method.name()) {
            fixed["depends"] = texts.clone();
        }
        let keys = table(&[], fixed, &method.keys(), swept);
        json!({ "if": { "properties": { "kind": { "const": method.name() } } }, "then": keys })
    });
    let method = json!({ "type": "object", "required": ["kind"], "properties": { "kind": one_or_many(json!({ "enum": kinds })) }, "allOf": by_kind.collect::<Vec<_>>() });
    let output = json!({
        "dir": text,
        "metrics": one_or_many(json!({ "enum": Metric::ALL.map(Metric::name) })),
        "plates": { "enum": [true, false, "all"] },
        "geometry": { "type": "boolean" },
        "reference": text,
        "focus": text,
        "plate_shapes": texts,
        "formats": one_or_many(json!({ "enum": Format::ALL.map(Format::extension) })),
    });
    let tables = |name: &str| one_or_many(json!({ "$ref": format!("#/definitions/{name}") }));
    let top = json!({
        "format_version": { "type": "integer", "minimum": 1, "maximum": FORMAT_VERSION },
        "title": text,
        "seed": { "type": "integer", "minimum": 0 },
        "dataset": tables("dataset"),
        "method": tables("method"),
        "render": tables("render"),
        "perturb": tables("perturb"),
        "output": table(&[], output, &[&keys::descriptors()[..], &[keys::figure_width()]].concat(), single),
    });
    let mut schema = table(&["dataset"], top, &[], single);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "fractour experiment".into();
    schema["definitions"] = json!({
        "range": table(&["from", "to"], json!({ "from": number, "to": number, "step": number }), &[], single),
        "dataset": table(&["path"], json!({ "name": text, "path": texts }), &[keys::reading(), keys::classes()].concat(), single),
        "method": method,
        "render": table(&[], json!({ "methods": texts, "datasets": texts }), &keys::rendering(), swept),
        "perturb": table(&[], json!({ "datasets": texts }), &keys::perturbing(), swept),
    });
    schema
}
