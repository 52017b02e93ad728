//! Names a setting that is mistyped, and never quotes a value, which may be a password.

use clap::{Args, Command};

use super::Given;

const PREFIX: &str = "YUEJIZUO_";
/// Those of the build and the tests.
const NOT_SETTINGS: [&str; 3] = ["islands", "binary", "test_database_url"];

pub(super) fn names() -> Vec<String> {
    Given::augment_args(Command::new("")).get_arguments().map(|arg| arg.get_id().to_string()).collect()
}

/// A question about the nearest name, if one is near.
fn likely(typed: &str, spelt: impl Fn(&str) -> String) -> String {
    let typed = typed.to_lowercase();
    let nearest = names().into_iter().min_by_key(|name| strsim::damerau_levenshtein(name, &typed));
    let near = nearest.filter(|name| strsim::damerau_levenshtein(name, &typed) <= 3);
    near.map_or("。".into(), |name| format!("，是不是 {}？", spelt(&name)))
}

/// They only warn, since a platform may add variables of its own, as Kubernetes does.
pub fn stray_variables(variables: impl Iterator<Item = String>) -> Vec<String> {
    let stray = |variable: String| {
        let name = variable.strip_prefix(PREFIX)?.to_lowercase();
        let advice = likely(&name, |name| format!("{PREFIX}{}", name.to_uppercase()));
        (!names().contains(&name) && !NOT_SETTINGS.contains(&&*name))
            .then(|| format!("不认识环境变量 {variable}{advice}"))
    };
    variables.filter_map(stray).collect()
}

pub(super) fn in_file(text: &str, error: &toml::de::Error) -> String {
    let before = &text[..error.span().map_or(0, |span| span.start)];
    let (number, message) = (before.matches('\n').count() + 1, error.message());
    let line = text.lines().nth(number - 1).unwrap_or_default();
    let name = line
        .split_once('=')
        .map(|(name, _)| name.trim())
        .filter(|name| names().iter().any(|each| each == name));
    let (name, expected) =
        (name.unwrap_or("这一行"), message.rsplit_once("expected ").map_or("", |(_, kind)| kind));
    let fault = match message.strip_prefix("unknown field `").and_then(|rest| rest.split_once('`')) {
        Some((typed, _)) => {
            format!("没有 {typed} 这项设置{}yuejizuo settings 会列出全部设置", likely(typed, str::to_owned))
        }
        None if message.starts_with("duplicate key") => format!("{name} 重复了"),
        None if message.starts_with("unknown variant") => {
            format!(
                "{name} 应为 {} 之一",
                expected.split('`').skip(1).step_by(2).collect::<Vec<_>>().join("、")
            )
        }
        None if expected == "u16" => format!("{name} 应为 65535 以内的整数，不加引号"),
        None if expected == "a sequence" => format!("{name} 应为列表，如 [\"甲\", \"乙\"]"),
        None => format!("{name} 的写法不对。应写作 名称 = \"值\"，等号和引号都用半角，值中的 \\ 写成 \\\\"),
    };
    format!("第 {number} 行有误：{fault}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Mode, settings::SAMPLE};

    #[test]
    fn a_mistyped_setting_is_named_and_its_value_is_not() {
        let cases = [
            ("\nsmtp_pasword = \"hush\"", "第 2 行有误：没有 smtp_pasword 这项设置，是不是 smtp_password？"),
            ("smtp_port = \"hush\"", "smtp_port 应为 65535 以内的整数"),
            ("trusted_proxies = \"hush\"", "trusted_proxies 应为列表"),
            ("cipher = \"hush\"", "cipher 应为 aes、sm 之一"),
            ("smtp_password = “hush”", "smtp_password 的写法不对"),
            ("data = \"a\"\ndata = \"hush\"", "data 重复了"),
        ];
        for (text, expected) in cases {
            let message = in_file(text, &toml::from_str::<Given>(text).err().unwrap());
            assert!(message.contains(expected) && !message.contains("hush"), "{message}");
        }
        let variables = ["PATH", "YUEJIZUO_LISTEN", "YUEJIZUO_ISLANDS", "YUEJIZUO_BASEURL"].map(String::from);
        assert_eq!(
            stray_variables(variables.into_iter()),
            ["不认识环境变量 YUEJIZUO_BASEURL，是不是 YUEJIZUO_BASE_URL？"]
        );
    }

    #[test]
    fn a_list_may_end_in_a_comma_and_an_empty_one_names_no_proxy() {
        let settle =
            |text| toml::from_str::<Given>(text).unwrap().settle(Mode::Serve, ([127, 0, 0, 1], 1).into());
        assert_eq!(settle("trusted_proxies = ['10.0.0.1', ' ']").unwrap().trusted_proxies.len(), 1);
        assert!(settle("trusted_proxies = ['']\nclient_certificate_header = 'X'").is_err());
    }

    #[test]
    fn the_sample_file_has_each_setting_with_a_usable_value_and_its_true_default() {
        let lines: Vec<&str> = SAMPLE
            .lines()
            .filter_map(|line| line.strip_prefix('#').filter(|rest| rest.starts_with(char::is_lowercase)))
            .collect();
        let mut listed: Vec<&str> =
            lines.iter().map(|line| line.split(' ').next().unwrap()).chain(["config"]).collect();
        let mut known = names();
        listed.sort_unstable();
        known.sort_unstable();
        assert_eq!(listed, known);

        let settle = |lines: &[&str]| {
            let given: Given = toml::from_str(&lines.join("\n")).unwrap();
            given.clone().settle(Mode::Serve, given.listen_address().parse().unwrap()).unwrap()
        };
        settle(&lines);
        let (defaults, others): (Vec<&str>, Vec<&str>) =
            lines.iter().partition(|line| line.ends_with("# 默认值"));
        // Beside the others too, since some count only with another.
        assert!(defaults.len() > 10 && settle(&defaults) == settle(&[]) && settle(&lines) == settle(&others));
    }
}
