//! Every route × role. A route that this file does not list fails the test.

use reqwest::Method;
use uuid::Uuid;

use crate::support::{Browser, Form, PREFIXES, Site};

const OPEN: &str = "anyone";
const STAFF: &str = "accessor vendor administrator operator auditor";
const CASE_WORKERS: &str = "accessor vendor administrator operator";
const AGENCY: &str = "accessor vendor";
const INTEGRATORS: &str = "accessor vendor operator";

const CITIZENS: &str = "login register recover logout back consent choose account simulator check checks oauth2 .well-known _tif_sso_logout_";

/// Who may use a route, whatever its method.
fn allowed(path: &str) -> &'static str {
    if let Some(rest) = path.strip_prefix("/portal/systems/{system}") {
        return match rest {
            "" | "/actions/{action}" | "/forms/{annex}/pdf" | "/files/{file}" => CASE_WORKERS,
            "/archive.zip" | "/messages" | "/matters/{matter}" => CASE_WORKERS,
            "/new/{kind}" => "accessor vendor administrator",
            "/workbench/guide" | "/workbench/guide/{what}" | "/workbench/log" | "/workbench/evidence" => {
                INTEGRATORS
            }
            "/workbench/people" | "/workbench/try" | "/workbench/log/{reference}/ticket" => AGENCY,
            "/previews/{file}/{page}" => CASE_WORKERS,
            "/attachments/{slot}" => AGENCY,
            "/forms/{annex}/restore" => "accessor",
            "/claim" => "administrator",
            "/archive/correct" => "administrator operator",
            "/secrets/{environment}/{secret}/revoke" => AGENCY,
            "/forms/{annex}" | "/secrets/{environment}" | "/test-site" => AGENCY,
            "/copy" | "/contacts" | "/forms/{annex}/check" | "/forms/{annex}/submitted" => "accessor",
            "/vendors" | "/vendors/{vendor}/remove" => "accessor administrator",
            _ => panic!("who may use {path}?"),
        };
    }
    let in_environment = path.trim_start_matches("/test").trim_end_matches('/');
    match path {
        "/" | "/healthz" | "/readyz" | "/assets/{build}/{name}" => OPEN,
        "/portal/" | "/portal/login" | "/portal/login/step" | "/portal/join/{token}" => OPEN,
        "/portal/demo/login" | "/portal/demo/mail" => OPEN,
        "/portal/register" | "/portal/forgot" | "/portal/reset/{token}" | "/archive-key.pem" => OPEN,
        // `api.rs` has the table for these, which take tokens and not sessions.
        _ if path.starts_with("/api/v1/") => OPEN,
        "/portal" | "/portal/logout" | "/portal/account" | "/portal/guide" => STAFF,
        "/portal/archive"
        | "/portal/tickets"
        | "/portal/findings"
        | "/portal/inbox"
        | "/portal/inbox/{entry}" => CASE_WORKERS,
        "/portal/account/digest" | "/portal/tokens" | "/portal/tokens/{token}/revoke" => CASE_WORKERS,
        "/portal/notices" | "/portal/notices/{article}" | "/portal/notices/{article}/file" => CASE_WORKERS,
        "/portal/team" | "/portal/exposed-secrets" | "/portal/notices/{article}/receipt" => "accessor",
        "/portal/staff/{staff}/remove" | "/portal/staff/{staff}/appoint/{appointment}" => {
            "accessor administrator"
        }
        "/portal/notices/new" | "/portal/notices/{article}/edit" | "/portal/notices/{article}/withdraw" => {
            "administrator"
        }
        "/portal/review" | "/portal/statistics" | "/portal/calendar" | "/portal/calendar/{day}/remove" => {
            "administrator"
        }
        "/portal/templates" | "/portal/templates/{template}/remove" => "administrator",
        "/portal/enrolments/{enrolment}" | "/portal/enrolments/{enrolment}/file" => "administrator",
        "/portal/webhooks" | "/portal/webhooks/{webhook}" | "/portal/webhooks/{webhook}/remove" => {
            "administrator"
        }
        "/portal/webhooks/{webhook}/replay/{delivery}" => "administrator",
        "/portal/systems" => CASE_WORKERS,
        "/portal/systems/new" | "/portal/systems/from-word" => "accessor",
        "/portal/ledger" | "/portal/ledger/template.xlsx" | "/portal/ledger/{upload}" => "administrator",
        "/application.docx" | "/display/{size}" => OPEN,
        "/portal/fn/autosave" => AGENCY,
        "/portal/agencies" | "/portal/staff" | "/portal/staff/invite" | "/portal/mail" => "administrator",
        "/portal/invitations/{invitation}/cancel" => "accessor administrator",
        "/portal/audit" | "/portal/audit/verify" | "/portal/audit/checkpoint" => "auditor",
        "/portal/confirm" | "/portal/account/authenticator" => STAFF,
        "/portal/staff/{staff}/access" => "administrator",
        "/portal/calls" => INTEGRATORS,
        "/errors" | "/errors/{errcode}" => OPEN,
        _ if path.starts_with("/demo/hall") => OPEN,
        "/portal/counter" => "operator",
        "/portal/trust" | "/portal/trust/{authority}/remove" | "/portal/signing-keys/{environment}" => {
            "administrator"
        }
        // `citizens/account.rs` tries the ones that need a citizen's session.
        _ if CITIZENS.split(' ').any(|first| in_environment.split('/').nth(1) == Some(first)) => OPEN,

        _ if in_environment.starts_with("/pscp/sso/static/manage/") => OPEN,
        _ if ["/pscp/sso/static", "/tif/sso/static"].contains(&in_environment) => OPEN,
        _ if PREFIXES.iter().any(|prefix| in_environment.starts_with(prefix)) => OPEN,
        _ => panic!("who may use {path}?"),
    }
}

