//! Cleans what people type or paste, without changing what they mean.

use super::Checked;

/// Zero-width and direction marks that come along when text is copied from chat or Word.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c))
}

/// Full-width ASCII to ASCII, without any spaces. For numbers and codes, never for names.
pub fn fold(text: &str) -> String {
    text.chars()
        .filter(|&c| !c.is_whitespace() && !is_invisible(c))
        .map(|c| match c {
            '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0).unwrap_or(c),
            '。' => '.',
            '—' | '–' | '‑' | '−' => '-',
            _ => c,
        })
        .collect()
}

/// Text that may hold line breaks, which become `\n`.
pub fn paragraphs(text: &str) -> String {
    let cleaned: String = text
        .replace("\r\n", "\n")
        .chars()
        .filter_map(|c| match c {
            '\n' | '\r' | '\u{B}' | '\u{2028}' | '\u{2029}' => Some('\n'),
            '\t' | '\u{A0}' => Some(' '),
            c if c.is_control() || is_invisible(c) => None,
            c => Some(c),
        })
        .collect();
    trim(&cleaned).to_owned()
}

pub fn line(text: &str) -> String {
    paragraphs(text).replace('\n', " ")
}

/// A spreadsheet would run such a cell.
pub fn is_like_formula(cell: &str) -> bool {
    cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

pub fn at_most(limit: usize, text: String) -> Checked<String> {
    match text.chars().count() {
        length if length > limit => Err(format!("最多 {limit} 个字，现有 {length} 个，请删减")),
        _ => Ok(text),
    }
}

pub fn not_blank(cleaned: String) -> Checked<String> {
    if cleaned.is_empty() { Err("只有不可见的字符，请重新填写".into()) } else { Ok(cleaned) }
}

/// A person's name. Any script is accepted; the look-alike middle dots become one.
pub fn person_name(text: &str) -> Checked<String> {
    at_most(50, one_dot(&line(text))).and_then(not_blank)
}

pub fn one_dot(text: &str) -> String {
    text.replace(['•', '・', '･', '‧', '∙', '⋅'], "·")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn rare_characters_stay_and_dots_compare_equal() {
        for name in ["测䶮", "测𬱖", "𠮷测", "阿依测·买买试"] {
            assert_eq!(person_name(name).unwrap(), name);
        }
        for name in ["阿依测•买买试", "阿依测・买买试"] {
            assert_eq!(person_name(name).unwrap(), "阿依测·买买试");
        }
        assert!(person_name("\u{1}").is_err());
    }

    #[test]
    fn brackets_in_a_name_are_left_alone() {
        assert_eq!(line("\u{3000}示例局（高新区）\u{200B}"), "示例局（高新区）");
    }

    #[test]
    fn a_limit_counts_characters() {
        assert!(at_most(2, "𠮷测".into()).is_ok());
        assert!(at_most(2, "𠮷测试".into()).unwrap_err().contains("现有 3 个"));
    }

    proptest! {
        #![proptest_config(crate::domain::seeded())]

        #[test]
        fn a_line_has_no_control_character_and_is_stable(text in "(?s).*") {
            let once = line(&text);
            prop_assert!(!once.chars().any(char::is_control));
            prop_assert_eq!(line(&once), once);
        }
    }
}
