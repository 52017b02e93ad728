//! Web addresses as people paste them. The text is kept as typed: parsing would normalise it.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use url::Url;

use super::{Checked, environment::Environment, text};

pub const LONGEST: usize = 500;

/// Checks a home page or callback, and returns it with its ends trimmed.
pub fn check(typed: &str, environment: Environment) -> Checked<String> {
    let address = text::at_most(LONGEST, text::trim(typed).to_owned())?;
    let url = parse(&address)?;
    if environment == Environment::Production && url.scheme() != "https" {
        return Err("生产环境必须使用 https://（规范 7.3.6）".into());
    }
    Ok(address)
}

/// For a logout address. Back-Channel Logout §2.2 forbids one, and a `state` after one would not reach the server.
pub fn check_without_fragment(typed: &str, environment: Environment) -> Checked<String> {
    match check(typed, environment)? {
        address if address.contains('#') => Err("不能含有“#”".into()),
        address => Ok(address),
    }
}

/// The one validator of the portal and the identity provider.
pub fn parse(address: &str) -> Checked<Url> {
    if let Some((index, odd)) = address.chars().enumerate().find(|&(_, c)| is_odd(c)) {
        return Err(format!("第 {} 个字符是{}", index + 1, name(odd)));
    }
    let Some((_, authority, _)) = split(address) else {
        return Err("应以 https:// 开头，后面紧跟域名".into());
    };
    if authority.contains('@') {
        return Err("不能含有用户名或密码（“@”之前的部分）".into());
    }
    let parsed = Url::parse(address);
    // Parsing turns `%2A` and look-alikes such as `﹡` into one.
    if authority.contains('*') || parsed.as_ref().is_ok_and(|url| url.authority().contains('*')) {
        return Err("不能使用通配符“*”，请填写完整的域名".into());
    }
    // The URL standard lets a host have `"`, `&` and more, which no name in the DNS has.
    let is_name = |domain: &str| domain.bytes().all(|b| b.is_ascii_alphanumeric() || b"-._".contains(&b));
    match parsed {
        Ok(url) if url.domain().is_none_or(is_name) => Ok(url),
        Err(url::ParseError::InvalidPort) => Err("端口应为 65535 以内的数字".into()),
        _ => Err("域名或 IP 地址无效，请核对".into()),
    }
}

/// `https://host:port`, normalised, for comparing sites.
pub fn origin(address: &str) -> Option<String> {
    Some(parse(address).ok()?.origin().ascii_serialization())
}

/// The address as a `Location` header carries it. Escapes that it has already stay as they are.
pub fn to_ascii(address: &str) -> Option<String> {
    const UNSAFE: &AsciiSet = &CONTROLS.add(b' ');
    let url = parse(address).ok()?;
    let (scheme, authority, rest) = split(address)?;
    let site = if authority.is_ascii() {
        format!("{scheme}://{authority}")
    } else {
        url.origin().ascii_serialization()
    };
    Some(format!("{site}{}", utf8_percent_encode(rest, UNSAFE)))
}

fn split(address: &str) -> Option<(&str, &str, &str)> {
    let (scheme, rest) = address.split_once("://")?;
    let (authority, rest) = rest.split_at(rest.find(['/', '?', '#']).unwrap_or(rest.len()));
    let is_web = scheme.eq_ignore_ascii_case("https") || scheme.eq_ignore_ascii_case("http");
    (is_web && !authority.is_empty()).then_some((scheme, authority, rest))
}

fn is_odd(c: char) -> bool {
    c.is_whitespace()
        || c.is_control()
        || text::is_invisible(c)
        || matches!(c, '！'..='～' | '。' | '、' | '\\' | '"' | '<' | '>')
}

fn name(odd: char) -> String {
    match odd {
        '\n' | '\r' => "换行，每栏只填一个地址".into(),
        c if c.is_whitespace() => "空格，请删除".into(),
        c if c.is_control() || text::is_invisible(c) => {
            format!("不可见字符 U+{:04X}，请重新输入", u32::from(c))
        }
        c @ ('！'..='～' | '。') => format!("全角的“{c}”，请改为半角的“{}”", text::fold(&c.to_string())),
        c => format!("“{c}”，地址中不能使用"),
    }
}

pub fn host(address: &str) -> Option<String> {
    parse(address).ok()?.host_str().map(Into::into)
}

/// One spelling for addresses that reach the same page, to find a callback that two systems share.
pub fn normal(address: &str) -> String {
    parse(address).map_or_else(|_| address.into(), String::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn live(typed: &str) -> Checked<String> {
        check(typed, Environment::Production)
    }

    #[test]
    fn ends_are_trimmed_and_the_rest_is_kept() {
        assert_eq!(
            live(" \u{3000}https://ZWFW.rp.example:443/Cb\u{200B}").unwrap(),
            "https://ZWFW.rp.example:443/Cb"
        );
    }

    #[test]
    fn each_fault_is_named() {
        for (typed, hint) in [
            ("https：//rp.example", "第 6 个字符是全角的“：”"),
            ("https://rp.example/a b", "空格"),
            ("https://rp\u{200B}.example", "U+200B"),
            ("https://rp.example\\@other.example", "“\\”"),
            ("https://user@rp.example", "用户名"),
            ("https://*.rp.example", "通配符"),
            ("https://﹡.rp.example", "通配符"),
            ("https://%2A.rp.example", "通配符"),
            ("https://rp.example:99999", "端口"),
            ("https://rp%22.example", "域名"),
            ("https:///rp.example", "开头"),
            ("javascript://rp.example/%0aalert(1)", "开头"),
            ("rp.example/cb", "开头"),
            ("http://rp.example", "7.3.6"),
        ] {
            assert!(live(typed).unwrap_err().contains(hint), "{typed}");
        }
        assert!(check("http://127.0.0.1:3000/cb", Environment::Test).is_ok());
    }

    #[test]
    fn chinese_is_encoded_once() {
        let encoded = "https://rp.example/%E5%9B%9E%E8%B0%83";
        assert_eq!(to_ascii("https://rp.example/回调").unwrap(), encoded);
        assert_eq!(to_ascii(encoded).unwrap(), encoded);
        assert_eq!(to_ascii("https://例子.example:8443/cb").unwrap(), "https://xn--fsqu00a.example:8443/cb");
    }
}
