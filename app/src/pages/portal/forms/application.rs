//! The fields of Annex A, in the annex's order.

use leptos::prelude::*;

use super::{edit::Edit, files, site, summary};
use crate::{
    components::{Card, Filled},
    domain::{
        Keyed,
        attachment::Slot,
        environment::Environment,
        form_a::{LeastLevel, SecurityKind, Terminal, questions as q},
        privacy::Item,
        role::Role,
    },
};

pub fn fields(edit: &Edit) -> AnyView {
    let form = &edit.form;
    let notes = q::NOTES.map(|note| view! { <li>{note}</li> });
    let notes =
        view! { <aside class="notes"><strong>"填表说明"</strong> <ol>{notes.collect_view()}</ol></aside> };
    let cards = match edit.role {
        Role::Accessor => vec![
            (q::AGENCY_SECTION, agency(form)),
            (q::SYSTEM_SECTION, system(form)),
            (q::DATA_SECTION, data(form)),
            (q::SECURITY_SECTION, security(edit)),
        ],
        _ => vec![(q::AGENCY_SECTION, summary::agency(&form.answers)), (q::SYSTEM_SECTION, system(form))],
    };
    let cards = cards.into_iter().map(|(title, fields)| view! { <Card title>{fields}</Card> });
    view! { {notes} {cards.collect_view()} }.into_any()
}

fn agency(form: &Filled) -> AnyView {
    view! {
        {form.text(q::SYSTEM_NAME)}
        {form.text(q::AGENCY_NAME)}
        {form.credit_code(q::CREDIT_CODE)}
        {form.text(q::CONTACT_NAME)}
        {form.date(q::APPLIED_ON)}
        {form.input(q::CONTACT_PHONE, "tel", None)}
        {form.text(q::CONTACT_EMAIL)}
    }
    .into_any()
}

fn system(form: &Filled) -> AnyView {
    let terminals = Terminal::ALL
        .iter()
        .map(|&each| form.checkbox(&q::terminal_field(each), each.label()))
        .collect_view();
    view! {
        {form.textarea(q::DESCRIPTION, 5)}
        {form.text(q::YEARLY_LOGINS)}
        {form.group(q::TERMINALS, view! { <div class="choices">{terminals}</div> })}
        {form.text(q::home(Environment::Test))}
        {form.text(q::home(Environment::Production))}
        {site::callbacks(form, Environment::Test)}
        {site::callbacks(form, Environment::Production)}
        {site::logout(form, Environment::ALL)}
        {form.text(q::DEVELOPER)}
        {form.text(q::DEVELOPER_CONTACT)}
        {form.input(q::DEVELOPER_PHONE, "tel", None)}
        {form.textarea(q::REMARKS, 3)}
    }
    .into_any()
}

fn data(form: &Filled) -> AnyView {
    let items = Item::offered().map(|item| form.checkbox(&q::item_field(item), summary::item(item)));
    let always = Item::ALWAYS.map(Item::label).join("、");
    let choices = view! {
        <div class="choices grid">{items.collect_view()}</div>
        <p class="hint">{format!("以下各项总会提供，无需勾选：{always}。")}</p>
    };
    view! {
        {form.group(q::DATA_ITEMS, choices)}
        {form.textarea(q::DATA_PURPOSE, 3)}
        {form.pick::<LeastLevel>(q::LEAST_LEVEL, "不限")}
    }
    .into_any()
}

fn security(edit: &Edit) -> AnyView {
    let form = &edit.form;
    let statements = q::STATEMENTS.map(|statement| {
        let heading = crate::domain::answers::Question { hint: "", ..statement };
        form.group(heading, form.checkbox(statement.name, statement.hint))
    });
    let slot = |slot: Slot| files::slot(edit.system.id, slot, &edit.files, form);
    // The files go last: if their size cuts the post short, all the text has arrived.
    view! {
        {statements.collect_view()}
        {form.radios::<SecurityKind>(q::SECURITY_KIND)}
        {form.date(q::SECURITY_UNTIL)}
        {slot(Slot::SecurityReport)}
        {slot(Slot::OtherApplication)}
    }
    .into_any()
}
