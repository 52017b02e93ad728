//! The citizens' pages, and who may use each.

mod account;
mod activity;
mod agents;
mod certificates;
mod coded;
mod consent;
mod errand;
mod guard;
mod level;
mod login;
mod second_check;
mod simulator;

use app::pages::idp::paths::*;

pub(super) use self::guard::visitor;
use self::guard::{Guest, Routes};
use super::{LEVEL_DOOR, PROFILE_DOOR, authorize::Step, request::Request};
use crate::http::{Route, call::Call, reply::Reply};

pub fn routes(demo: bool) -> Vec<Route> {
    let mut routes = Routes::default();
    routes.open(LOGIN, login::by_password);
    routes.open(LOGIN_BY_SMS, login::by_sms);
    routes.open(LOGIN_BY_CERTIFICATE, certificates::log_in);
    if demo {
        routes.open(LOGIN_BY_DEMO, login::by_demo);
    }
    routes.open(REGISTER, login::register_by_sms);
    routes.open(REGISTER_BY_MAIL, login::register_by_mail);
    routes.open(REGISTER_COMPANY, login::register_company);
    routes.open(RECOVER, login::recover);
    routes.open(LOG_OUT, login::log_out);
    routes.open(BACK, errand::back);
    routes.open(&format!("{SIMULATOR}/{{transaction}}"), simulator::handle);
    routes.open(&format!("{CHECK}/{{check}}"), second_check::handle);
    for slash in ["", "/"] {
        routes.open(&format!("{PROFILE_DOOR}{slash}"), |guest| errand::enter(guest, ACCOUNT));
        routes.open(&format!("{LEVEL_DOOR}{slash}"), |guest| errand::enter(guest, LEVEL));
    }

    routes.logged_in(CONSENT, consent::decide);
    routes.logged_in(CHOOSE, consent::choose);
    routes.logged_in(ACCOUNT, account::home);
    routes.logged_in(LEVEL, level::overview);
    routes.logged_in(&format!("{LEVEL}/{{method}}"), level::verify);
    routes.logged_in(&format!("{RETURN}/{{ticket}}"), level::come_back);
    routes.logged_in(SESSIONS, activity::sessions);
    routes.logged_in(SYSTEMS, activity::systems);
    routes.logged_in(MANDATES, agents::held);

    routes.confirmed(DETAILS, account::details);
    routes.confirmed(EDIT, account::edit);
    routes.confirmed(MOBILE, account::bind_mobile);
    routes.confirmed(EMAIL, account::bind_email);
    routes.confirmed(PASSWORD, account::change_password);
    routes.confirmed(EXPORT, account::export);
    routes.confirmed(CLOSE, account::close);
    routes.confirmed(CERTIFICATES, certificates::manage);
    routes.confirmed(AGENTS, agents::manage);
    routes.0
}

/// The page for what an authorization request still lacks.
pub async fn ask(call: Call, request: Request, step: Step) -> Reply {
    let environment = request.client.environment;
    let shown = async {
        let guest = Guest::for_request(call, request)?;
        match step {
            Step::LogIn => login::by_password(guest).await,
            Step::Raise => Ok(guest.go(LEVEL)),
            Step::Choose => guard::logged_in(guest, consent::choose).await,
            Step::Consent => guard::logged_in(guest, consent::decide).await,
        }
    };
    shown.await.unwrap_or_else(|failure| guard::explain(failure, environment, None))
}
