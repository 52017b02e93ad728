//! The JSON API. One table gives both its routes and its OpenAPI document.

mod attachments;
mod clients;
mod contacts;
mod forms;
mod guard;
mod idempotent;
mod input;
mod openapi;
mod operation;
mod systems;

use std::sync::Arc;

use app::{
    domain::{
        correction::CORRECTORS,
        integration::Scope::{Read, Secrets, Write},
        role::Role::Accessor,
    },
    paths,
};
use axum::{Json, http::Method};
pub use guard::unrouted;
use operation::{Operation, Spec};

use crate::{
    bodies,
    cases::{AGENCY_SIDE, CASE_WORKERS},
    http::{
        reply::Reply,
        route::{GET, POST, Route},
    },
};

pub const ROOT: &str = "/api/v1";

fn operations() -> Vec<Operation> {
    let on = |method, path, id, scope, roles, summary| Spec { method, path, id, scope, roles, summary };
    vec![
        on(GET, "/me", "getMe", Read, CASE_WORKERS, "The token's owner").json(systems::me),
        on(GET, "/systems", "listSystems", Read, CASE_WORKERS, "Search the systems that you may see")
            .json(systems::list),
        on(POST, "/systems", "createSystem", Write, &[Accessor], "Start an application")
            .json(systems::create),
        on(
            GET,
            "/systems/{system}",
            "getSystem",
            Read,
            CASE_WORKERS,
            "A system, and the actions open to you",
        )
        .json(systems::show),
        on(
            POST,
            "/systems/{system}/actions/{action}",
            "act",
            Write,
            CASE_WORKERS,
            "Take a step of the lifecycle",
        )
        .json(systems::act),
        on(GET, "/systems/{system}/timeline", "getTimeline", Read, CASE_WORKERS, "Its history, newest first")
            .json(systems::timeline),
        on(GET, "/systems/{system}/archive", "getArchive", Read, CASE_WORKERS, "Its record as a signed ZIP")
            .download(systems::archive),
        on(
            POST,
            "/systems/{system}/archive/corrections",
            "correctArchive",
            Write,
            CORRECTORS,
            "Add a volume that corrects its record",
        )
        .json(systems::correct_archive),
        on(
            GET,
            "/systems/{system}/forms/{annex}",
            "getDraft",
            Read,
            AGENCY_SIDE,
            "The open draft, and what it lacks",
        )
        .json(forms::draft),
        on(
            Method::PATCH,
            "/systems/{system}/forms/{annex}",
            "editDraft",
            Write,
            AGENCY_SIDE,
            "Change fields of the open draft",
        )
        .json(forms::edit),
        on(
            GET,
            "/systems/{system}/forms/{annex}/pdf",
            "getPdf",
            Read,
            CASE_WORKERS,
            "The draft to seal, or a revision",
        )
        .download(forms::pdf),
        on(
            Method::PUT,
            "/systems/{system}/attachments/{slot}",
            "attach",
            Write,
            &[Accessor],
            "Attach a file to the open draft",
        )
        .json(attachments::attach)
        .uploading(),
        on(
            Method::PATCH,
            "/systems/{system}/attachments/{slot}",
            "orderAttachments",
            Write,
            &[Accessor],
            "Order a slot's files",
        )
        .json(attachments::order),
        on(
            Method::DELETE,
            "/systems/{system}/attachments/{slot}/{file}",
            "removeAttachment",
            Write,
            &[Accessor],
            "Take a file off the open draft",
        )
        .json(attachments::remove),
        on(
            POST,
            "/systems/{system}/forms/{annex}/restore",
            "restoreDraft",
            Write,
            &[Accessor],
            "Take the draft back to a content that was printed",
        )
        .json(forms::restore),
        on(GET, "/systems/{system}/revisions", "listRevisions", Read, CASE_WORKERS, "All that was submitted")
            .json(forms::revisions),
        on(GET, "/systems/{system}/files/{file}", "getFile", Read, CASE_WORKERS, "An attachment")
            .download(forms::file),
        on(
            GET,
            "/systems/{system}/contacts",
            "getContacts",
            Read,
            CASE_WORKERS,
            "Today's contacts of an approved system",
        )
        .json(contacts::show),
        on(
            Method::PATCH,
            "/systems/{system}/contacts",
            "editContacts",
            Write,
            &[Accessor],
            "Change contacts, with no review",
        )
        .json(contacts::edit),
        on(
            GET,
            "/systems/{system}/clients",
            "listClients",
            Read,
            CASE_WORKERS,
            "Its clients and the state of their secrets",
        )
        .json(clients::list),
        on(
            POST,
            "/systems/{system}/clients/{environment}/secrets",
            "collectSecret",
            Secrets,
            AGENCY_SIDE,
            "Collect or rotate a secret, shown once",
        )
        .json(clients::collect),
        on(
            Method::DELETE,
            "/systems/{system}/clients/{environment}/secrets/{secret}",
            "revokeSecret",
            Secrets,
            AGENCY_SIDE,
            "End a secret at once",
        )
        .json(clients::revoke),
    ]
}

pub fn routes() -> Vec<Route> {
    let describe = Route::with_head(GET, paths::OPENAPI, async |_| {
        Ok(Reply::raw(Json(openapi::document(&operations()))))
    });
    // The router lets anyone call these, and `guard::admit` then asks for a token with the operation's
    // scope and role.
    let route = |operation: Operation| {
        let (method, path) = (operation.spec.method.clone(), format!("{ROOT}{}", operation.spec.path));
        let operation = Arc::new(operation);
        Route::with_head(method, path, move |call| guard::admit(call, operation.clone()))
    };
    operations().into_iter().map(route).chain([describe]).collect()
}
