//! 在线调试. The portal plays the business system against the real test endpoints.

use anyhow::Context;
use app::{
    domain::{
        answers::Answers,
        environment::Environment,
        records::Client,
        workbench::{
            Addresses, Protocol,
            log::Endpoint,
            trial::{Exchange, Trial, spell},
        },
    },
    paths,
};
use chrono::TimeDelta;

use crate::{
    App,
    cases::{self, AGENCY_SIDE, Done, Who},
    idp::{self, Replied, Within},
    secret,
    store::challenges,
};

const LIFE: TimeDelta = TimeDelta::hours(1);

/// One person's trial with one test client.
pub struct Bench<'a> {
    pub app: &'a App,
    pub who: &'a Who,
    pub client: Client,
}

type Parameters = Vec<(&'static str, String)>;

fn borrowed(parameters: &Parameters) -> Vec<(&str, &str)> {
    parameters.iter().map(|(name, value)| (*name, value.as_str())).collect()
}

impl Bench<'_> {
    pub async fn present(&self) -> Done<Option<Trial>> {
        Ok(challenges::find(&mut self.app.store.read().await?, &self.key(), self.app.now()).await?)
    }

    pub async fn start(&self, protocol: Protocol) -> Done<()> {
        self.who.must_be(AGENCY_SIDE)?;
        self.keep(&Trial {
            protocol,
            state: secret::random_text(16),
            verifier: secret::random_text(48),
            code: String::new(),
            access_token: String::new(),
            id_token: String::new(),
            exchanges: Vec::new(),
        })
        .await
    }

    /// The next request in writing and, if the browser must make it, its address.
    pub fn next_request(&self, trial: &Trial) -> Option<(String, Option<String>)> {
        let (step, addresses) = (trial.next_step()?, self.addresses(trial));
        let parameters = self.parameters(trial, step);
        let by_browser = |address: &str| {
            let parameters = borrowed(&parameters);
            (spell(&format!("GET {address}?"), &parameters), Some(paths::with_query(address, &parameters)))
        };
        Some(match step {
            Endpoint::Authorize => by_browser(&addresses.authorize),
            Endpoint::Token => {
                let head =
                    format!("POST {}\nContent-Type: application/x-www-form-urlencoded\n", addresses.token);
                (spell(&head, &borrowed(&parameters)) + "\n  &client_secret=<领取的密钥>", None)
            }
            Endpoint::User => {
                (format!("GET {}\nAuthorization: Bearer {}", addresses.user, trial.access_token), None)
            }
            _ => by_browser(&addresses.logout),
        })
    }

    /// Makes the next call of the back end. `seen` is how many steps the page showed as taken.
    pub async fn advance(&self, seen: Option<i64>) -> Done<()> {
        let trial = self.present().await?.filter(|trial| seen == i64::try_from(trial.exchanges.len()).ok());
        let Some(mut trial) = trial else { return Ok(()) };
        // Of two clicks, only one may spend the code.
        if cases::ration(self.app, &format!("trial {} {}", trial.state, trial.exchanges.len()), 1)
            .await
            .is_err()
        {
            return Ok(());
        }
        let within = Within {
            app: self.app,
            environment: Environment::Test,
            protocol: trial.protocol,
            stands_in_for: Some(&self.client),
        };
        let Replied { status, body, reference } = match trial.next_step() {
            Some(Endpoint::Token) => {
                within.token(&borrowed(&self.parameters(&trial, Endpoint::Token))).await?
            }
            Some(Endpoint::User) => within.user(&trial.access_token).await?,
            _ => return Ok(()),
        };
        let reply = format!("HTTP {status}\n\n{}", serde_json::to_string_pretty(&body).context("not JSON")?);
        self.add(&mut trial, reply, status.is_success(), reference);
        for (name, kept) in [("access_token", &mut trial.access_token), ("id_token", &mut trial.id_token)] {
            body[name].as_str().into_iter().for_each(|token| *kept = token.into());
        }
        self.keep(&trial).await
    }

    /// The browser is back from the platform. Whatever lacks this trial's `state` is ignored.
    pub async fn come_back(&self, query: &Answers) -> Done<()> {
        let Some(mut trial) = self.present().await? else { return Ok(()) };
        let is_from_login = query.has("code") || query.has("error");
        let awaited = if is_from_login { Endpoint::Authorize } else { Endpoint::Logout };
        if query.get("state") != trial.state || trial.next_step() != Some(awaited) {
            return Ok(());
        }
        let head =
            format!("HTTP 302 Found\nLocation: {}?", crate::protocol::trial_address(self.app, &self.client));
        self.add(&mut trial, spell(&head, &query.iter().collect::<Vec<_>>()), !query.has("error"), None);
        trial.code = query.get("code").into();
        self.keep(&trial).await
    }

    fn add(&self, trial: &mut Trial, reply: String, succeeded: bool, reference: Option<String>) {
        let request = self.next_request(trial).map(|(request, _)| request).unwrap_or_default();
        trial.exchanges.push(Exchange { request, reply, succeeded, reference });
    }

    fn parameters(&self, trial: &Trial, step: Endpoint) -> Parameters {
        let (back, is_openid) =
            (crate::protocol::trial_address(self.app, &self.client), trial.protocol == Protocol::OpenId);
        let (id, state) = (("client_id", self.client.id.clone()), ("state", trial.state.clone()));
        let (mut all, of_openid): (Parameters, Parameters) = match step {
            Endpoint::Authorize => (
                vec![
                    ("response_type", "code".into()),
                    id,
                    ("redirect_uri", back),
                    ("scope", trial.protocol.scope_for(&self.client)),
                    state,
                ],
                vec![
                    ("code_challenge", crate::protocol::challenge_of(&trial.verifier)),
                    ("code_challenge_method", "S256".into()),
                ],
            ),
            Endpoint::Token => (
                vec![
                    ("grant_type", "authorization_code".into()),
                    ("code", trial.code.clone()),
                    ("redirect_uri", back),
                    id,
                ],
                vec![("code_verifier", trial.verifier.clone())],
            ),
            _ if is_openid => (
                vec![id, ("post_logout_redirect_uri", back), state],
                vec![("id_token_hint", trial.id_token.clone())],
            ),
            _ => (vec![id, ("redirect_uri", format!("{back}?state={}", trial.state))], Vec::new()),
        };
        all.extend(of_openid.into_iter().filter(|_| is_openid));
        all
    }

    fn addresses(&self, trial: &Trial) -> Addresses {
        idp::addresses(self.app, Environment::Test, trial.protocol)
    }

    fn key(&self) -> String {
        format!("trial {} {}", self.who.staff.id, self.client.id)
    }

    async fn keep(&self, trial: &Trial) -> Done<()> {
        let mut tx = self.app.store.write().await?;
        challenges::put(&mut tx, &self.key(), trial, self.app.now() + LIFE).await?;
        Ok(tx.commit().await?)
    }
}
