//! The fields of form A that can change without review.

use super::{diff::Difference, questions as q};
use crate::domain::{
    Checked,
    answers::{Answers, Problems, Question, Reader},
    audit, identifiers,
    privacy::Item,
    text,
};

pub const QUESTIONS: [Question; 5] =
    [q::CONTACT_NAME, q::CONTACT_PHONE, q::CONTACT_EMAIL, q::DEVELOPER_CONTACT, q::DEVELOPER_PHONE];

/// Gives these fields alone, cleaned.
pub fn read(typed: &Answers) -> Result<Answers, Problems> {
    let mut reader = Reader::new(typed);
    let clean = read_with(&mut reader);
    reader.finish(clean)
}

pub(super) fn read_with(reader: &mut Reader) -> Answers {
    let checks: [fn(&str) -> Checked<String>; 5] =
        [text::person_name, identifiers::phone, identifiers::email, text::person_name, identifiers::phone];
    let fields = QUESTIONS.into_iter().zip(checks);
    fields.map(|(question, check)| (question.name, reader.required(question, check))).collect()
}

pub fn of(answers: &Answers) -> Answers {
    QUESTIONS.iter().map(|question| (question.name, answers.get(question.name))).collect()
}

/// For the audit trail.
pub fn masked_changes(old: &Answers, new: &Answers) -> String {
    let masks = [Item::Name, Item::Mobile, Item::Email, Item::Name, Item::Mobile];
    let changed =
        QUESTIONS.into_iter().zip(masks).filter(|(each, _)| old.get(each.name) != new.get(each.name));
    audit::changes(
        changed.map(|(each, mask)| {
            (each.label, mask.masked(old.get(each.name)), mask.masked(new.get(each.name)))
        }),
    )
}

/// Whether a change touches nothing else, but for its own date.
pub fn are_all_of(differences: &[Difference]) -> bool {
    let is_contact = |name: &str| QUESTIONS.iter().any(|question| question.name == name);
    differences.iter().all(|each| is_contact(each.name) || each.name == q::APPLIED_ON.name)
}
