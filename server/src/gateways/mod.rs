//! The outside services that send SMS and verify people. `docs/gateways.md` is their contract.

mod http;
pub mod simulator;

use anyhow::Result;
use app::domain::{Keyed, citizen::Method, environment::Environment};
use serde::{Deserialize, Serialize};

pub use self::http::Client;
use crate::App;

#[derive(Serialize)]
#[serde(tag = "action", rename_all = "snake_case")]
pub enum Question {
    Send {
        mobile: String,
        code: String,
        purpose: &'static str,
        minutes: i64,
    },
    Verify(Subject),
    /// For a check that the person makes on the gateway's own page.
    Start {
        #[serde(flatten)]
        subject: Subject,
        return_url: String,
    },
    Result {
        transaction: String,
    },
}

/// Who is to be verified.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Subject {
    pub name: String,
    pub document_kind: String,
    pub document_number: String,
    #[serde(flatten)]
    pub more: std::collections::BTreeMap<String, String>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(tag = "result", rename_all = "snake_case")]
pub enum Answer {
    Yes {
        /// After a `result` question: whom the gateway saw.
        document_number: Option<String>,
    },
    No,
    #[default]
    Pending,
    Started {
        transaction: String,
        url: String,
    },
}

/// The test environment never reaches a real service, and real production accounts never the simulator.
pub fn simulates(app: &App, environment: Environment, method: Method) -> bool {
    environment == Environment::Test || app.is_demo() && !is_set_up(app, method)
}

pub fn offers(app: &App, environment: Environment, method: Method) -> bool {
    simulates(app, environment, method) || is_set_up(app, method)
}

fn is_set_up(app: &App, method: Method) -> bool {
    match method {
        Method::Mail => app.mailer.is_some(),
        _ => app.gateways.as_ref().is_some_and(|client| client.serves(method)),
    }
}

/// `None` if there was no usable answer.
pub async fn ask(
    app: &App,
    environment: Environment,
    method: Method,
    question: Question,
) -> Result<Option<Answer>> {
    if simulates(app, environment, method) {
        return simulator::answer(app, environment, method, question).await.map(Some);
    }
    let Some(client) = &app.gateways else { return Ok(None) };
    let answer = client.ask(method, &question, app.now()).await;
    Ok(answer.inspect_err(|cause| tracing::warn!(gateway = method.key(), cause, "a gateway failed")).ok())
}
