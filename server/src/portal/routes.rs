//! Every route of the portal, with the roles that may use it.

use app::{
    domain::{
        Keyed,
        attachment::Slot,
        correction::CORRECTORS,
        ledger::{self as sheet, paper},
        lifecycle::Action,
        role::Role::{self, Accessor, Administrator, Auditor, Operator},
        workbench::DEVELOPERS_AND_SUPPORT,
    },
    pages, paths,
};

use super::{
    access, account, actions, agencies, articles, attachments, audit, autosave, check, contacts, corrections,
    counter, credentials, desk, downloads, edit, enrolment, inbox, join, ledger, mail, matters, people,
    recovery, register, review, review_tools, second_factor, session, statistics, system, systems, team,
    thread, tokens, trust, webhooks, word, workbench,
};
use crate::{
    cases::{AGENCY_SIDE, vendors::MANAGERS},
    http::{
        call::Call,
        posted::Passing,
        reply::Reply,
        route::{Access, GET, POST, Route},
    },
};

const EVERYONE: Access = Access::to(Role::ALL);
const CASE_WORKERS: Access = Access::to(crate::cases::CASE_WORKERS);
const AGENCY: Access = Access::to(AGENCY_SIDE);
const ACCESSORS: Access = Access::to(&[Accessor]);
const ADMINISTRATORS: Access = Access::to(&[Administrator]);
const AUDITORS: Access = Access::to(&[Auditor]);
const INVITERS: Access = Access::to(MANAGERS);

const ENCLOSURE: &[Slot] = &[Slot::Enclosure];

pub fn routes(demo: bool) -> Vec<Route> {
    let mut routes: Vec<Route> = [
        open(),
        cases(),
        live_systems(),
        staff(),
        support(),
        supervision(),
        identity(),
        integration(),
        intake(),
    ]
    .into_iter()
    .flatten()
    .collect();
    if demo {
        routes.push(Route::public(POST, paths::DEMO_LOGIN, session::demo_log_in));
        routes.push(Route::public(GET, paths::DEMO_MAIL, mail::demo_inbox));
    }
    routes
}

fn always(_: &Call) -> bool {
    true
}

fn on_post(call: &Call) -> bool {
    call.method == POST
}

fn on_issuing(call: &Call) -> bool {
    call.keyed("action").is_ok_and(Action::is_issuing)
}

fn on_system(rest: &str) -> String {
    format!("{}/{{system}}{rest}", paths::SYSTEMS)
}

fn together(
    single: impl IntoIterator<Item = Route>,
    forms: impl IntoIterator<Item = [Route; 2]>,
) -> Vec<Route> {
    single.into_iter().chain(forms.into_iter().flatten()).collect()
}

fn open() -> Vec<Route> {
    vec![
        Route::public(GET, "/", async |_| Ok(Reply::page(pages::home::page))),
        Route::public(GET, "/portal/", async |_| Ok(Reply::to(paths::PORTAL))),
        Route::public(GET, paths::LOGIN, session::show),
        Route::public(POST, paths::LOGIN, session::log_in),
        Route::public(GET, paths::LOGIN_STEP, second_factor::show_step),
        Route::public(POST, paths::LOGIN_STEP, second_factor::answer_step),
        Route::public(GET, paths::join("{token}"), join::show),
        Route::public(POST, paths::join("{token}"), join::post),
        Route::public(GET, paths::ENROL, enrolment::show_form),
        Route::public(POST, paths::ENROL, enrolment::ask),
        Route::public(GET, paths::FORGOT, recovery::show_ask),
        Route::public(POST, paths::FORGOT, recovery::ask),
        Route::public(GET, paths::reset("{token}"), recovery::show_reset),
        Route::public(POST, paths::reset("{token}"), recovery::reset),
        Route::public(GET, paths::ARCHIVE_KEY, register::key),
    ]
}

