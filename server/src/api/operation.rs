//! Ties a handler to its description: the schemas come from the types that it takes and gives.

use app::domain::{
    answers::{Problems, Question},
    integration::Scope,
    role::Role,
};
use axum::{body::Bytes, http::Method};
use futures_util::{FutureExt, future::BoxFuture};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

use crate::{
    cases::{Done, Who},
    http::{call::Call, reply::Reply},
};

pub struct Spec {
    pub method: Method,
    pub path: &'static str,
    pub id: &'static str,
    pub scope: Scope,
    pub roles: &'static [Role],
    pub summary: &'static str,
}

pub struct Caller {
    pub call: Call,
    pub who: Who,
    /// Read already, unless the operation takes a file.
    pub body: Bytes,
    /// The idempotency key with its owner, if one was sent.
    pub key: Option<String>,
}

pub enum Answer {
    Json(Value),
    File(Reply),
}

type Handler = Box<dyn Fn(Caller) -> BoxFuture<'static, Done<Answer>> + Send + Sync>;

pub struct Operation {
    pub spec: Spec,
    /// The JSON body's, or else the query's.
    pub input: fn(&mut SchemaGenerator) -> Schema,
    /// `None` for a file.
    pub output: Option<fn(&mut SchemaGenerator) -> Schema>,
    pub takes_file: bool,
    pub handler: Handler,
}

impl Spec {
    pub fn takes_json(&self) -> bool {
        matches!(self.method, Method::POST | Method::PATCH)
    }

    pub fn json<I, O, F>(self, handler: fn(Caller, I) -> F) -> Operation
    where
        I: DeserializeOwned + JsonSchema + Send + 'static,
        O: Serialize + JsonSchema,
        F: Future<Output = Done<O>> + Send + 'static,
    {
        let answer = |output: O| Ok(Answer::Json(serde_json::to_value(output).map_err(anyhow::Error::from)?));
        self.with(Some(SchemaGenerator::subschema_for::<O>), move |caller, input| {
            handler(caller, input).map(move |output| answer(output?))
        })
    }

    pub fn download<I, F>(self, handler: fn(Caller, I) -> F) -> Operation
    where
        I: DeserializeOwned + JsonSchema + Send + 'static,
        F: Future<Output = Done<Reply>> + Send + 'static,
    {
        self.with(None, move |caller, input| handler(caller, input).map(|reply| reply.map(Answer::File)))
    }

    fn with<I, F>(
        self,
        output: Option<fn(&mut SchemaGenerator) -> Schema>,
        handler: impl Fn(Caller, I) -> F + Send + Sync + 'static,
    ) -> Operation
    where
        I: DeserializeOwned + JsonSchema,
        F: Future<Output = Done<Answer>> + Send + 'static,
    {
        let takes_json = self.takes_json();
        let handler = Box::new(move |caller: Caller| match super::input::read(&caller, takes_json) {
            Ok(input) => handler(caller, input).boxed(),
            Err(cause) => {
                let place = if takes_json {
                    Question::new("body", "请求体", "")
                } else {
                    Question::new("query", "查询参数", "")
                };
                std::future::ready(Err(Problems::one(place, format!("与接口说明不符（{cause}）")).into()))
                    .boxed()
            }
        });
        Operation { spec: self, input: I::json_schema, output, takes_file: false, handler }
    }
}

impl Operation {
    pub fn uploading(self) -> Self {
        Self { takes_file: true, ..self }
    }
}
