//! The OpenAPI 3.1 document, made from the operations that serve the routes.

use app::domain::{
    Keyed,
    attachment::{Annex, Slot},
    environment::Environment,
    lifecycle::Action,
};
use schemars::{SchemaGenerator, generate::SchemaSettings};
use serde_json::{Map, Value, json};

use super::{
    ROOT,
    bodies::{self, keys},
    idempotent::LONGEST_KEY,
    operation::Operation,
};

const ERRORS: [(&str, &str); 8] = [
    ("400", "The body ended early."),
    ("401", "No token, or one that has ended."),
    ("403", "The token lacks the scope, or its owner the role."),
    ("404", "There is no such record, or you may not see it."),
    ("409", "The record has moved on. Nothing changed: read it again."),
    ("413", "The body is too large."),
    ("422", "The request has mistakes, which `problems` lists."),
    ("500", "A fault on our side."),
];

pub fn document(operations: &[Operation]) -> Value {
    let settings = SchemaSettings::draft2020_12()
        .with(|settings| settings.definitions_path = "/components/schemas".into());
    let mut schemas = settings.into_generator();
    let error = json!({"application/json": {"schema": schemas.subschema_for::<bodies::Error>()}});
    let mut paths = json!({});
    for operation in operations {
        let method = operation.spec.method.as_str().to_lowercase();
        paths[format!("{ROOT}{}", operation.spec.path)][method] = describe(operation, &mut schemas);
    }
    let responses: Map<_, _> = ERRORS
        .iter()
        .map(|(status, words)| (format!("Error{status}"), json!({"description": words, "content": error})))
        .collect();
    json!({
        "openapi": "3.1.0",
        "info": {
            "title": "yuejizuo",
            "version": "1",
            "description": "The access portal's lifecycle. Create a token in the portal under 个人设置. Messages are in Chinese.",
        },
        "paths": paths,
        "components": {
            "schemas": schemas.take_definitions(true),
            "responses": responses,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    })
}

fn describe(operation: &Operation, schemas: &mut SchemaGenerator) -> Value {
    let spec = &operation.spec;
    let names = spec.path.split('/').filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
    let mut parameters: Vec<Value> = names
        .map(|name| json!({"name": name, "in": "path", "required": true, "schema": segment(name, schemas)}))
        .collect();
    let file = json!({"*/*": {"schema": {"type": "string", "format": "binary"}}});
    let output =
        operation.output.map_or(file, |schema| json!({"application/json": {"schema": schema(schemas)}}));
    let mut responses = json!({"200": {"description": "Done.", "content": output}});
    for (status, _) in ERRORS {
        responses[status] = json!({"$ref": format!("#/components/responses/Error{status}")});
    }
    let roles: Vec<&str> = spec.roles.iter().map(|role| role.key()).collect();
    let mut described = json!({
        "operationId": spec.id,
        "summary": spec.summary,
        "description": format!("Scope: {}. Roles: {}.", spec.scope.key(), roles.join(", ")),
        "security": [{"token": [spec.scope.key()]}],
        "responses": responses,
    });
    let input = (operation.input)(schemas).to_value();
    if spec.takes_json() {
        described["requestBody"] =
            json!({"required": true, "content": {"application/json": {"schema": input}}});
        parameters.push(json!({
            "name": "Idempotency-Key",
            "in": "header",
            "description": "For 24 hours, a retry with the same key and request gets the first reply.",
            "schema": {"type": "string", "maxLength": LONGEST_KEY},
        }));
    } else {
        parameters.extend(query(&input));
    }
    if operation.takes_file {
        described["requestBody"] = json!({"required": true, "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}});
    }
    described["parameters"] = parameters.into();
    described
}

fn segment(name: &str, schemas: &mut SchemaGenerator) -> Value {
    match name {
        "action" => keys::<Action>(schemas).to_value(),
        "annex" => keys::<Annex>(schemas).to_value(),
        "environment" => keys::<Environment>(schemas).to_value(),
        "slot" => json!({"type": "string", "enum": Slot::OF_FORMS}),
        _ => json!({"type": "string", "format": "uuid"}),
    }
}

/// A parameter for each field. In a query, an optional one is absent and never null.
fn query(input: &Value) -> impl Iterator<Item = Value> {
    input["properties"].as_object().into_iter().flatten().map(|(name, schema)| {
        let mut schema = schema.clone();
        if let Some(kind) = schema["type"].get(0).cloned() {
            schema["type"] = kind;
        }
        if let Some(schema) = schema.as_object_mut() {
            schema.retain(|_, value| !value.is_null());
        }
        let is_required =
            input["required"].as_array().is_some_and(|required| required.contains(&json!(name)));
        json!({"name": name, "in": "query", "required": is_required, "schema": schema})
    })
}
