//! An operation's input from the query or the body, and what is wrong with it in Chinese.

use std::fmt::Display;

use app::domain::Checked;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::deserialize;

use super::operation::Caller;

pub fn read<I: DeserializeOwned>(caller: &Caller, takes_json: bool) -> Checked<I> {
    if takes_json { of_body(&caller.body) } else { of_query(caller.call.uri.query().unwrap_or_default()) }
}

fn of_query<I: DeserializeOwned>(query: &str) -> Checked<I> {
    let pairs = url::form_urlencoded::parse(query.as_bytes());
    deserialize(serde_urlencoded::Deserializer::new(pairs)).map_err(explain)
}

fn of_body<I: DeserializeOwned>(body: &[u8]) -> Checked<I> {
    // PowerShell and Notepad write a byte order mark. Going through a map refuses an array, which serde
    // would take for a struct.
    let object = serde_json::from_slice(body.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(body));
    let object = object.map_err(|error| match error.is_data() {
        true => "应为一个 JSON 对象".into(),
        false => format!("第 {} 行第 {} 列不是有效的 JSON", error.line(), error.column()),
    })?;
    deserialize(Value::Object(object)).map_err(explain)
}

/// serde gives its kinds of error as English text only.
fn explain<E: Display>(error: serde_path_to_error::Error<E>) -> String {
    let (path, message) = (error.path(), error.inner().to_string());
    let mut quoted = message.split('`').skip(1).step_by(2);
    let name = quoted.next().unwrap_or_default();
    match message.split(" `").next() {
        Some("missing field") => format!("缺少字段 {name}"),
        Some("unknown field") => format!("没有字段 {name}"),
        Some("duplicate field") => format!("字段 {name} 重复了"),
        Some("unknown variant") => format!("{path} 应为 {} 之一", quoted.collect::<Vec<_>>().join("、")),
        _ => format!("{path} 的类型或格式不对"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Input {
        version: u8,
        side: Option<Side>,
    }

    #[derive(Debug, PartialEq, serde::Deserialize)]
    enum Side {
        Left,
        Right,
    }

    #[test]
    fn each_fault_is_named_in_chinese() {
        assert_eq!(of_query("version=1&side=Left"), Ok(Input { version: 1, side: Some(Side::Left) }));
        for (read, cause) in [
            (of_body::<Input>(b"{}"), "缺少字段 version"),
            (of_body(br#"{"version": "1"}"#), "version 的类型或格式不对"),
            (of_body(br#"{"version": 1, "sdie": 1}"#), "没有字段 sdie"),
            (of_body(br#"{"version": 1, "side": "Up"}"#), "side 应为 Left、Right 之一"),
            (of_body(b"[1]"), "应为一个 JSON 对象"),
            (of_body(b"{\n'"), "第 2 行第 1 列不是有效的 JSON"),
            (of_query("version=x"), "version 的类型或格式不对"),
            (of_query("version=1&version=2"), "字段 version 重复了"),
        ] {
            assert_eq!(read.unwrap_err(), cause);
        }
    }
}
