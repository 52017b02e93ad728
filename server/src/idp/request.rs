//! An authorization request. It travels from page to page in the address, so the server keeps nothing for an
//! open page: any number of tabs work, for any length of time.

use anyhow::Context;
use app::domain::{
    Keyed,
    callback::{self, Callback},
    citizen::records::Session,
    environment::Environment,
    form_a::LeastLevel,
    lifecycle::Standing,
    privacy::{Item, Scope},
    records::Client,
};
use axum::http::StatusCode;
use uuid::Uuid;

use super::{Answer, OPENID, PREFIXES, Protocol, error::Error, parameters::Parameters, release};
use crate::{
    App,
    http::reply::Reply,
    protocol::is_trial,
    signing,
    store::{clients, sessions},
};

pub const ACR: &str = "urn:yuejizuo:level:";
/// Ours: marks that the person has logged in for this very request.
const LOGGED_IN: &str = "yjz_logged_in";

#[derive(Clone, Copy, PartialEq)]
pub enum Prompt {
    None,
    Login,
    Consent,
    SelectAccount,
}

const PROMPTS: [(&str, Prompt); 4] = [
    ("none", Prompt::None),
    ("login", Prompt::Login),
    ("consent", Prompt::Consent),
    ("select_account", Prompt::SelectAccount),
];

/// One whose client and callback can be trusted.
#[derive(Clone)]
pub struct Request {
    pub client: Client,
    pub callback: String,
    /// The registered one, if the dialect asks and it has an option.
    pub loose_callback: Option<Callback>,
    pub asked: Asked,
    protocol: Protocol,
    issuer: String,
    parameters: Parameters,
}

#[derive(Clone, Default)]
pub struct Asked {
    /// `None` is the dialect's `all`.
    pub scopes: Option<Vec<Scope>>,
    pub nonce: Option<String>,
    pub code_challenge: Option<String>,
    pub prompts: Vec<Prompt>,
    pub max_age: Option<u64>,
    pub least_level: u8,
    pub login_hint: Option<String>,
    /// The subject of `id_token_hint`.
    pub expected: Option<Uuid>,
}

fn path(protocol: Protocol, environment: Environment) -> String {
    let prefix = if protocol == Protocol::OpenId { OPENID } else { PREFIXES[0] };
    format!("{}{prefix}/authorize?", environment.path())
}

/// Where the code goes, and the callback whose options apply.
fn registered(client: &Client, protocol: Protocol, sent: String) -> Option<(String, Option<Callback>)> {
    let all = &client.registration.site.callbacks;
    match protocol {
        Protocol::Dialect => callback::find(all, &sent)
            .map(|(found, address)| (address, found.options().map(|_| found.clone()))),
        // OIDC Core §3.1.2.1, and RFC 6749 §3.1.2 on fragments.
        Protocol::OpenId => {
            all.iter().any(|each| each.url == sent && !each.hash_route).then_some((sent, None))
        }
    }
}

impl Request {
    /// Until client and callback are known an error is a page; after that, a redirect to the system.
    pub async fn read(
        app: &App,
        environment: Environment,
        protocol: Protocol,
        parameters: Parameters,
    ) -> Result<Result<Self, Reply>, Error> {
        let id = parameters.required("client_id")?;
        let client = clients::find(&mut app.store.read_briefly().await?, environment, &id)
            .await?
            .ok_or(Error::UnknownClient)?;
        if client.standing != Standing::Active {
            return Err(Error::InactiveClient);
        }
        let (callback, loose_callback) = match parameters.required("redirect_uri")? {
            sent if is_trial(app, &client, &sent) => (sent, None),
            sent => registered(&client, protocol, sent).ok_or(Error::UnregisteredCallback)?,
        };
        // OIDC Core §3.1.2.6: in a mode that we lack, even an error could not be delivered.
        if protocol == Protocol::OpenId
            && parameters.optional("response_mode")?.is_some_and(|mode| mode != "query")
        {
            return Err(Error::Invalid("response_mode"));
        }
        let issuer = app.issuer(environment);
        let request =
            Self { client, callback, loose_callback, asked: Asked::default(), protocol, issuer, parameters };
        Ok(match request.read_asked(app).await {
            Ok(asked) => Ok(Self { asked, ..request }),
            Err(error) => Err(request.refuse(&error)?),
        })
    }

