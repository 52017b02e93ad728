//! Stands in for every gateway in the test environment and the demo. It verifies nothing.

use anyhow::Result;
use app::{
    domain::{
        citizen::{
            Method,
            services::{Act, MISMATCH},
        },
        environment::Environment,
    },
    paths::idp as paths,
};
use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::{Answer, Question};
use crate::{App, secret, store::challenges};

const LIFE: TimeDelta = TimeDelta::minutes(15);

#[derive(Serialize, Deserialize)]
pub struct Transaction {
    pub method: Method,
    expected: String,
    return_url: String,
    answer: Answer,
}

fn key(environment: Environment, id: &str) -> String {
    format!("simulator {} {id}", environment.path())
}

pub(super) async fn answer(
    app: &App,
    environment: Environment,
    method: Method,
    question: Question,
) -> Result<Answer> {
    Ok(match question {
        Question::Verify(subject) if subject.name.contains(MISMATCH) => Answer::No,
        Question::Send { .. } | Question::Verify(_) => Answer::Yes { document_number: None },
        Question::Start { subject, return_url } => {
            let id = secret::random_text(32);
            let started = Transaction {
                method,
                expected: subject.document_number,
                return_url,
                answer: Answer::Pending,
            };
            save(app, environment, &id, &started).await?;
            Answer::Started {
                url: format!("{}{}/{id}", environment.path(), paths::SIMULATOR),
                transaction: id,
            }
        }
        Question::Result { transaction } => {
            find(app, environment, &transaction).await?.map_or(Answer::No, |found| found.answer)
        }
    })
}

pub async fn find(app: &App, environment: Environment, id: &str) -> Result<Option<Transaction>> {
    challenges::find(&mut app.store.read().await?, &key(environment, id), app.now()).await
}

/// Notes what the person chose to act out, and gives the address to send them back to.
pub async fn act(
    app: &App,
    environment: Environment,
    id: &str,
    mut found: Transaction,
    act: Act,
) -> Result<String> {
    found.answer = match act {
        Act::Pass => Answer::Yes { document_number: Some(found.expected.clone()) },
        Act::SomeoneElse => Answer::Yes { document_number: Some("0".repeat(18)) },
        Act::Fail => Answer::No,
        Act::Cancel => Answer::Pending,
    };
    save(app, environment, id, &found).await?;
    Ok(found.return_url)
}

async fn save(app: &App, environment: Environment, id: &str, transaction: &Transaction) -> Result<()> {
    let mut tx = app.store.write().await?;
    challenges::put(&mut tx, &key(environment, id), transaction, app.now() + LIFE).await?;
    tx.commit().await
}
