//! `demo.json`: the only place where the demo's passwords and secrets are kept.

use std::{collections::BTreeMap, fs, path::Path};

use anyhow::{Context, Result};
use app::{
    domain::{environment::Environment, role::Role},
    pages::samples::Sample,
    paths,
};
use serde::{Deserialize, Serialize};

use crate::App;

#[derive(Default, Serialize, Deserialize)]
pub struct DemoFile {
    portal: String,
    pub staff: Vec<StaffEntry>,
    environments: Environments,
    /// The production clients of the systems that the demo serves itself.
    #[serde(default)]
    pub samples: BTreeMap<Sample, ClientEntry>,
}

#[derive(Default, Serialize, Deserialize)]
struct Environments {
    production: EnvironmentEntry,
    test: EnvironmentEntry,
}

#[derive(Serialize, Deserialize)]
pub struct StaffEntry {
    pub role: Role,
    pub login: String,
    pub password: String,
}

#[derive(Default, Serialize, Deserialize)]
pub struct EnvironmentEntry {
    issuer: String,
    pub accounts: Vec<AccountEntry>,
    pub clients: Vec<ClientEntry>,
}

#[derive(Serialize, Deserialize)]
pub struct AccountEntry {
    pub login: String,
    pub password: String,
    pub kind: String,
    pub level: u8,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct ClientEntry {
    pub client_id: String,
    pub client_secret: String,
    pub redirect_uris: Vec<String>,
    pub post_logout_redirect_uris: Vec<String>,
}

impl DemoFile {
    pub fn read(path: &Path) -> Result<Self> {
        Ok(serde_json::from_slice(&fs::read(path)?)?)
    }

    pub fn environment(&mut self, environment: Environment) -> &mut EnvironmentEntry {
        match environment {
            Environment::Production => &mut self.environments.production,
            Environment::Test => &mut self.environments.test,
        }
    }

    pub fn set_address(&mut self, app: &App) {
        self.portal = app.url(paths::PORTAL);
        self.environments.production.issuer = app.issuer(Environment::Production);
        self.environments.test.issuer = app.issuer(Environment::Test);
    }

    /// All at once, and readable by its owner alone.
    pub fn write(&self, path: &Path) -> Result<()> {
        let file = tempfile::NamedTempFile::new_in(path.parent().context("the path has no folder")?)?;
        serde_json::to_writer_pretty(&file, self)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    }
}
