//! A system's addresses in one environment.

use serde::{Deserialize, Serialize};

use super::questions as q;
use crate::domain::{
    Checked,
    answers::{Answers, Reader},
    callback::Callback,
    environment::Environment,
    text, web_address,
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Site {
    pub home: String,
    pub callbacks: Vec<Callback>,
    /// OpenID Connect's `post_logout_redirect_uris`.
    #[serde(default)]
    pub logout_returns: Vec<String>,
    /// OpenID Connect's `backchannel_logout_uri`.
    #[serde(default)]
    pub logout_notice: Option<String>,
}

impl Site {
    pub fn origins(&self) -> std::collections::BTreeSet<String> {
        self.addresses().filter_map(web_address::origin).collect()
    }

    /// Its callbacks, in the form in which they are compared with other systems'.
    pub fn claims(&self) -> impl Iterator<Item = String> {
        self.callbacks.iter().map(|callback| web_address::normal(&callback.url))
    }
    pub fn read(reader: &mut Reader, environment: Environment) -> Self {
        Self {
            home: reader.required(q::home(environment), |typed| web_address::check(typed, environment)),
            callbacks: read_callbacks(reader, environment),
            logout_returns: reader
                .optional(q::logout_returns(environment), |typed| lines(typed, environment)),
            logout_notice: reader.optional(q::logout_notice(environment), |typed| {
                web_address::check_without_fragment(typed, environment).map(Some)
            }),
        }
    }

    /// The names of its fields in form A.
    pub fn fields(environment: Environment) -> Vec<String> {
        let rows = q::callback_rows(environment).flat_map(|row| [row.url, row.extra_query, row.hash_route]);
        let single = q::logout(environment).into_iter().chain([q::home(environment)]);
        rows.chain(single.map(|question| question.name.into())).collect()
    }

    /// As typed, with no check.
    pub fn typed(answers: &Answers, environment: Environment) -> Self {
        let [returns, notice] = q::logout(environment).map(|question| answers.get(question.name));
        Self {
            home: answers.get(q::home(environment).name).into(),
            callbacks: q::typed_callbacks(answers, environment).collect(),
            logout_returns: returns.lines().map(Into::into).collect(),
            logout_notice: Some(notice.to_owned()).filter(|notice| !notice.is_empty()),
        }
    }

    /// The answers that `read` turns back into this site.
    pub fn answers(&self, environment: Environment) -> Answers {
        let tick = |ticked: bool| if ticked { "on" } else { "" };
        let mut answers = Answers::from_iter([
            (q::home(environment).name, self.home.clone()),
            (q::logout_returns(environment).name, self.logout_returns.join("\n")),
            (q::logout_notice(environment).name, self.logout_notice.clone().unwrap_or_default()),
        ]);
        for (row, callback) in q::callback_rows(environment).zip(&self.callbacks) {
            answers.set(row.url, &callback.url);
            answers.set(row.extra_query, tick(callback.extra_query));
            answers.set(row.hash_route, tick(callback.hash_route));
        }
        answers
    }

    /// The home page and the callbacks.
    pub fn addresses(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.home.as_str()).chain(self.callbacks.iter().map(|callback| callback.url.as_str()))
    }

    pub fn logout_addresses(&self) -> impl Iterator<Item = &str> {
        self.logout_returns.iter().chain(&self.logout_notice).map(String::as_str)
    }

    /// Whether the address is on the same origin as the home page or a callback.
    pub fn owns(&self, address: &str) -> bool {
        web_address::origin(address).is_some_and(|origin| {
            self.addresses().any(|own| web_address::origin(own).as_ref() == Some(&origin))
        })
    }
}

fn read_callbacks(reader: &mut Reader, environment: Environment) -> Vec<Callback> {
    let answers = reader.answers;
    let rows: Vec<_> = q::callback_rows(environment).filter(|row| answers.has(&row.url)).collect();
    if rows.is_empty() {
        reader.refuse(q::callbacks(environment), "请填写此项");
    }
    let mut callbacks: Vec<Callback> = Vec::new();
    for row in rows {
        let (extra_query, hash_route) = (answers.has(&row.extra_query), answers.has(&row.hash_route));
        match Callback::check(answers.get(&row.url), extra_query, hash_route, environment) {
            Ok(callback) if callbacks.iter().any(|other| other.url == callback.url) => {
                reader.problems.add(&row.url, &row.label, "与上面的地址重复，请删除一个");
            }
            Ok(callback) => callbacks.push(callback),
            Err(message) => reader.problems.add(&row.url, &row.label, message),
        }
    }
    callbacks
}

fn lines(typed: &str, environment: Environment) -> Checked<Vec<String>> {
    let lines: Vec<(usize, &str)> =
        (1..).zip(typed.lines()).filter(|(_, line)| !text::trim(line).is_empty()).collect();
    if lines.len() > q::MOST_CALLBACKS {
        return Err(format!("最多 {} 个地址，现有 {} 个", q::MOST_CALLBACKS, lines.len()));
    }
    let check = |(number, line)| {
        web_address::check_without_fragment(line, environment).map_err(|why| format!("第 {number} 行：{why}"))
    };
    lines.into_iter().map(check).collect()
}
