//! Examples for the help, and clap's own words in Chinese.

use clap::{
    Arg, ArgAction, Command, CommandFactory,
    error::{ContextKind, Error, ErrorKind},
};

use super::commands::Cli;

const TEMPLATE: &str = "{about-with-newline}\n用法：{usage}\n\n{all-args}{after-help}";

/// Each is listed under the command that it runs, and under those above it.
const EXAMPLES: &[&str] = &[
    "demo",
    "demo --listen 127.0.0.1:8081 --data /tmp/demo",
    "serve --config yuejizuo.toml",
    "serve --base-url https://id.example --trusted-proxies 127.0.0.1",
    "doctor --config yuejizuo.toml",
    "import ledger 台账.xlsx --dry-run",
    "import ledger 台账.xlsx --as connected --config yuejizuo.toml",
    "backup 2026-01-01.sqlite --config yuejizuo.toml",
    "restore 2026-01-01.sqlite --data new-data --key-file master.key",
    "copy --data data --database-url postgres://yuejizuo@db.example/yuejizuo",
    "audit verify --checkpoint checkpoint.txt --config yuejizuo.toml",
    "audit checkpoint --config yuejizuo.toml > checkpoint.txt",
    "keys rotate --cipher sm --config yuejizuo.toml",
    "keys rotate-master --config yuejizuo.toml",
    "staff recover name@agency.example --config yuejizuo.toml",
    "archive verify 档案.zip --key archive-key.pem",
    "settings > yuejizuo.toml",
    "completions bash > ~/.local/share/bash-completion/completions/yuejizuo",
];

pub fn command() -> Command {
    let version = Arg::new("version").short('V').long("version").action(ArgAction::Version).help("显示版本");
    let mut command = translated(Cli::command().disable_version_flag(true).arg(version), "");
    // Only now do the `help` commands exist.
    command.build();
    with_help_named(command)
}

fn with_help_named(command: Command) -> Command {
    command.mut_subcommands(|each| {
        if each.get_name() == "help" {
            each.about("显示某个命令的帮助")
        } else {
            with_help_named(each)
        }
    })
}

fn translated(command: Command, path: &str) -> Command {
    let is_shown = |example: &&&str| match path {
        "" => ["demo", "serve --config yuejizuo.toml", "import ledger 台账.xlsx --dry-run"].contains(example),
        _ => format!("{example} ").starts_with(path),
    };
    let examples: String =
        EXAMPLES.iter().filter(is_shown).map(|example| format!("\n  yuejizuo {example}")).collect();
    let help = Arg::new("help").short('h').long("help").action(ArgAction::Help).help("显示帮助");
    command
        .help_template(TEMPLATE)
        .subcommand_help_heading("命令")
        .after_help(format!("示例：{examples}"))
        .disable_help_flag(true)
        .arg(help)
        .mut_args(|arg| {
            let values: Vec<String> =
                arg.get_possible_values().iter().map(|value| value.get_name().into()).collect();
            let mut words = arg.get_help().map(ToString::to_string).unwrap_or_default();
            if arg.get_action().takes_values() && !values.is_empty() {
                words += &format!(" [可选 {}]", values.join("、"));
            }
            if let Some(name) = arg.get_env() {
                words += &format!(" [环境变量 {}]", name.display());
            }
            let heading = if arg.is_positional() { "参数" } else { "选项" };
            let hides = arg.get_action().takes_values();
            arg.help(words).help_heading(heading).hide_env(true).hide_possible_values(hides)
        })
        .mut_subcommands(|each| {
            let path = format!("{path}{} ", each.get_name());
            translated(each, &path)
        })
}

/// `None` if it is the help or the version that was asked for.
pub fn explain(error: &Error) -> Option<String> {
    use ContextKind::*;
    let said = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let (flag, value) = (said(InvalidArg), said(InvalidValue));
    let fault = match error.kind() {
        ErrorKind::DisplayHelp
        | ErrorKind::DisplayVersion
        | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            return None;
        }
        ErrorKind::UnknownArgument => format!("不认识 {flag}"),
        ErrorKind::InvalidSubcommand => format!("没有 {} 这个命令", said(InvalidSubcommand)),
        ErrorKind::MissingRequiredArgument => format!("缺少 {flag}"),
        ErrorKind::MissingSubcommand => "缺少命令".into(),
        ErrorKind::InvalidValue if value.is_empty() => format!("{flag} 缺少值"),
        ErrorKind::InvalidValue => format!("{flag} 不能是“{value}”，可选 {}", said(ValidValue)),
        ErrorKind::ValueValidation => format!("{flag} 不能是“{value}”，应为 65535 以内的整数"),
        ErrorKind::ArgumentConflict => format!("{flag} 只能出现一次"),
        _ => format!("{flag} 的写法有误"),
    };
    let likely = [SuggestedArg, SuggestedSubcommand].map(said).concat();
    let likely = if likely.is_empty() { likely } else { format!("是不是 {likely}？") };
    Some(format!("{fault}。{likely}加上 --help 可以查看用法。"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_example_parses_and_each_command_has_one() {
        for example in EXAMPLES {
            let words = ["yuejizuo"].into_iter().chain(example.split(' ').take_while(|&word| word != ">"));
            assert!(command().try_get_matches_from(words).is_ok(), "{example}");
        }
        let mut waiting = vec![command()];
        while let Some(each) = waiting.pop() {
            assert!(each.get_after_help().unwrap().to_string().contains("yuejizuo"), "{}", each.get_name());
            waiting.extend(each.get_subcommands().filter(|each| each.get_name() != "help").cloned());
        }
    }

    #[test]
    fn a_mistake_is_named_in_chinese_with_what_was_likely_meant() {
        let cases = [
            ("serve --base-ur x", "不认识 --base-ur。是不是 --base-url？"),
            ("serv", "没有 serv 这个命令。是不是 "),
            ("backup", "缺少 <FILE>"),
            ("serve --cipher des", "不能是“des”，可选 aes, sm"),
            ("serve --smtp-port many", "不能是“many”，应为 65535 以内的整数"),
        ];
        for (words, expected) in cases {
            let error =
                command().try_get_matches_from(["yuejizuo"].into_iter().chain(words.split(' '))).unwrap_err();
            let message = explain(&error).unwrap();
            assert!(message.contains(expected), "{message}");
        }
    }
}