fn cases() -> Vec<Route> {
    together(
        [
            Route::staff(GET, paths::PORTAL, EVERYONE, desk::show),
            Route::staff(GET, paths::GUIDE, EVERYONE, desk::guide),
            Route::staff(GET, paths::SYSTEMS, CASE_WORKERS, systems::list),
            Route::staff(GET, &on_system(""), CASE_WORKERS.showing("业务系统详情"), system::show),
            Route::staff(POST, &on_system("/copy"), ACCESSORS, systems::copy),
            Route::staff(GET, &on_system("/forms/{annex}/submitted"), ACCESSORS, check::submitted),
            Route::staff(GET, &on_system("/forms/{annex}/pdf"), CASE_WORKERS, downloads::pdf),
            Route::staff(GET, &on_system("/files/{file}"), CASE_WORKERS, downloads::file),
            Route::staff(GET, &on_system("/previews/{file}/{page}"), CASE_WORKERS, attachments::preview),
            Route::staff(
                POST,
                &on_system("/attachments/{slot}"),
                AGENCY.uploading(Slot::OF_FORMS),
                attachments::post,
            ),
            Route::staff(POST, &on_system("/forms/{annex}/restore"), ACCESSORS, edit::restore),
            Route::staff(POST, "/portal/fn/autosave", AGENCY, autosave::call),
            Route::staff(GET, paths::REVIEW, ADMINISTRATORS, review::queue),
            Route::staff(POST, &on_system("/claim"), ADMINISTRATORS, review::claim),
            Route::staff(POST, "/portal/calendar/{day}/remove", ADMINISTRATORS, review_tools::clear_day),
            Route::staff(
                POST,
                "/portal/templates/{template}/remove",
                ADMINISTRATORS,
                review_tools::remove_template,
            ),
        ],
        [
            Route::form(paths::NEW_SYSTEM, ACCESSORS, systems::show_start, systems::start),
            Route::form(
                &on_system("/forms/{annex}"),
                AGENCY.uploading(Slot::OF_FORMS).showing("申请表或上线报告"),
                edit::show,
                edit::post,
            ),
            Route::form(
                &on_system("/forms/{annex}/check"),
                ACCESSORS.uploading(Slot::OF_FORMS).showing("申请表或上线报告"),
                check::show,
                check::post,
            ),
            Route::form(
                &on_system("/actions/{action}"),
                CASE_WORKERS.confirming(on_issuing),
                actions::show,
                actions::post,
            ),
            Route::form(paths::CALENDAR, ADMINISTRATORS, review_tools::show_calendar, review_tools::set_days),
            Route::form(
                paths::TEMPLATES,
                ADMINISTRATORS,
                review_tools::show_templates,
                review_tools::save_template,
            ),
        ],
    )
}

fn intake() -> Vec<Route> {
    let ledgers =
        Passing { field: sheet::FILE.name, largest: sheet::LARGEST_FILE, too_large: sheet::TOO_LARGE };
    let papers =
        Passing { field: paper::FILE.name, largest: paper::LARGEST_FILE, too_large: paper::TOO_LARGE };
    let upload = "/portal/ledger/{upload}";
    together(
        [
            Route::public(GET, paths::BLANK_APPLICATION, word::blank),
            Route::staff(GET, paths::LEDGER_TEMPLATE, ADMINISTRATORS, ledger::template),
            // A file is not held over an expired session, so the code is asked for after the upload.
            Route::staff(GET, upload, ADMINISTRATORS.confirming(always).showing("台账预览"), ledger::preview),
            Route::staff(POST, upload, ADMINISTRATORS.confirming(always), ledger::confirm),
        ],
        [
            Route::form(paths::LEDGER, ADMINISTRATORS.reading(ledgers), ledger::show, ledger::upload),
            Route::form(paths::FROM_WORD, ACCESSORS.reading(papers), word::show, word::read),
        ],
    )
}

