//! One system of a ledger, and its passage to and from form A.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Column, callbacks};
use crate::domain::{
    Keyed,
    answers::Answers,
    callback::Callback,
    environment::Environment,
    form_a::{Site, Terminal, questions as q},
    privacy::Item,
    text,
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// In the sheet, from 1.
    pub number: u32,
    /// Those that are not empty. A secret's column has its hash.
    values: BTreeMap<Column, Box<str>>,
}

impl Row {
    pub(super) fn at(number: u32) -> Self {
        Self { number, ..Self::default() }
    }

    pub fn get(&self, column: Column) -> &str {
        self.values.get(&column).map_or("", |value| value)
    }

    pub fn set(&mut self, column: Column, value: String) {
        if !value.is_empty() {
            self.values.insert(column, value.into());
        }
    }

    /// What makes two names the same: neither spaces nor the width of brackets count.
    pub fn likeness(name: &str) -> String {
        text::fold(name).to_lowercase()
    }

    pub fn answers(&self) -> Answers {
        let mut answers = Answers::default();
        for (&column, value) in self.values.iter().filter(|(column, _)| is_plain_field(**column)) {
            answers.set(column.key(), &**value);
        }
        for (column, label, field) in ticks() {
            if self.get(column).lines().any(|line| line == label) {
                answers.set(field, "on");
            }
        }
        for &environment in Environment::ALL {
            let callbacks = self.get(Column::callbacks(environment)).lines().map(callbacks::read).collect();
            let site = Site { callbacks, ..Site::default() };
            site.answers(environment).iter().for_each(|(name, value)| answers.set(name, value));
        }
        answers
    }

    /// The row that [`Self::answers`] turns back into these.
    pub fn of(answers: &Answers) -> Self {
        let mut row = Self::default();
        for &column in Column::ALL.iter().filter(|&&column| is_plain_field(column)) {
            row.set(column, answers.get(column.key()).into());
        }
        for (column, label, _) in ticks().filter(|(.., field)| answers.has(field)) {
            row.set(column, format!("{}\n{label}", row.get(column)).trim_start().into());
        }
        for &environment in Environment::ALL {
            let lines: Vec<String> = q::typed_callbacks(answers, environment).map(Callback::worded).collect();
            row.set(Column::callbacks(environment), lines.join("\n"));
        }
        row
    }
}

fn is_plain_field(column: Column) -> bool {
    use Column::*;
    column < TestClientId && !matches!(column, Terminals | DataItems | TestCallbacks | ProductionCallbacks)
}

/// Each box of form A: its column, its label there, and its field.
fn ticks() -> impl Iterator<Item = (Column, &'static str, String)> {
    let terminals =
        Terminal::ALL.iter().map(|&each| (Column::Terminals, each.label(), q::terminal_field(each)));
    terminals.chain(Item::offered().map(|each| (Column::DataItems, each.label(), q::item_field(each))))
}
