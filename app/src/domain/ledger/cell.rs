//! One cell, and the damage that spreadsheets do to what is typed into it.

use chrono::NaiveDate;

use crate::domain::{Checked, text, time};

/// Excel keeps 15 digits of a number.
const EXACT_BELOW: f64 = 1e15;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell {
    #[default]
    Empty,
    Text(Box<str>),
    Number(f64),
    Day(NaiveDate),
    /// A formula that failed.
    Error,
}

impl From<&str> for Cell {
    fn from(typed: &str) -> Self {
        match text::trim(typed) {
            "" => Self::Empty,
            "#REF!" | "#N/A" | "#VALUE!" | "#NAME?" | "#DIV/0!" | "#NUM!" | "#NULL!" => Self::Error,
            typed => Self::Text(unguarded(typed).into()),
        }
    }
}

/// Without what keeps a spreadsheet from reading text as a formula or a number: `'=…`, `'0…` or `="0…"`.
fn unguarded(typed: &str) -> &str {
    let is_guarded = |rest: &&str| {
        text::is_like_formula(rest) || rest.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-')
    };
    let quoted = || typed.strip_prefix("=\"")?.strip_suffix('"').filter(|rest| !rest.contains('"'));
    typed.strip_prefix('\'').filter(is_guarded).or_else(quoted).unwrap_or(typed)
}

impl Cell {
    pub(super) fn words(&self) -> &str {
        if let Self::Text(words) = self { words } else { "" }
    }

    pub(super) fn text(&self) -> Checked<String> {
        match self {
            Self::Empty => Ok(String::new()),
            Self::Text(typed) if typed.contains('\u{FFFD}') || typed.contains("锟斤拷") => {
                Err("含有乱码，文件曾用错误的编码打开或保存。请重新输入这一格".into())
            }
            Self::Text(typed) if typed.len() > 3 && typed.bytes().all(|byte| byte == b'#') => {
                Err("只有一串“#”，原来的内容在列宽不够时没有保存下来。请重新输入".into())
            }
            Self::Text(typed) => Ok(text::trim(typed).into()),
            Self::Number(number) => Ok(number.to_string()),
            Self::Day(day) => Ok(day.to_string()),
            Self::Error => Err("是公式的错误值（如 #REF!、#N/A），请改正或清空".into()),
        }
    }

    /// A code, in which each character counts.
    pub(super) fn verbatim(&self) -> Checked<String> {
        let typed = self.text()?;
        match self {
            Self::Number(number) if number.abs() >= EXACT_BELOW => {
                Err("存成了数字，第 15 位之后已经丢失（科学计数法）。请把这一列设为文本，再重新输入".into())
            }
            _ if scientific(&typed).is_some() => Err(rounded("")),
            _ => Ok(typed),
        }
    }

    /// A telephone number or the like, which may have been saved as a number.
    pub(super) fn digits(&self) -> Checked<String> {
        let typed = self.text()?;
        match (scientific(&typed), typed.split_once('.')) {
            (Some((digits, power)), _) if digits.len() == power + 1 && power < 15 => Ok(digits),
            (Some(_), _) => Err(rounded(&format!("“{typed}”"))),
            (None, Some((whole, "0" | "00"))) => Ok(whole.into()),
            _ if is_grouped(&typed) => Ok(typed.replace(',', "")),
            _ => self.verbatim(),
        }
    }

    /// A quantity, which loses nothing by being a number.
    pub(super) fn amount(&self) -> Checked<String> {
        let typed = self.text()?;
        let is_number = matches!(self, Self::Number(_)) || typed.contains(['e', 'E']);
        Ok(match typed.parse::<f64>() {
            Ok(number) if is_number && number >= 1e9 => return Err(rounded(&format!("“{number:E}”"))),
            // A formula's result may be off in its last bit.
            Ok(number) if is_number => ((number * 1e8).round() / 1e8).to_string(),
            _ => typed,
        })
    }

    pub(super) fn day(&self) -> Checked<NaiveDate> {
        let typed = self.text()?;
        let before_time = typed.rsplit_once([' ', 'T']).filter(|(_, clock)| clock.contains(':'));
        let day = before_time.map_or(&*typed, |(day, _)| day);
        time::parse_day(day).map_err(|message| {
            let folded = text::fold(day);
            match folded.split(['/', '.', '-']).map(str::len).collect::<Vec<_>>()[..] {
                [1..=2, 1..=2, 1..=4] => {
                    format!("“{folded}”分不清年、月、日的顺序，请按 2024-03-15 的格式填写")
                }
                [5] if folded.parse::<u32>().is_ok() => {
                    format!("“{folded}”像是日期的序列号。请把这一列设为日期格式，或按 2024-03-15 的格式填写")
                }
                _ => message,
            }
        })
    }
}

/// A number that was shown with thousands separators.
fn is_grouped(typed: &str) -> bool {
    let sizes: Vec<usize> = typed.split(',').map(str::len).collect();
    typed.bytes().all(|byte| byte.is_ascii_digit() || byte == b',')
        && matches!(&sizes[..], [1..=3, rest @ ..] if rest.len() < 5 && rest.iter().all(|&size| size == 3))
}

/// The digits and the power of ten of what looks like `9.14E+17`.
fn scientific(typed: &str) -> Option<(String, usize)> {
    let (mantissa, power) = typed.split_once("E+").or(typed.split_once("e+"))?;
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let is_number = whole.len() == 1 && digits.len() < 20 && digits.bytes().all(|byte| byte.is_ascii_digit());
    Some((digits, power.parse::<u8>().ok()?.into())).filter(|_| is_number)
}

fn rounded(shown: &str) -> String {
    format!(
        "{shown}被表格软件改成了科学计数法，后面的数字已经丢失。请把这一列设为文本，再对照原始资料重新输入"
    )
}
