//! The portal's addresses, for links, redirects and mail.

pub mod idp;

use uuid::Uuid;

use crate::domain::{
    Keyed,
    attachment::{Annex, Slot},
    environment::Environment,
    keyed_enum,
    lifecycle::Action,
    matter::MatterKind,
    system::System,
    workbench::Tool,
};

pub const PORTAL: &str = "/portal";
pub const LOGIN: &str = "/portal/login";
pub const LOGIN_STEP: &str = "/portal/login/step";
pub const CONFIRM: &str = "/portal/confirm";
pub const AUTHENTICATOR: &str = "/portal/account/authenticator";
pub const VERIFY_AUDIT: &str = "/portal/audit/verify";
pub const CHECKPOINT: &str = "/portal/audit/checkpoint";
pub const LOGOUT: &str = "/portal/logout";
pub const SYSTEMS: &str = "/portal/systems";
pub const NEW_SYSTEM: &str = "/portal/systems/new";
pub const FROM_WORD: &str = "/portal/systems/from-word";
pub const BLANK_APPLICATION: &str = "/application.docx";
pub const LEDGER: &str = "/portal/ledger";
pub const LEDGER_TEMPLATE: &str = "/portal/ledger/template.xlsx";
pub const DISPLAY: &str = "/display";
pub const AGENCIES: &str = "/portal/agencies";
pub const STAFF: &str = "/portal/staff";
pub const INVITE: &str = "/portal/staff/invite";
pub const MAIL: &str = "/portal/mail";
pub const AUDIT: &str = "/portal/audit";
pub const REVIEW: &str = "/portal/review";
pub const CALENDAR: &str = "/portal/calendar";
pub const TEMPLATES: &str = "/portal/templates";
pub const ENROL: &str = "/portal/register";
pub const ENROLMENTS: &str = "/portal/enrolments";
pub const FORGOT: &str = "/portal/forgot";
pub const TEAM: &str = "/portal/team";
pub const EXPOSED: &str = "/portal/exposed-secrets";
pub const ACCOUNT: &str = "/portal/account";
pub const DIGEST: &str = "/portal/account/digest";
pub const TOKENS: &str = "/portal/tokens";
pub const INBOX: &str = "/portal/inbox";
pub const TICKETS: &str = "/portal/tickets";
pub const FINDINGS: &str = "/portal/findings";
pub const ARTICLES: &str = "/portal/notices";
pub const NEW_ARTICLE: &str = "/portal/notices/new";
pub const STATISTICS: &str = "/portal/statistics";
pub const REGISTER: &str = "/portal/archive";
pub const WEBHOOKS: &str = "/portal/webhooks";
pub const COUNTER: &str = "/portal/counter";
pub const TRUST: &str = "/portal/trust";
pub const GUIDE: &str = "/portal/guide";
pub const ARCHIVE_KEY: &str = "/archive-key.pem";
pub const OPENAPI: &str = "/api/v1/openapi.json";
pub const DEMO_LOGIN: &str = "/portal/demo/login";
pub const DEMO_MAIL: &str = "/portal/demo/mail";
pub const HALL: &str = "/demo/hall";
pub const CALLS: &str = "/portal/calls";
pub const ERRORS: &str = "/errors";

keyed_enum! {
    Tab {
        Application = "application" "申请表",
        Parameters = "parameters" "接入参数",
        Report = "report" "上线报告",
        Archive = "archive" "档案",
        Thread = "thread" "沟通",
        Matters = "matters" "工单与检查",
        Vendors = "vendors" "承建单位",
    }
}

impl From<Annex> for Tab {
    fn from(annex: Annex) -> Self {
        match annex {
            Annex::Application => Self::Application,
            Annex::Report => Self::Report,
        }
    }
}

/// `path` with those of `pairs` that have a value as its query.
pub fn with_query(path: &str, pairs: &[(&str, &str)]) -> String {
    let query = url::form_urlencoded::Serializer::new(String::new())
        .extend_pairs(pairs.iter().filter(|(_, value)| !value.is_empty()))
        .finish();
    match (query.is_empty(), path.contains('?')) {
        (true, _) => path.into(),
        (false, true) => format!("{path}&{query}"),
        (false, false) => format!("{path}?{query}"),
    }
}

pub fn join(token: &str) -> String {
    format!("/portal/join/{token}")
}