fn live_systems() -> Vec<Route> {
    together(
        [
            Route::staff(GET, paths::EXPOSED, ACCESSORS, credentials::exposed),
            Route::staff(GET, paths::REGISTER, CASE_WORKERS, register::list),
            Route::staff(
                GET,
                &on_system("/archive.zip"),
                CASE_WORKERS.confirming(always),
                downloads::archive,
            ),
        ],
        [
            Route::form(
                &on_system("/secrets/{environment}"),
                AGENCY.confirming(always),
                credentials::show_secret,
                credentials::collect,
            ),
            Route::form(
                &on_system("/secrets/{environment}/{secret}/revoke"),
                AGENCY,
                credentials::show_revoke,
                credentials::revoke,
            ),
            Route::form(
                &on_system("/test-site"),
                AGENCY,
                credentials::show_test_site,
                credentials::save_test_site,
            ),
            Route::form(&on_system("/contacts"), ACCESSORS.showing("联系人"), contacts::show, contacts::save),
            Route::form(
                &on_system("/archive/correct"),
                Access::to(CORRECTORS).uploading(ENCLOSURE),
                corrections::show,
                corrections::post,
            ),
        ],
    )
}

fn staff() -> Vec<Route> {
    together(
        [
            Route::staff(POST, paths::LOGOUT, EVERYONE, session::log_out),
            Route::staff(POST, paths::DIGEST, CASE_WORKERS, account::set_digest),
            Route::staff(POST, "/portal/tokens/{token}/revoke", CASE_WORKERS, tokens::revoke),
            Route::staff(GET, paths::STAFF, ADMINISTRATORS.showing("人员列表"), people::list),
            Route::staff(GET, paths::CONFIRM, EVERYONE, second_factor::show_confirm),
            Route::staff(POST, paths::CONFIRM, EVERYONE, second_factor::confirm),
            Route::staff(POST, paths::AUTHENTICATOR, EVERYONE.confirming(always), second_factor::replace),
            Route::staff(POST, "/portal/staff/{staff}/appoint/{appointment}", INVITERS, team::appoint),
            Route::staff(POST, "/portal/invitations/{invitation}/cancel", INVITERS, people::cancel),
            Route::staff(POST, &on_system("/vendors/{vendor}/remove"), INVITERS, people::remove_vendor),
            Route::staff(GET, "/portal/enrolments/{enrolment}/file", ADMINISTRATORS, enrolment::file),
            // Not held over an expired session, since it has passwords in it.
            Route::staff(GET, paths::ACCOUNT, EVERYONE, account::show),
            Route::staff(POST, paths::ACCOUNT, EVERYONE, account::change_password),
        ],
        [
            Route::form(
                "/portal/staff/{staff}/access",
                ADMINISTRATORS.confirming(always),
                access::show,
                access::adjust,
            ),
            Route::form(paths::TOKENS, CASE_WORKERS.confirming(on_post), tokens::show, tokens::create),
            Route::form(paths::TEAM, ACCESSORS.showing("本单位人员"), team::show, team::invite),
            Route::form("/portal/staff/{staff}/remove", INVITERS, team::show_remove, team::remove),
            Route::form(&on_system("/vendors"), INVITERS, people::show_invite_vendor, people::invite_vendor),
            Route::form(paths::AGENCIES, ADMINISTRATORS, agencies::show, agencies::register),
            Route::form(
                "/portal/enrolments/{enrolment}",
                ADMINISTRATORS.showing("单位登记申请"),
                enrolment::show,
                enrolment::decide,
            ),
            Route::form(paths::INVITE, ADMINISTRATORS, people::show_invite, people::invite),
        ],
    )
}

fn support() -> Vec<Route> {
    let writers = CASE_WORKERS.uploading(ENCLOSURE);
    together(
        [
            Route::staff(GET, paths::TICKETS, CASE_WORKERS, matters::tickets),
            Route::staff(GET, paths::FINDINGS, CASE_WORKERS, matters::findings),
            Route::staff(GET, paths::INBOX, CASE_WORKERS, inbox::list),
            Route::staff(POST, paths::INBOX, CASE_WORKERS, inbox::mark_all_read),
            Route::staff(POST, "/portal/inbox/{entry}", CASE_WORKERS, inbox::open),
        ],
        [
            Route::form(&on_system("/messages"), writers, thread::show, thread::say),
            Route::form(&on_system("/new/{kind}"), writers, matters::show_open, matters::open),
            Route::form(&on_system("/matters/{matter}"), writers, matters::show, matters::advance),
        ],
    )
}

