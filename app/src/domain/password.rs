//! What a new password must be (§8.5 h). A password is never trimmed or folded.

use super::Checked;

pub const RULE: &str = "10 至 128 个字符，包含大写字母、小写字母、数字、符号中的至少三类";
pub const LONGEST: usize = 128;

pub fn check(password: &str) -> Checked<()> {
    let length = password.chars().count();
    if !(10..=LONGEST).contains(&length) {
        return Err(format!("应为 10 至 {LONGEST} 个字符，现有 {length} 个"));
    }
    let kinds: [fn(char) -> bool; 4] = [
        |c| c.is_ascii_uppercase(),
        |c| c.is_ascii_lowercase(),
        |c| c.is_ascii_digit(),
        |c| !c.is_ascii_alphanumeric(),
    ];
    if kinds.iter().filter(|kind| password.contains(**kind)).count() < 3 {
        return Err("应包含大写字母、小写字母、数字、符号中的至少三类".into());
    }
    Ok(())
}

/// Staff may not use their last five again.
pub const HISTORY: usize = 5;

/// The part of a mail address before `@` is the first thing that anyone would try.
pub fn check_against(password: &str, email: &str) -> Checked<()> {
    match email.split('@').next().filter(|name| name.len() >= 4) {
        Some(name) if password.to_lowercase().contains(name) => Err("不能包含邮箱中 @ 之前的部分".into()),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::check;

    #[test]
    fn a_password_needs_length_and_three_kinds() {
        assert!(check("Sample-pass").is_ok());
        assert!(check("Sample-p1").unwrap_err().contains("现有 9 个"));
        assert!(check("samplepass1").unwrap_err().contains("三类"));
    }
}
