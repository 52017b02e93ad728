//! What the API and webhooks send. Doc comments on these types become the OpenAPI document's descriptions.

use app::domain::{
    Keyed,
    answers::{self, Problems},
    attachment::Slot,
    lifecycle::{Stage, Standing, State},
    paper::AttachedFile,
    system,
    time::Time,
};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

pub fn keys<T: Keyed>(_: &mut SchemaGenerator) -> Schema {
    let meanings: Vec<String> =
        T::ALL.iter().map(|each| format!("{}: {}", each.key(), each.label())).collect();
    json_schema!({"type": "string", "enum": T::ALL.iter().map(|each| each.key()).collect::<Vec<_>>(), "description": meanings.join("; ")})
}

pub fn key_list<T: Keyed>(schemas: &mut SchemaGenerator) -> Schema {
    json_schema!({"type": "array", "items": keys::<T>(schemas)})
}

#[derive(Deserialize, JsonSchema)]
pub struct Nothing {}

#[derive(Serialize, JsonSchema)]
pub struct Error {
    pub message: String,
    pub problems: Vec<Problem>,
}

#[derive(Serialize, JsonSchema)]
pub struct Problem {
    field: String,
    label: String,
    message: String,
}

#[derive(Serialize, JsonSchema)]
pub struct System {
    id: Uuid,
    name: String,
    agency: String,
    /// Of the application in hand: an open change, or else the first.
    number: String,
    #[schemars(schema_with = "keys::<Stage>")]
    stage: Stage,
    #[schemars(schema_with = "keys::<Standing>")]
    standing: Standing,
    /// The stage is that of a change, while the revision approved before it stays in force.
    is_change: bool,
    /// An action must name this.
    version: i64,
    changed_at: Time,
    archive_number: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub struct Attachment {
    #[schemars(schema_with = "keys::<Slot>")]
    slot: Slot,
    file: Uuid,
    name: String,
    size: i64,
    sha256: String,
    /// For a sealed scan: the pages of the form whose QR codes were read.
    form_pages: Vec<u16>,
    /// Such as that it is cut off, has a password, or shows no QR code.
    warnings: Vec<String>,
}

impl Problem {
    pub fn all(problems: Problems) -> Vec<Self> {
        problems
            .0
            .into_iter()
            .map(|answers::Problem { name, label, message }| Self { field: name, label, message })
            .collect()
    }
}

impl From<system::System> for System {
    fn from(system: system::System) -> Self {
        let system::System { id, name, agency, number, state, version, changed_at, archive_number, .. } =
            system;
        let State { stage, standing, is_change } = state;
        Self {
            id,
            name,
            agency: agency.name,
            number,
            stage,
            standing,
            is_change,
            version,
            changed_at,
            archive_number,
        }
    }
}

impl From<AttachedFile> for Attachment {
    fn from(AttachedFile { slot, file, form_pages, warnings, .. }: AttachedFile) -> Self {
        Self {
            slot,
            file: file.id,
            name: file.name,
            size: file.size,
            sha256: file.sha256,
            form_pages,
            warnings,
        }
    }
}
