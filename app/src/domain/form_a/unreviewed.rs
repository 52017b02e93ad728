//! Contacts and test addresses can be edited in two places at once: directly, and in an open application.
//! The later edit of each wins. The draft is never written to, because its print may be out for the seal.

use serde::{Deserialize, Serialize};

use super::{Site, contacts};
use crate::domain::{
    answers::{Answers, Reader},
    environment::Environment,
};

/// The part of form A that needs no review.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Unreviewed {
    pub contacts: Answers,
    pub test_site: Site,
}

/// What direct edits have made of an open application.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Overlay {
    /// What its draft said at the last direct edit. Whatever differs from this was typed later.
    pub draft: Unreviewed,
    /// What that draft would have put in force.
    pub merged: Unreviewed,
}

impl Unreviewed {
    /// Cleaned, so that another spelling is no edit. What is half typed counts as absent.
    pub fn of(answers: &Answers) -> Self {
        let mut reader = Reader::new(answers);
        Self {
            contacts: contacts::read_with(&mut reader),
            test_site: Site::read(&mut reader, Environment::Test),
        }
    }

    /// `form`, with these values in place of its own.
    pub fn put_into(&self, form: &Answers) -> Answers {
        let names = contacts::QUESTIONS.map(|question| question.name.to_owned());
        let site = self.test_site.answers(Environment::Test);
        form.updated(&names, &self.contacts).updated(&Site::fields(Environment::Test), &site)
    }

    /// These values, after a later edit that turned `before` into `after`.
    pub fn edited(&self, before: &Self, after: &Self) -> Self {
        let contacts = contacts::QUESTIONS.map(|question| {
            let [own, before, after] = [self, before, after].map(|each| each.contacts.get(question.name));
            (question.name, later(own, before, after))
        });
        let [own, before, after] = [self, before, after].map(|each| &each.test_site);
        let mut callbacks = later_list(&own.callbacks, &before.callbacks, &after.callbacks, |each| &each.url);
        // Each side has removed what the other kept, and a client needs one.
        if callbacks.is_empty() {
            callbacks.clone_from(&after.callbacks);
        }
        let test_site = Site {
            home: later(&own.home, &before.home, &after.home).clone(),
            callbacks,
            logout_returns: later_list(
                &own.logout_returns,
                &before.logout_returns,
                &after.logout_returns,
                |url| url,
            ),
            logout_notice: later(&own.logout_notice, &before.logout_notice, &after.logout_notice).clone(),
        };
        Self { contacts: contacts.into_iter().collect(), test_site }
    }
}

impl Overlay {
    /// What a form of that application would put in force.
    pub fn over(&self, form: &Unreviewed) -> Unreviewed {
        self.merged.edited(&self.draft, form)
    }
}

fn later<T: PartialEq>(own: T, before: T, after: T) -> T {
    if before == after { own } else { after }
}

/// Addresses are told apart by their text, since rows shift. What either side added stays, unless both put
/// something in the place of the same address.
fn later_list<T: Clone + PartialEq>(own: &[T], before: &[T], after: &[T], url: fn(&T) -> &String) -> Vec<T> {
    let find = |list: &[T], item: &T| list.iter().find(|each| url(each) == url(item)).cloned();
    let replacement = |list: &[T], row: usize| {
        let is_gone = before.get(row).is_some_and(|old| find(list, old).is_none());
        list.get(row).filter(|new| is_gone && find(before, new).is_none()).cloned()
    };
    let mut merged: Vec<T> = Vec::new();
    for (row, item) in own.iter().enumerate() {
        merged.extend(match (find(before, item), find(after, item)) {
            (Some(old), Some(new)) => Some(later(item.clone(), old, new)),
            (None, Some(new)) => Some(new),
            (Some(_), None) => {
                before.iter().position(|old| url(old) == url(item)).and_then(|row| replacement(after, row))
            }
            (None, None) => replacement(own, row).and(replacement(after, row)).or(Some(item.clone())),
        });
    }
    merged.extend(after.iter().filter(|item| !before.contains(item)).cloned());
    let mut distinct = Vec::new();
    for item in merged {
        if find(&distinct, &item).is_none() {
            distinct.push(item);
        }
    }
    distinct
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::callback::Callback;

    /// One letter for each callback, in upper case if it has the query option.
    fn site(letters: &str) -> Unreviewed {
        let callback = |letter: char| Callback {
            url: letter.to_ascii_lowercase().into(),
            extra_query: letter.is_uppercase(),
            hash_route: false,
        };
        let test_site = Site { callbacks: letters.chars().map(callback).collect(), ..Site::default() };
        Unreviewed { test_site, ..Unreviewed::default() }
    }

    #[test]
    fn two_edits_of_a_list_both_count_and_the_later_wins_where_they_meet() {
        for (before, earlier, later, merged) in [
            ("a", "ab", "a", "ab"),
            ("a", "a", "ab", "ab"),
            ("a", "ab", "ac", "abc"),
            ("a", "ab", "ab", "ab"),
            ("a", "b", "c", "c"),
            ("a", "b", "ac", "bc"),
            ("a", "ab", "c", "cb"),
            ("ab", "b", "ab", "b"),
            ("ab", "b", "ac", "c"),
            ("ab", "abc", "b", "bc"),
            ("ab", "a", "b", "b"),
            ("a", "A", "ab", "Ab"),
            ("ab", "b", "Ab", "bA"),
        ] {
            let result = site(earlier).edited(&site(before), &site(later));
            assert_eq!(result, site(merged), "{before} {earlier} {later}");
        }
    }

    #[test]
    fn another_spelling_in_the_draft_is_no_edit() {
        let phone = |typed| Unreviewed::of(&Answers::from_iter([("contact_phone", typed)]));
        let overlay = Overlay { draft: phone("199-0000-0000"), merged: phone("16600000000") };
        assert_eq!(overlay.over(&phone("19900000000")), phone("16600000000"));
        assert_eq!(overlay.over(&phone("19200000000")), phone("19200000000"));
    }
}