    /// The request that a page's `next` leads back to, if it is one and still good.
    pub async fn behind(app: &App, environment: Environment, next: &str) -> Option<Self> {
        let (protocol, query) = [Protocol::Dialect, Protocol::OpenId]
            .into_iter()
            .find_map(|protocol| Some((protocol, next.strip_prefix(&path(protocol, environment))?)))?;
        Self::read(app, environment, protocol, Parameters::of(query.as_bytes(), protocol).ok()?)
            .await
            .ok()?
            .ok()
    }

    async fn read_asked(&self, app: &App) -> Result<Asked, Error> {
        let (sent, is_openid) = (&self.parameters, self.protocol == Protocol::OpenId);
        sent.bytes("state")?;
        if is_openid {
            refuse_unsupported(sent)?;
        }
        if sent.required("response_type")? != "code" {
            return Err(Error::UnsupportedResponseType);
        }
        let registered = self.client.registration.least_level.map_or(1, LeastLevel::number);
        Ok(Asked {
            scopes: is_openid.then(|| scopes(sent)).transpose()?,
            nonce: sent
                .bytes("nonce")?
                .map(|nonce| String::from_utf8(nonce.into()).map_err(|_| Error::Invalid("nonce")))
                .transpose()?,
            code_challenge: code_challenge(sent)?,
            prompts: prompts(sent)?,
            max_age: sent
                .optional("max_age")?
                .map(|age| age.parse().map_err(|_| Error::Invalid("max_age")))
                .transpose()?,
            least_level: least_level(sent)?.max(registered),
            login_hint: sent.optional("login_hint")?,
            expected: match sent.optional("id_token_hint")? {
                Some(token) => Some(Hint::read(app, self.client.environment, &token).await?.subject),
                None => None,
            },
        })
    }

    /// What the system would get, beside what every system gets.
    pub fn items(&self) -> Vec<Item> {
        let mut items = self.client.registration.data_items.clone();
        items.retain(|&item| release::in_scope(item, self.asked.scopes.as_deref()));
        items
    }

    /// These items, and what the protocol gives with them.
    pub fn with_implied(&self, mut items: Vec<Item>) -> Vec<Item> {
        let number = items.iter().position(|&item| item == Item::DocumentNumber);
        if let Some(place) =
            number.filter(|_| self.protocol == Protocol::Dialect && !items.contains(&Item::DocumentKind))
        {
            items.insert(place, Item::DocumentKind);
        }
        items
    }

    pub fn has_logged_in(&self) -> bool {
        self.parameters.has(LOGGED_IN)
    }

    pub fn address(&self) -> String {
        path(self.protocol, self.client.environment) + &self.parameters.encode()
    }

    /// The address, without the demands that a step has just met. Whoever strips one by hand gains nothing,
    /// since `auth_time` and `acr` still tell the system the truth.
    pub fn after(&self, met: Prompt) -> String {
        let mut next = self.clone();
        let is_left =
            |prompt: &Prompt| *prompt != met && (met, *prompt) != (Prompt::Login, Prompt::SelectAccount);
        let left =
            PROMPTS.iter().filter(|(_, prompt)| self.asked.prompts.contains(prompt) && is_left(prompt));
        let left: Vec<&str> = left.map(|(name, _)| *name).collect();
        next.parameters.remove("prompt");
        if !left.is_empty() {
            next.parameters.add("prompt", left.join(" "));
        }
        if met == Prompt::Login {
            next.parameters.remove("max_age");
            if self.asked.expected.is_some() {
                next.parameters.add(LOGGED_IN, "1");
            }
        }
        next.address()
    }

    /// The callback with these parameters and the system's own `state`.
    pub fn answer(&self, parameters: &[(&str, &str)]) -> anyhow::Result<String> {
        let mut all: Vec<(&str, &[u8])> =
            parameters.iter().map(|(name, value)| (*name, value.as_bytes())).collect();
        all.extend(self.parameters.bytes("state").ok().flatten().map(|state| ("state", state)));
        // RFC 9207 §2, for errors too.
        all.extend((self.protocol == Protocol::OpenId).then_some(("iss", self.issuer.as_bytes())));
        callback::with_parameters(&self.callback, &all).context("a registered callback is not an address")
    }