fn supervision() -> Vec<Route> {
    let publishers = ADMINISTRATORS.uploading(ENCLOSURE);
    together(
        [
            Route::staff(GET, paths::ARTICLES, CASE_WORKERS, articles::list),
            Route::staff(GET, "/portal/notices/{article}", CASE_WORKERS, articles::show),
            Route::staff(GET, "/portal/notices/{article}/file", CASE_WORKERS, articles::file),
            Route::staff(POST, "/portal/notices/{article}/receipt", ACCESSORS, articles::sign),
            Route::staff(POST, "/portal/notices/{article}/withdraw", ADMINISTRATORS, articles::withdraw),
            Route::staff(GET, paths::STATISTICS, ADMINISTRATORS, statistics::show),
            Route::staff(GET, paths::MAIL, ADMINISTRATORS, mail::outbox),
            Route::staff(POST, paths::MAIL, ADMINISTRATORS, mail::retry),
            Route::staff(GET, "/portal/webhooks/{webhook}", ADMINISTRATORS, webhooks::log),
            Route::staff(POST, "/portal/webhooks/{webhook}/remove", ADMINISTRATORS, webhooks::remove),
            Route::staff(
                POST,
                "/portal/webhooks/{webhook}/replay/{delivery}",
                ADMINISTRATORS,
                webhooks::replay,
            ),
            Route::staff(GET, paths::AUDIT, AUDITORS, audit::list),
            Route::staff(GET, paths::CHECKPOINT, AUDITORS, audit::checkpoint),
        ],
        [
            Route::form(paths::NEW_ARTICLE, publishers, articles::show_edit, articles::publish),
            Route::form("/portal/notices/{article}/edit", publishers, articles::show_edit, articles::publish),
            Route::form(paths::VERIFY_AUDIT, AUDITORS, audit::show_verify, audit::verify),
            Route::form(paths::WEBHOOKS, ADMINISTRATORS.confirming(on_post), webhooks::show, webhooks::add),
        ],
    )
}

fn identity() -> Vec<Route> {
    let operators = Access::to(&[Operator]);
    together(
        [
            // Not held over an expired session, since it has a password and a citizen's data in it.
            Route::staff(GET, paths::COUNTER, operators, counter::show),
            Route::staff(POST, paths::COUNTER, operators, counter::post),
            Route::staff(POST, "/portal/trust/{authority}/remove", ADMINISTRATORS, trust::remove),
            Route::staff(
                POST,
                "/portal/signing-keys/{environment}",
                ADMINISTRATORS.confirming(always),
                trust::replace_key,
            ),
        ],
        [Route::form(paths::TRUST, ADMINISTRATORS.confirming(on_post), trust::show, trust::save)],
    )
}

fn integration() -> Vec<Route> {
    use workbench::{guide, log, people, trial};
    let (readers, at) =
        (Access::to(DEVELOPERS_AND_SUPPORT), |tool: &str| on_system(&format!("/workbench/{tool}")));
    vec![
        Route::public(GET, paths::ERRORS, guide::errors),
        Route::public(GET, "/errors/{errcode}", guide::error),
        Route::staff(GET, paths::CALLS, readers, log::find),
        Route::staff(GET, &at("guide"), readers, guide::show),
        Route::staff(GET, &at("guide/{what}"), readers, guide::file),
        Route::staff(GET, &at("people"), AGENCY, people::show),
        Route::staff(POST, &at("people"), AGENCY, people::make),
        Route::staff(GET, &at("try"), AGENCY, trial::show),
        Route::staff(POST, &at("try"), AGENCY, trial::post),
        Route::staff(GET, &at("log"), readers, log::show),
        Route::staff(POST, &at("log/{reference}/ticket"), AGENCY, log::ask),
        Route::staff(GET, &at("evidence"), readers, workbench::evidence),
    ]
}
