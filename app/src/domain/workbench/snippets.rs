//! Code and configuration with a system's own values. The secret is always a placeholder.
//!
//! Each file in `app/snippets` is a whole program. `{{NAME}}` is filled in, a line that ends in the comment
//! `openid` is for that protocol alone, and a comment that starts with a number begins a step.

use super::{Addresses, Protocol};
use crate::domain::{keyed_enum, records::Client};

pub const BUTTON_LABEL: &str = "广东省统一身份认证平台登录";

keyed_enum! {
    Language {
        Curl = "curl" "curl",
        Java = "java" "Java",
        Php = "php" "PHP",
        Python = "python" "Python",
        Node = "node" "Node.js",
    }
}

keyed_enum! {
    Configuration {
        Environment = "env" "环境变量（yuejizuo.env）",
        Spring = "spring" "Spring Boot（application.yml）",
    }
}

#[derive(Clone)]
pub struct Values {
    pub client: Client,
    pub protocol: Protocol,
    pub addresses: Addresses,
}

impl Language {
    /// The file's name, the command that runs it, and its source.
    fn row(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Curl => ("login.sh", "bash", include_str!("../../../snippets/login.sh")),
            Self::Java => {
                ("Login.java", "java -Dfile.encoding=UTF-8", include_str!("../../../snippets/Login.java"))
            }
            Self::Php => ("login.php", "php", include_str!("../../../snippets/login.php")),
            Self::Python => ("login.py", "python3", include_str!("../../../snippets/login.py")),
            Self::Node => ("login.mjs", "node", include_str!("../../../snippets/login.mjs")),
        }
    }

    pub fn file_name(self) -> &'static str {
        self.row().0
    }

    pub fn command(self) -> String {
        format!("CLIENT_SECRET=领取的密钥 {} {}", self.row().1, self.row().0)
    }

    /// An address has no `"` or `\`, so only the languages that quote with `'` have anything to escape.
    fn escape(self, value: &str) -> String {
        match self {
            Self::Curl => value.replace('\'', r"'\''"),
            Self::Php => value.replace('\'', r"\'"),
            Self::Java | Self::Python | Self::Node => value.into(),
        }
    }
}

impl Values {
    /// OpenID Connect takes no hash route.
    pub fn callback(&self) -> &str {
        let callbacks = &self.client.registration.site.callbacks;
        let plain = callbacks.iter().find(|each| !each.hash_route);
        plain.or(callbacks.first()).map_or("", |each| &each.url)
    }

    /// Empty if OpenID Connect has none registered; the platform then shows its own page.
    pub fn after_logout(&self) -> &str {
        let site = &self.client.registration.site;
        match self.protocol {
            Protocol::Dialect => &site.home,
            Protocol::OpenId => site.logout_returns.first().map_or("", String::as_str),
        }
    }

    fn all(&self) -> [(&'static str, String); 11] {
        let scope = self.protocol.scope_for(&self.client);
        [
            ("ISSUER", self.addresses.issuer.as_str()),
            ("CLIENT_ID", &self.client.id),
            ("REDIRECT_URI", self.callback()),
            ("SCOPE", &scope),
            ("AUTHORIZE_URL", &self.addresses.authorize),
            ("TOKEN_URL", &self.addresses.token),
            ("USER_URL", &self.addresses.user),
            ("LOGOUT_URL", &self.addresses.logout),
            ("AFTER_LOGOUT", self.after_logout()),
            ("WAY_BACK", self.protocol.way_back()),
            ("HOME", &self.client.registration.site.home),
        ]
        .map(|(name, value)| (name, value.into()))
    }

    pub fn program(&self, language: Language) -> String {
        let for_protocol =
            |line: &'static str| match line.strip_suffix("# openid").or(line.strip_suffix("// openid")) {
                Some(code) => (self.protocol == Protocol::OpenId).then_some(code.trim_end()),
                None => Some(line),
            };
        let source: String =
            language.row().2.lines().filter_map(for_protocol).flat_map(|line| [line, "\n"]).collect();
        // One pass, so that a value which looks like a placeholder stays as it is.
        let fill = |piece: &str| {
            let filled = piece.split_once("}}").and_then(|(name, rest)| {
                let (_, value) = self.all().into_iter().find(|(each, _)| *each == name)?;
                Some(language.escape(&value) + rest)
            });
            filled.unwrap_or_else(|| piece.into())
        };
        source.split("{{").map(fill).collect()
    }

    /// The file's name and content.
    pub fn configuration(&self, kind: Configuration) -> (&'static str, String) {
        match kind {
            Configuration::Environment => {
                let line =
                    |(name, value): &(&str, String)| format!("{name}='{}'\n", Language::Curl.escape(value));
                let lines: String = self.all()[..9].iter().map(line).collect();
                (
                    "yuejizuo.env",
                    format!("# 填入领取的密钥。不要把这个文件提交到代码库。\nCLIENT_SECRET=''\n{lines}"),
                )
            }
            Configuration::Spring => {
                let text = include_str!("../../../snippets/application.yml")
                    .replace("{{ISSUER}}", &self.addresses.issuer)
                    .replace("{{CLIENT_ID}}", &self.client.id)
                    .replace("{{SCOPE}}", &Protocol::OpenId.scope_for(&self.client).replace(' ', ","))
                    .replace("{{REDIRECT_URI}}", self.callback());
                ("application.yml", text)
            }
        }
    }
}

/// The start of a program, then each step with its title.
pub fn steps(program: &str) -> Vec<(String, String)> {
    let mut steps = vec![("本系统的参数".to_owned(), String::new())];
    for line in program.lines() {
        let comment = line.trim_start().strip_prefix("# ").or(line.trim_start().strip_prefix("// "));
        match (comment.filter(|words| words.starts_with(|c: char| c.is_ascii_digit())), steps.last_mut()) {
            (Some(title), _) => steps.push((title.into(), String::new())),
            (None, Some((_, code))) => code.extend([line, "\n"]),
            (None, None) => {}
        }
    }
    steps
}

/// The entry of §7.3.1.
pub fn button() -> String {
    format!(
        "<a href=\"/login\" style=\"\n  display: inline-block; padding: 10px 20px;\n  \
         background: #1554c0; border-radius: 6px;\n  color: #fff; text-decoration: none\n\">{BUTTON_LABEL}</a>"
    )
}