    pub fn with_code(&self, code: &str) -> anyhow::Result<String> {
        match self.protocol {
            // §7.1.1 names it `grant_code`; deployed systems read `code`.
            Protocol::Dialect => self.answer(&[("code", code), ("grant_code", code)]),
            Protocol::OpenId => self.answer(&[("code", code)]),
        }
    }

    pub fn cancelled(&self) -> anyhow::Result<String> {
        self.answer(&[("error", "access_denied")])
    }

    pub fn refuse(&self, error: &Error) -> Answer {
        let entry = error.entry();
        let address = self.answer(&[("error", entry.error), ("error_description", &entry.description)])?;
        Ok(Reply::to(address).status(StatusCode::FOUND).because_of(*error))
    }
}

/// What one of our own ID tokens says. Its age does not matter (RP-Initiated Logout §2).
pub struct Hint {
    pub subject: Uuid,
    pub session: Uuid,
    pub client: String,
}

impl Hint {
    pub async fn read(app: &App, environment: Environment, token: &str) -> Result<Self, Error> {
        let claims = signing::read(app, environment, "JWT", token).await?.unwrap_or_default();
        let id = |name: &str| claims[name].as_str()?.parse().ok();
        let hint = || {
            Some(Self { subject: id("sub")?, session: id("sid")?, client: claims["aud"].as_str()?.into() })
        };
        hint().filter(|_| claims["iss"] == app.issuer(environment)).ok_or(Error::Invalid("id_token_hint"))
    }

    pub async fn live_session(&self, app: &App) -> anyhow::Result<Option<Session>> {
        let all = sessions::of_account(&mut app.store.read().await?, self.subject, app.now()).await?;
        Ok(all.into_iter().find(|session| session.id == self.session))
    }
}

/// OIDC Core §3.1.2.6 and §6.
fn refuse_unsupported(sent: &Parameters) -> Result<(), Error> {
    let unsupported = [
        ("request", Error::RequestObject),
        ("request_uri", Error::RequestUri),
        ("registration", Error::Registration),
    ];
    unsupported.into_iter().find(|(name, _)| sent.has(name)).map_or(Ok(()), |(_, error)| Err(error))
}

/// Those that we do not know are ignored (OIDC Core §3.1.2.1).
fn scopes(sent: &Parameters) -> Result<Vec<Scope>, Error> {
    let words = sent.words("scope")?;
    let scopes: Vec<Scope> =
        Scope::ALL.iter().copied().filter(|scope| words.contains(&scope.key().into())).collect();
    if scopes.contains(&Scope::OpenId) { Ok(scopes) } else { Err(Error::InvalidScope) }
}

/// RFC 7636 §4.3: with no method it would be `plain`, which we do not take (§4.4.1).
fn code_challenge(sent: &Parameters) -> Result<Option<String>, Error> {
    let is_hash = |text: &str| {
        text.len() == 43 && text.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_".contains(&b))
    };
    match (sent.optional("code_challenge")?, sent.optional("code_challenge_method")?.as_deref()) {
        (None, None) => Ok(None),
        (Some(challenge), Some("S256")) if is_hash(&challenge) => Ok(Some(challenge)),
        (_, Some("S256")) => Err(Error::Invalid("code_challenge")),
        _ => Err(Error::Invalid("code_challenge_method")),
    }
}

/// OIDC Core §3.1.2.1: `none` stands alone.
fn prompts(sent: &Parameters) -> Result<Vec<Prompt>, Error> {
    let known = |word: &String| PROMPTS.iter().find(|(name, _)| name == word).map(|(_, prompt)| *prompt);
    let prompts: Option<Vec<Prompt>> = sent.words("prompt")?.iter().map(known).collect();
    prompts.filter(|all| all.len() == 1 || !all.contains(&Prompt::None)).ok_or(Error::Invalid("prompt"))
}

/// The lowest of the levels that `acr_values` names.
fn least_level(sent: &Parameters) -> Result<u8, Error> {
    let level =
        |word: &String| word.trim_start_matches(ACR).parse().ok().filter(|level| (1..=5).contains(level));
    Ok(sent.words("acr_values")?.iter().filter_map(level).min().unwrap_or(1))
}
