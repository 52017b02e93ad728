//! Either annex to read: a draft as typed, or a revision as checked.

use leptos::prelude::*;
use uuid::Uuid;

use crate::{
    components::{Tag, Tone, facts, file_link, table},
    domain::{
        Keyed,
        answers::{Answers, Question},
        attachment::Slot,
        callback::Callback,
        environment::Environment,
        form_a::{SecurityKind, Terminal, diff, questions as q},
        form_b::{ITEMS, Outcome, SPECIAL_CASES},
        privacy::Item,
        records::{Attachment, File, Form},
    },
    pages::portal::workbench::evidence::Shown,
};

/// A person's own text, with its line breaks.
pub fn typed(text: &str) -> AnyView {
    match text {
        "" => view! { <span class="muted">"未填写"</span> }.into_any(),
        text => view! { <span class="typed">{text.to_owned()}</span> }.into_any(),
    }
}

pub fn item(item: Item) -> AnyView {
    let tone = if item.level() == 3 { Tone::Warning } else { Tone::Neutral };
    view! { {item.label()} " " <Tag tone label=item.level_label() /> }.into_any()
}

pub fn callback(callback: &Callback) -> AnyView {
    view! {
        <p>
            <code>{callback.url.clone()}</code>
            " "
            {callback.options().map(|label| view! { <Tag tone=Tone::Warning label /> })}
        </p>
    }
    .into_any()
}

pub fn form(form: &Form, evidence: Option<&Shown>) -> AnyView {
    match form {
        Form::Application(form) => application(&form.answers()),
        Form::Report(form) => {
            let names =
                facts([("接入单位", typed(&form.agency_name)), ("业务系统", typed(&form.system_name))]);
            view! { {names} {report(&form.answers(), Some(form.conclusion()), evidence)} }.into_any()
        }
    }
}

pub fn attachments(system: Uuid, attachments: &[Attachment], slots: &[Slot]) -> AnyView {
    attachments_as(attachments, slots, |file| file_link(system, file))
}

/// An optional slot is left out while it is empty.
pub fn attachments_as(
    attachments: &[Attachment],
    slots: &[Slot],
    line: impl Fn(&File) -> AnyView,
) -> AnyView {
    facts(slots.iter().filter_map(|&slot| {
        let found = attachments.iter().filter(|attachment| attachment.slot == slot);
        let links: Vec<_> = found.map(|each| view! { <p>{line(&each.file)}</p> }).collect();
        if !links.is_empty() {
            return Some((slot.label(), links.into_any()));
        }
        (!slot.is_optional())
            .then(|| (slot.label(), view! { <span class="muted">"未上传"</span> }.into_any()))
    }))
}

pub fn agency(answers: &Answers) -> AnyView {
    facts(q::AGENCY.map(|question| row(answers, question)))
}

pub fn application(answers: &Answers) -> AnyView {
    let row = |question: Question| row(answers, question);
    let terminals: Vec<&str> = Terminal::ALL
        .iter()
        .filter(|&&each| answers.has(&q::terminal_field(each)))
        .map(|each| each.label())
        .collect();
    let system = [
        row(q::DESCRIPTION),
        row(q::YEARLY_LOGINS),
        (q::TERMINALS.label, typed(&terminals.join("、"))),
        row(q::home(Environment::Test)),
        row(q::home(Environment::Production)),
        callbacks(answers, Environment::Test),
        callbacks(answers, Environment::Production),
        row(q::DEVELOPER),
        row(q::DEVELOPER_CONTACT),
        row(q::DEVELOPER_PHONE),
        row(q::REMARKS),
    ];
    let logout =
        Environment::ALL.iter().flat_map(|&each| q::logout(each)).filter(|each| answers.has(each.name));
    let system = system.into_iter().chain(logout.map(row));
    let asked = Item::offered().filter(|&each| answers.has(&q::item_field(each)));
    let items =
        Item::ALWAYS.into_iter().chain(asked).map(|each| view! { <span>{item(each)}</span> }).collect_view();
    let kind = SecurityKind::from_key(answers.get(q::SECURITY_KIND.name)).map_or("", Keyed::label);
    let statements =
        q::STATEMENTS.map(|each| (each.label, typed(if answers.has(each.name) { each.hint } else { "" })));
    let security =
        [(q::SECURITY_KIND.label, typed(kind)), row(q::SECURITY_UNTIL)].into_iter().chain(statements);
    view! {
        <h3>{q::AGENCY_SECTION}</h3>
        {agency(answers)}
        <h3>{q::SYSTEM_SECTION}</h3>
        {facts(system)}
        <h3>{q::DATA_SECTION}</h3>
        {facts([
            (q::DATA_ITEMS.label, view! { <div class="chips">{items}</div> }.into_any()),
            row(q::DATA_PURPOSE),
            (q::LEAST_LEVEL.label, typed(&diff::least_level(answers))),
        ])}
        <h3>{q::SECURITY_SECTION}</h3>
        {facts(security)}
    }
    .into_any()
}

pub fn report(answers: &Answers, conclusion: Option<String>, evidence: Option<&Shown>) -> AnyView {
    let beside = |place: usize| evidence.map(|shown| shown.beside(place));
    let rows = ITEMS.iter().enumerate().map(|(place, item)| {
        let result = match Outcome::from_key(answers.get(item.result.name)) {
            None => view! { <span class="muted nowrap">"未填写"</span> }.into_any(),
            Some(outcome) => {
                let tone = match outcome {
                    Outcome::Normal => Tone::Success,
                    Outcome::Abnormal => Tone::Danger,
                    Outcome::NotApplicable => Tone::Neutral,
                };
                view! { <Tag tone label=outcome.label() /> }.into_any()
            }
        };
        let remark = answers.has(item.remark.name).then(|| {
            view! { <blockquote class="typed">{format!("备注：{}", answers.get(item.remark.name))}</blockquote> }
        });
        [
            view! { <span class="nowrap">{format!("{}. {}", item.number, item.function)}</span> }.into_any(),
            view! { {item.content} {remark} {beside(place)} }.into_any(),
            result,
        ]
    });
    let special = beside(ITEMS.len()).unwrap_or_else(|| typed(answers.get(SPECIAL_CASES.name)));
    let conclusion = conclusion.map(|words| ("结论", view! { <strong>{words}</strong> }.into_any()));
    view! {
        {table(["功能", "验证内容", "验证结果"], rows)}
        {facts([(SPECIAL_CASES.label, special)].into_iter().chain(conclusion))}
    }
    .into_any()
}

fn row(answers: &Answers, question: Question) -> (&'static str, AnyView) {
    (question.label, typed(answers.get(question.name)))
}

fn callbacks(answers: &Answers, environment: Environment) -> (&'static str, AnyView) {
    let shown: Vec<AnyView> = q::typed_callbacks(answers, environment).map(|each| callback(&each)).collect();
    (q::callbacks(environment).label, if shown.is_empty() { typed("") } else { shown.into_any() })
}
