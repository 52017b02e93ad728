//! The calls behind the demo's evidence. A made-up tester uses each system, through the real endpoints.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use app::{
    domain::{
        citizen::forms::{PASSWORD, USERNAME},
        environment::Environment,
        workbench::Protocol,
    },
    paths,
};
use axum::Router;

use super::{
    browser::{self, Arrived, Browser},
    citizens::TESTER,
    file::ClientEntry,
};
use crate::{
    App,
    http::posted,
    idp::{self, Within},
    secret, traffic,
};

/// The system whose finding says that it never calls logout.
const FORGETS_LOGOUT: &str = "a";

pub struct Traffic<'a> {
    app: &'a App,
    router: Router,
    /// The tester's, in both environments.
    password: String,
    /// By host and the environment's path.
    clients: BTreeMap<(&'static str, &'static str), ClientEntry>,
}

impl<'a> Traffic<'a> {
    pub fn new(app: &'a App, password: String) -> Self {
        Self { app, router: browser::router(app), password, clients: BTreeMap::new() }
    }

    pub fn connect(&mut self, host: &'static str, environment: Environment, client: ClientEntry) {
        self.clients.insert((host, environment.path()), client);
    }

    /// Does what Annex B checks. These calls cross no network, so they cannot show HTTPS.
    pub async fn verify(&self, host: &'static str, environment: Environment) -> Result<()> {
        let client = self.clients.get(&(host, environment.path())).context("no secret was collected")?;
        let mut browser = Browser::new(&self.router);
        // The second login finds the session of the first.
        for _ in 0..2 {
            self.log_in(&mut browser, environment, client).await?;
        }
        let named = [("client_id", &*client.client_id)];
        browser.open(&paths::with_query(&(self.app.issuer(environment) + idp::PROFILE_DOOR), &named)).await?;
        if host != FORGETS_LOGOUT {
            let logout = idp::addresses(self.app, environment, Protocol::Dialect).logout;
            browser.open(&paths::with_query(&logout, &named)).await?;
        }
        traffic::flush(self.app).await;
        Ok(())
    }

    async fn log_in(
        &self,
        browser: &mut Browser,
        environment: Environment,
        client: &ClientEntry,
    ) -> Result<()> {
        let callback = client.redirect_uris.first().context("the client has no callback")?;
        let (named, state) =
            ([("client_id", &*client.client_id), ("redirect_uri", callback)], secret::random_text(16));
        let query = [named[0], named[1], ("response_type", "code"), ("scope", "all"), ("state", &state)];
        let authorize = idp::addresses(self.app, environment, Protocol::Dialect).authorize;
        let mut arrived = browser.open(&paths::with_query(&authorize, &query)).await?;
        // First the login page, then the consent page, unless the session and the consent are there.
        let login = [(USERNAME.name, TESTER), (PASSWORD.name, &self.password)];
        for typed in [&login[..], &[("answer", "agree")]] {
            if let Arrived::Page(page) = &arrived {
                arrived = browser.submit(page, typed).await?;
            }
        }
        let Arrived::Elsewhere(address) = arrived else { bail!("the login did not reach its callback") };
        let answer = posted::decode(address.split_once('?').unwrap_or_default().1.as_bytes());
        let form = [
            named[0],
            named[1],
            ("client_secret", &client.client_secret),
            ("grant_type", "authorization_code"),
            ("code", answer.get("code")),
        ];
        let back_end =
            Within { app: self.app, environment, protocol: Protocol::Dialect, stands_in_for: None };
        let tokens = back_end.token(&form).await?.body;
        let user = back_end.user(tokens["access_token"].as_str().context("the code was refused")?).await?;
        ensure!(user.status.is_success(), "the token was refused");
        Ok(())
    }
}