pub fn cancel_invitation(invitation: Uuid) -> String {
    format!("/portal/invitations/{invitation}/cancel")
}

pub fn system(id: Uuid) -> String {
    format!("{SYSTEMS}/{id}")
}

pub fn tab(id: Uuid, tab: Tab) -> String {
    format!("{}?tab={}", system(id), tab.key())
}

pub fn edit(id: Uuid, annex: Annex) -> String {
    format!("{}/forms/{}", system(id), annex.key())
}

pub fn check(id: Uuid, annex: Annex) -> String {
    format!("{}/check", edit(id, annex))
}

pub fn submitted(id: Uuid, annex: Annex) -> String {
    format!("{}/submitted", edit(id, annex))
}

pub fn pdf(id: Uuid, annex: Annex, application: Uuid, revision: i64) -> String {
    format!("{}/pdf?application={application}&revision={revision}", edit(id, annex))
}

pub fn revision(id: Uuid, annex: Annex, application: Uuid, revision: i64) -> String {
    format!("{}&application={application}&revision={revision}", tab(id, annex.into()))
}

pub fn action(id: Uuid, action: Action) -> String {
    format!("{}/actions/{}", system(id), action.key())
}

/// Carries the version on show, so that nobody approves a revision that they have not seen.
pub fn confirm(system: &System, what: Action) -> String {
    format!("{}?version={}", action(system.id, what), system.version)
}

pub fn correct_archive(id: Uuid) -> String {
    format!("{}/archive/correct", system(id))
}

pub fn copy(id: Uuid) -> String {
    format!("{}/copy", system(id))
}

pub fn file(id: Uuid, file: Uuid) -> String {
    format!("{}/files/{file}", system(id))
}

/// Where a script posts one slot's files.
pub fn attachments(id: Uuid, slot: Slot) -> String {
    format!("{}/attachments/{}", system(id), slot.key())
}

/// A picture of one page of a file.
pub fn preview(id: Uuid, file: Uuid, page: u32) -> String {
    format!("{}/previews/{file}/{page}", system(id))
}

pub fn thumbnail(id: Uuid, file: Uuid) -> String {
    format!("{}?size=thumbnail", preview(id, file, 1))
}

pub fn restore(id: Uuid, annex: Annex) -> String {
    format!("{}/restore", edit(id, annex))
}

pub fn secret(id: Uuid, environment: Environment) -> String {
    format!("{}/secrets/{}", system(id), environment.key())
}

pub fn test_site(id: Uuid) -> String {
    format!("{}/test-site", system(id))
}

pub fn vendors(id: Uuid) -> String {
    format!("{}/vendors", system(id))
}

pub fn remove_vendor(id: Uuid, vendor: Uuid) -> String {
    format!("{}/{vendor}/remove", vendors(id))
}

/// A record under a list, such as one notice under [`ARTICLES`].
pub fn under(list: &str, id: Uuid) -> String {
    format!("{list}/{id}")
}

/// Something done to a record under a list.
pub fn doing(list: &str, id: Uuid, what: &str) -> String {
    format!("{list}/{id}/{what}")
}

pub fn reset(token: &str) -> String {
    format!("/portal/reset/{token}")
}

pub fn revoke_secret(id: Uuid, environment: Environment, which: Uuid) -> String {
    format!("{}/{which}/revoke", secret(id, environment))
}

pub fn matters(kind: MatterKind) -> &'static str {
    match kind {
        MatterKind::Ticket => TICKETS,
        MatterKind::Finding => FINDINGS,
    }
}

pub fn new_matter(id: Uuid, kind: MatterKind) -> String {
    format!("{}/new/{}", system(id), kind.key())
}

pub fn matter(id: Uuid, matter: Uuid) -> String {
    format!("{}/matters/{matter}", system(id))
}

pub fn workbench(id: Uuid, tool: Tool) -> String {
    format!("{}/workbench/{}", system(id), tool.key())
}

pub fn workbench_file(id: Uuid, what: &str) -> String {
    format!("{}/{what}", workbench(id, Tool::Guide))
}

pub fn call(id: Uuid, reference: &str) -> String {
    with_query(&workbench(id, Tool::Log), &[("q", reference)])
}

pub fn ask_about(id: Uuid, reference: &str) -> String {
    format!("{}/{reference}/ticket", workbench(id, Tool::Log))
}

pub fn error_code(errcode: u32) -> String {
    format!("{ERRORS}/{errcode}")
}