fn concrete(path: &str, system: &str, role: &str) -> String {
    let action = match role {
        "administrator" => "approve",
        "operator" => "issue_test",
        _ => "request_production",
    };
    let segment = |segment: &str| match segment {
        "{system}" => system.into(),
        "{action}" => action.into(),
        "{kind}" => if role == "administrator" { "finding" } else { "ticket" }.into(),
        "{annex}" => "application".into(),
        "{slot}" => "entry_screenshot".into(),
        "{page}" => "1".into(),
        "{environment}" => "test".into(),
        _ if segment.starts_with('{') => Uuid::new_v4().to_string(),
        _ => segment.to_owned(),
    };
    path.split('/').map(segment).collect::<Vec<_>>().join("/")
}

async fn system_named(browser: &Browser, name: &str) -> String {
    browser.get("/portal/systems").await.link(name).rsplit('/').next().unwrap().into()
}

async fn call(browser: &Browser, method: &Method, path: String, csrf: &str) -> crate::support::Page {
    match *method {
        Method::GET => browser.get(&path).await,
        _ => browser.post(Form::to(path).fill(&[("csrf", csrf), ("id", &Uuid::new_v4().to_string())])).await,
    }
}

#[tokio::test]
async fn every_route_admits_its_roles_and_no_others() {
    let (site, demo) = Site::demo().await;
    let system = system_named(&demo.staff("vendor").await, "义务教育").await;
    let mut routes = yuejizuo::http::routes(&site.app);
    routes.retain(|route| allowed(&route.path) != OPEN);
    routes.sort_by_key(|route| route.path == "/portal/logout");

    for role in STAFF.split(' ') {
        let browser = demo.staff(role).await;
        let token = browser.forge("").await;
        for route in &routes {
            let reply =
                call(&browser, &route.method, concrete(&route.path, &system, role), token.get("csrf")).await;
            let may = allowed(&route.path).split(' ').any(|each| each == role);
            assert_eq!(reply.status != 403, may, "{role} {} {}: {reply}", route.method, route.path);
            assert!(reply.status < 500, "{role} {}", route.path);
        }
    }
    for route in &routes {
        let reply = call(&site.browser(), &route.method, concrete(&route.path, &system, ""), "").await;
        assert!(reply.location().starts_with("/portal/login"), "{}", route.path);
    }
}

#[tokio::test]
async fn every_route_of_a_system_answers_an_outsider_as_if_it_did_not_exist() {
    let (site, demo) = Site::demo().await;
    let system = system_named(&demo.staff("accessor").await, "居住证").await;
    let unsubmitted = system_named(&demo.staff("accessor").await, "问卷调查").await;
    let outsiders = [
        ("accessor2", "accessor", &system),
        ("vendor", "vendor", &system),
        ("administrator", "administrator", &unsubmitted),
        ("operator", "operator", &unsubmitted),
    ];
    for (login, role, system) in outsiders {
        let browser = demo.staff(login).await;
        let token = browser.forge("").await;
        for route in yuejizuo::http::routes(&site.app) {
            if route.path.contains("{system}") && allowed(&route.path).contains(role) {
                let reply =
                    call(&browser, &route.method, concrete(&route.path, system, role), token.get("csrf"))
                        .await;
                assert_eq!(reply.status, 404, "{login} {} {}", route.method, route.path);
                reply.lacks("居住证").lacks("问卷调查");
            }
        }
    }
}

#[tokio::test]
async fn every_post_needs_the_sessions_own_token_and_our_origin() {
    let (site, demo) = Site::demo().await;
    let system = system_named(&demo.staff("vendor").await, "义务教育").await;
    for role in STAFF.split(' ') {
        let browser = demo.staff(role).await;
        let token = browser.forge("").await;
        for route in yuejizuo::http::routes(&site.app) {
            if route.method == Method::POST && allowed(&route.path).contains(role) {
                let form = Form { action: concrete(&route.path, &system, role), ..token.clone() };
                browser.post(form.clone().set("csrf", "guess")).await.is(403).says("页面已过期");
                for (name, value) in [("origin", "https://other.example"), ("sec-fetch-site", "same-site")] {
                    Browser::send(browser.posting(form.clone()).header(name, value))
                        .await
                        .is(403)
                        .says("其他网站");
                }
            }
        }
    }
}

#[tokio::test]
async fn serve_has_none_of_the_demos_doors() {
    let site = Site::start(yuejizuo::Mode::Serve, |_| {}).await;
    let browser = site.browser();
    browser.get("/portal/demo/mail").await.is(404);
    let form = browser.get("/portal/login").await.lacks("演示").form("登录").set("role", "administrator");
    browser.post(Form { action: "/portal/demo/login".into(), ..form }).await.is(404);
}

#[tokio::test]
async fn pages_forbid_inline_script_and_framing() {
    let site = Site::start(yuejizuo::Mode::Serve, |_| {}).await;
    for path in ["/", "/portal/login", "/no-such-page", "/am/oauth2/authorize"] {
        let page = site.browser().get(path).await;
        let policy = page.header("content-security-policy");
        assert!(policy.starts_with("default-src 'none'") && policy.contains("frame-ancestors 'none'"));
        assert!(!policy.contains("unsafe-inline") && page.all("script:not([src]), [style]").is_empty());
    }
}
