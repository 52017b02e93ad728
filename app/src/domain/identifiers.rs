//! Credit codes, telephone numbers and mail addresses, as people type them.

use email_address::{EmailAddress, Options};

use super::{Checked, text};

/// GB 32100 leaves out I, O, S, V and Z.
const ALPHABET: &str = "0123456789ABCDEFGHJKLMNPQRTUWXY";
const WEIGHTS: [usize; 17] = [1, 3, 9, 27, 19, 26, 16, 17, 20, 29, 25, 13, 8, 24, 10, 30, 28];

/// Some issued codes fail their check, so the person may vouch for one, and a reviewer is told.
pub fn credit_code(typed: &str, vouched_for: bool) -> Checked<String> {
    let code = text::fold(typed).replace('-', "").to_ascii_uppercase();
    if let Some(odd) = code.chars().find(|&c| !ALPHABET.contains(c)) {
        return Err(format!("不能含有“{odd}”：代码只用数字和除 I、O、S、V、Z 以外的字母"));
    }
    if code.len() != 18 {
        return Err(format!("应为 18 位，现有 {} 位", code.len()));
    }
    if !vouched_for && !credit_code_checks(&code) {
        return Err("最后一位校验码与前 17 位不符。请对照证书核对；确实无误的，请勾选下方的人工核验".into());
    }
    Ok(code)
}

pub fn credit_code_checks(code: &str) -> bool {
    let values: Vec<usize> = code.chars().filter_map(|c| ALPHABET.find(c)).collect();
    let sum: usize = values.iter().zip(WEIGHTS).map(|(value, weight)| value * weight).sum();
    values.get(17) == Some(&((31 - sum % 31) % 31))
}

/// Whether the only fault of a typed code is its check character.
pub fn needs_vouching(typed: &str) -> bool {
    credit_code(typed, true).is_ok_and(|code| !credit_code_checks(&code))
}

/// A mainland mobile number as 11 digits. There is no list of prefixes: they keep growing.
pub fn mobile(typed: &str) -> Option<String> {
    let digits = text::fold(typed).replace(['-', '(', ')'], "");
    ["", "+86", "0086", "86"].iter().find_map(|prefix| {
        let rest = digits.strip_prefix(prefix)?;
        (rest.len() == 11 && rest.starts_with('1') && all_digits(rest)).then(|| rest.to_owned())
    })
}

/// A mobile number, or a landline with its area code and perhaps an extension.
pub fn phone(typed: &str) -> Checked<String> {
    if let Some(mobile) = mobile(typed) {
        return Ok(mobile);
    }
    let mut folded = text::fold(typed).to_lowercase().replace('(', "").replace(')', "-");
    for word in ["转分机", "分机", "ext.", "ext", "x", "#", ","] {
        folded = folded.replace(word, "转");
    }
    let tidy = |part: &str| part.split('-').filter(|group| !group.is_empty()).collect::<Vec<_>>().join("-");
    let folded = folded.split('转').map(tidy).collect::<Vec<_>>().join("转").replacen("+-", "+", 1);
    let (number, extension) = folded.split_once('转').unwrap_or((&folded, "0"));
    let digits = number.strip_prefix('+').unwrap_or(number).replace('-', "");
    let has_area = number.starts_with(['0', '+']) || number.starts_with("400") || number.starts_with("800");
    if has_area
        && (10..=16).contains(&digits.len())
        && all_digits(&digits)
        && extension.len() <= 6
        && all_digits(extension)
    {
        Ok(folded)
    } else {
        Err("请填写 11 位手机号，或带区号的固定电话，如 020-00000000转801".into())
    }
}

/// As addresses are stored, without checking that it is one.
pub fn fold_email(typed: &str) -> String {
    text::fold(typed).to_lowercase()
}

pub fn email(typed: &str) -> Checked<String> {
    let address = fold_email(typed);
    let options = Options::default().with_required_tld().without_display_text().without_domain_literal();
    let plain = address.is_ascii() && !address.contains('"') && !text::trim(typed).contains(['\r', '\n']);
    // The crate takes RFC 5322's domains, which allow more than mail can be sent to (RFC 5321 §4.1.2).
    let is_host =
        |domain: &str| domain.bytes().all(|b| b.is_ascii_alphanumeric() || matches!(b, b'-' | b'.'));
    match EmailAddress::parse_with_options(&address, options) {
        Ok(parsed) if plain && is_host(parsed.domain()) && address.len() <= 254 => Ok(address),
        _ => Err("不是有效的邮箱地址，请只填一个，如 name@agency.example".into()),
    }
}

fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn credit_codes_are_folded_and_checked() {
        for (typed, clean) in [
            ("11440000MB99991800", "11440000MB99991800"),
            ("91440000000000019u", "91440000000000019U"),
            ("Ｎ2440000 000000019B", "N2440000000000019B"),
            ("440106188001010298", "440106188001010298"),
        ] {
            assert_eq!(credit_code(typed, false).unwrap(), clean);
        }
        assert!(credit_code("1144000OMB99991800", true).unwrap_err().contains("“O”"));
        assert!(credit_code("1144", true).unwrap_err().contains("现有 4 位"));
    }

    #[test]
    fn a_wrong_check_character_is_named_and_can_be_vouched_for() {
        let code = "91350203M99999992C";
        assert!(credit_code(code, false).unwrap_err().contains("校验码"));
        assert!(needs_vouching(code));
        assert_eq!(credit_code(code, true).unwrap(), code);
    }

    #[test]
    fn phones_are_folded() {
        for typed in ["１９９００００００００", "+86 199 0000 0000", "199-0000-0000", "(+86)19900000000"]
        {
            assert_eq!(phone(typed).unwrap(), "19900000000", "{typed}");
        }
        for typed in
            ["020-00000000转801", "（020）00000000 分机 801", "020-00000000x801", "020——00000000-转801"]
        {
            assert_eq!(phone(typed).unwrap(), "020-00000000转801", "{typed}");
        }
        for typed in ["16600000003", "19200000009", "02000000000", "0755-00000000-12", "400-000-0000"] {
            assert_eq!(phone(typed).unwrap(), typed);
        }
        for typed in ["1990000000", "88888888", "电话", "020-00000000转", "=1+1", "++02000000000"] {
            assert!(phone(typed).is_err(), "{typed}");
        }
    }

    #[test]
    fn a_mail_address_is_one_plain_address() {
        assert_eq!(email(" Name＠Agency。example ").unwrap(), "name@agency.example");
        for typed in [
            "name",
            "a@b",
            "a@b.exam?ple",
            "a@b.example,c@d.example",
            "a@b.example\r\nBcc:c",
            "甲 <a@b.example>",
        ] {
            assert!(email(typed).is_err(), "{typed}");
        }
    }

    proptest! {
        #![proptest_config(crate::domain::seeded())]

        #[test]
        fn exactly_one_check_character_fits(body in "[0-9A-HJ-NPQRTUWXY]{17}") {
            let fitting = ALPHABET.chars().filter(|c| credit_code(&format!("{body}{c}"), false).is_ok());
            prop_assert_eq!(fitting.count(), 1);
        }

        #[test]
        fn a_cleaned_phone_reads_back_unchanged(typed in "[+(]?0[0-9]{2}[-) ]?[0-9０-９]{6,9}(转[0-9]{0,4})?") {
            if let Ok(clean) = phone(&typed) {
                prop_assert_eq!(phone(&clean), Ok(clean));
            }
        }
    }
}
