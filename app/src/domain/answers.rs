//! A form as it was typed, and the problems found in it. Drafts are stored this way.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Checked, text};

/// Field name to typed text. A ticked box has a value; an unticked one is absent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answers(BTreeMap<String, String>);

impl Answers {
    pub fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    pub fn has(&self, name: &str) -> bool {
        !text::trim(self.get(name)).is_empty()
    }

    pub fn set(&mut self, name: impl Into<String>, value: impl Into<String>) {
        // Browsers post CRLF but script reads LF, and both must make the same draft.
        match value.into().replace("\r\n", "\n") {
            value if value.is_empty() => self.0.remove(&name.into()),
            value => self.0.insert(name.into(), value),
        };
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// These answers, with the named ones taken from `posted`.
    pub fn updated(&self, names: &[String], posted: &Self) -> Self {
        let mut updated = self.clone();
        for name in names {
            updated.set(name, posted.get(name));
        }
        updated
    }
}

impl<N: Into<String>, V: Into<String>> FromIterator<(N, V)> for Answers {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        let mut answers = Self::default();
        for (name, value) in pairs {
            answers.set(name, value);
        }
        answers
    }
}

/// One question of a form.
#[derive(Clone, Copy, Debug)]
pub struct Question {
    pub name: &'static str,
    pub label: &'static str,
    pub hint: &'static str,
}

impl Question {
    pub const fn new(name: &'static str, label: &'static str, hint: &'static str) -> Self {
        Self { name, label, hint }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub name: String,
    pub label: String,
    pub message: String,
}

/// In the order of the form.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problems(pub Vec<Problem>);

impl Problems {
    pub fn one(question: Question, message: impl Into<String>) -> Self {
        let mut problems = Self::default();
        problems.add(question.name, question.label, message);
        problems
    }

    pub fn add(&mut self, name: &str, label: &str, message: impl Into<String>) {
        self.0.push(Problem { name: name.into(), label: label.into(), message: message.into() });
    }

    pub fn at(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|problem| problem.name == name).map(|problem| problem.message.as_str())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// Reads a whole form and gathers every problem, not just the first.
pub struct Reader<'a> {
    pub answers: &'a Answers,
    pub problems: Problems,
}

impl<'a> Reader<'a> {
    pub fn new(answers: &'a Answers) -> Self {
        Self { answers, problems: Problems::default() }
    }

    pub fn refuse(&mut self, question: Question, message: impl Into<String>) {
        self.problems.add(question.name, question.label, message);
    }

    /// On a problem it returns a placeholder, which `finish` never lets out.
    pub fn required<T: Default>(&mut self, question: Question, check: impl FnOnce(&str) -> Checked<T>) -> T {
        if !self.answers.has(question.name) {
            self.refuse(question, "请填写此项");
        }
        self.optional(question, check)
    }

    pub fn optional<T: Default>(&mut self, question: Question, check: impl FnOnce(&str) -> Checked<T>) -> T {
        if !self.answers.has(question.name) {
            return T::default();
        }
        check(self.answers.get(question.name)).unwrap_or_else(|message| {
            self.refuse(question, message);
            T::default()
        })
    }

    pub fn choice<T: super::Keyed>(&mut self, question: Question) -> Option<T> {
        let chosen = T::from_key(self.answers.get(question.name));
        if chosen.is_none() {
            self.refuse(question, "请选择一项");
        }
        chosen
    }

    pub fn finish<T>(self, value: T) -> Result<T, Problems> {
        if self.problems.is_empty() { Ok(value) } else { Err(self.problems) }
    }
}

pub fn line(limit: usize) -> impl Fn(&str) -> Checked<String> {
    move |typed| text::at_most(limit, text::line(typed)).and_then(text::not_blank)
}

pub fn paragraphs(limit: usize) -> impl Fn(&str) -> Checked<String> {
    move |typed| text::at_most(limit, text::paragraphs(typed)).and_then(text::not_blank)
}
