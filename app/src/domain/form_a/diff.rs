//! Form A as one line of words for each field, to comment on and to compare.

use super::{LeastLevel, SecurityKind, Terminal, questions as q};
use crate::domain::{
    Keyed,
    answers::{Answers, Question},
    attachment::Slot,
    callback::Callback,
    environment::Environment,
    privacy::Item,
    records::{Attachment, File},
};

#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    pub name: &'static str,
    pub label: &'static str,
    pub before: String,
    pub after: String,
}

/// [`rows_with_files`], for a form with one file at most.
pub fn rows(answers: &Answers, security_report: Option<&File>) -> Vec<(Question, String)> {
    let attached = security_report.map(|file| Attachment::of(Slot::SecurityReport, file.clone()));
    rows_with_files(answers, attached.as_slice())
}

/// Each field in the form's order, then each slot but that of the scans.
pub fn rows_with_files(answers: &Answers, attached: &[Attachment]) -> Vec<(Question, String)> {
    let text = |question: Question| (question, answers.get(question.name).to_owned());
    let ticked = |question: Question, choices: Vec<(String, &str)>| {
        let chosen = choices.into_iter().filter(|(field, _)| answers.has(field)).map(|(_, label)| label);
        (question, chosen.collect::<Vec<_>>().join("、"))
    };
    let kind = SecurityKind::from_key(answers.get(q::SECURITY_KIND.name)).map_or("", Keyed::label);
    let mut rows = Vec::from(q::AGENCY.map(text));
    rows.extend([
        text(q::DESCRIPTION),
        text(q::YEARLY_LOGINS),
        ticked(
            q::TERMINALS,
            Terminal::ALL.iter().map(|&each| (q::terminal_field(each), each.label())).collect(),
        ),
    ]);
    rows.extend(Environment::ALL.iter().map(|&environment| text(q::home(environment))));
    rows.extend(
        Environment::ALL
            .iter()
            .map(|&environment| (q::callbacks(environment), callbacks(answers, environment))),
    );
    rows.extend(Environment::ALL.iter().flat_map(|&environment| q::logout(environment)).map(text));
    rows.extend([q::DEVELOPER, q::DEVELOPER_CONTACT, q::DEVELOPER_PHONE, q::REMARKS].map(text));
    rows.extend([
        ticked(q::DATA_ITEMS, Item::offered().map(|item| (q::item_field(item), item.label())).collect()),
        text(q::DATA_PURPOSE),
        (q::LEAST_LEVEL, least_level(answers)),
        (q::SECURITY_KIND, kind.into()),
        text(q::SECURITY_UNTIL),
        files_row(Slot::SecurityReport, attached),
        files_row(Slot::OtherApplication, attached),
    ]);
    rows
}

/// A slot's files, each by its name and the start of its hash.
pub fn files_row(slot: Slot, attached: &[Attachment]) -> (Question, String) {
    let in_slot = attached.iter().filter(|each| each.slot == slot);
    let names = in_slot.map(|each| format!("{}（{}）", each.file.name, &each.file.sha256[..8]));
    (slot.question(), names.collect::<Vec<_>>().join("\n"))
}

/// Takes two results of [`rows`].
pub fn between(before: Vec<(Question, String)>, after: Vec<(Question, String)>) -> Vec<Difference> {
    let pairs = before.into_iter().zip(after).filter(|((_, before), (_, after))| before != after);
    pairs
        .map(|((Question { name, label, .. }, before), (_, after))| Difference { name, label, before, after })
        .collect()
}

pub fn least_level(answers: &Answers) -> String {
    let typed = answers.get(q::LEAST_LEVEL.name);
    match LeastLevel::from_key(typed) {
        Some(level) => level.label().into(),
        None if typed.is_empty() => "不限".into(),
        None => typed.into(),
    }
}

fn callbacks(answers: &Answers, environment: Environment) -> String {
    q::typed_callbacks(answers, environment).map(Callback::worded).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::role::Role;

    #[test]
    fn no_field_can_change_unseen() {
        let fields = q::fields(Role::Accessor);
        let full: Answers = fields.iter().map(|(name, _)| (name, "level_three")).collect();
        // These must be ticked in every revision, or say nothing of the system.
        let constant = [q::STATEMENTS[0].name, q::STATEMENTS[1].name, q::CREDIT_CODE_VOUCHED.name];
        for (name, _) in fields.iter().filter(|(name, _)| !constant.contains(&name.as_str())) {
            let mut changed = full.clone();
            changed.set(name, "");
            assert_eq!(between(rows(&full, None), rows(&changed, None)).len(), 1, "{name}");
        }
    }
}
