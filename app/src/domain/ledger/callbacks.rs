//! A cell of callbacks. Each may be followed by its options, in brackets.

use super::lists;
use crate::domain::{
    Checked, callback::Callback, environment::Environment, form_a::questions::MOST_CALLBACKS, text,
};

const OPENING: [char; 4] = ['（', '(', '【', '['];
const CLOSING: [char; 4] = ['）', ')', '】', ']'];
/// As [`text::fold`] leaves them, the longest first.
const EXTRA_QUERY: [&str; 4] = ["允许附加查询参数", "允许附加参数", "附加查询参数", "附加参数"];
const HASH_ROUTE: [&str; 4] = ["使用#路由", "使用hash路由", "#路由", "hash路由"];

/// The address, and what the brackets after it say. Brackets about anything else are part of the address.
fn split(line: &str) -> (&str, String) {
    let (mut url, mut note) = (line, String::new());
    while let Some((before, inside)) = url.strip_suffix(CLOSING).and_then(|rest| rest.rsplit_once(OPENING))
        && ["附加", "参数", "路由"].iter().any(|word| inside.contains(word))
    {
        url = text::trim(before);
        note += &text::fold(inside).to_lowercase();
    }
    (url, note)
}

/// A line as [`Callback::worded`] writes it. A `#` speaks for itself.
pub fn read(line: &str) -> Callback {
    let (url, note) = split(line);
    let extra_query = is_understood(&note) && EXTRA_QUERY.iter().any(|words| note.contains(words));
    Callback { url: url.into(), extra_query, hash_route: url.contains('#') }
}

/// Any other word may be a denial.
fn is_understood(note: &str) -> bool {
    let known = EXTRA_QUERY.iter().chain(&HASH_ROUTE);
    !known.fold(note.to_owned(), |rest, words| rest.replace(words, "")).contains(char::is_alphanumeric)
}

fn check(line: &str, environment: Environment) -> Checked<String> {
    let ((_, note), Callback { url, extra_query, hash_route }) = (split(line), read(line));
    if !is_understood(&note) {
        return Err("括号中只能填写“允许附加查询参数”或“使用 # 路由”，不需要时请删除括号".into());
    }
    if note.contains("路由") && !hash_route {
        return Err("注明了“使用 # 路由”，但地址中没有“#”。请填写完整地址，如 /app/#/login".into());
    }
    Ok(Callback::check(&url, extra_query, hash_route, environment)?.worded())
}

pub fn clean(typed: &str, environment: Environment) -> Checked<String> {
    // Options on a line of their own belong to the address above.
    let joined = typed
        .lines()
        .map(text::trim)
        .fold(String::new(), |all, line| all + if line.starts_with(OPENING) { "" } else { "\n" } + line);
    let mut all: Vec<Callback> = Vec::new();
    for callback in lists::each(&joined, MOST_CALLBACKS, |line| check(line, environment))?.lines().map(read) {
        match all.iter_mut().find(|earlier| earlier.url == callback.url) {
            Some(earlier) => earlier.extra_query |= callback.extra_query,
            None => all.push(callback),
        }
    }
    Ok(all.into_iter().map(Callback::worded).collect::<Vec<_>>().join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_read_however_they_are_bracketed() {
        let (query, both) = (
            "https://a.example/sso（允许附加查询参数）",
            "https://a.example/#/（允许附加查询参数，使用 # 路由）",
        );
        for (typed, expected) in [
            (query, query),
            ("https://a.example/sso(允许附加查询参数)", query),
            ("https://a.example/sso 【允许附加参数】", query),
            ("https://a.example/sso\n（允许附加查询参数）", query),
            ("https://a.example/sso；https://a.example/sso（允许附加查询参数）", query),
            (both, both),
            ("https://a.example/#/ (使用＃路由、允许附加查询参数)", both),
            ("https://a.example/#/（使用 # 路由）（允许附加查询参数）", both),
            ("https://a.example/a(1)", "https://a.example/a(1)"),
        ] {
            assert_eq!(clean(typed, Environment::Production).unwrap(), expected, "{typed}");
        }
    }

    #[test]
    fn a_note_that_cannot_be_followed_is_refused() {
        for (typed, hint) in [
            ("https://a.example/sso(不允许附加查询参数)", "只能填写"),
            ("https://a.example/app/（使用 # 路由）", "没有“#”"),
        ] {
            assert!(clean(typed, Environment::Production).unwrap_err().contains(hint), "{typed}");
        }
    }
}
