//! Input: what someone typed into any one field.

#![no_main]

use fuzz::domain::{
    Checked, Keyed,
    document::{Document, DocumentKind},
    identifiers, text,
};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let typed = &*String::from_utf8_lossy(input);
    prose(typed);
    credit_code(typed);
    phone(typed);
    email(typed);
    for &kind in DocumentKind::ALL {
        document(kind, typed);
    }
});

/// A form shows the cleaned value and is saved again, so cleaning twice must change nothing.
fn stable(typed: &str, clean: impl Fn(&str) -> Checked<String>) -> Option<String> {
    let once = clean(typed).ok()?;
    assert_eq!(clean(&once).as_ref(), Ok(&once), "{typed:?}");
    assert!(!once.contains(text::is_invisible) && once.trim() == once, "{typed:?}");
    Some(once)
}

fn prose(typed: &str) {
    stable(typed, |typed| Ok(text::fold(typed)));
    let [paragraphs, line] =
        [text::paragraphs, text::line].map(|clean| stable(typed, |typed| Ok(clean(typed))).unwrap());
    assert!(!paragraphs.contains(|c: char| c.is_control() && c != '\n'));
    assert!(!line.contains(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')));
    let letters = |text: &str| text.matches(char::is_alphanumeric).collect::<String>();
    assert_eq!(letters(&line), letters(typed));
    assert!(stable(typed, text::person_name).is_none_or(|name| name.chars().count() <= 50));
}

fn credit_code(typed: &str) {
    let checked = stable(typed, |typed| identifiers::credit_code(typed, false));
    let vouched = stable(typed, |typed| identifiers::credit_code(typed, true));
    assert_eq!(identifiers::needs_vouching(typed), checked != vouched);
    let Some(code) = vouched else { return };
    assert!(code.len() == 18 && code.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_uppercase()));
    // GB 32100 as a polynomial in 3, without the table of weights.
    let values = code.chars().map(|c| "0123456789ABCDEFGHJKLMNPQRTUWXY".find(c).unwrap());
    let values: Vec<_> = values.collect();
    let sum = values[..17].iter().rev().fold(0, |sum, value| (sum * 3 + value) % 31);
    assert_eq!(checked.is_some(), (sum + values[17]).is_multiple_of(31));
}

fn phone(typed: &str) {
    let digits = |text: &str| text.matches(|c: char| c.is_ascii_digit()).collect::<String>();
    let (phone, typed_digits) = (stable(typed, identifiers::phone), digits(&text::fold(typed)));
    if let Some(mobile) = stable(typed, |typed| identifiers::mobile(typed).ok_or_else(String::new)) {
        assert!(mobile.len() == 11 && mobile.starts_with('1') && typed_digits.ends_with(&mobile));
        assert_eq!(phone, Some(mobile));
    } else if let Some(phone) = phone {
        assert_eq!(digits(&phone), typed_digits);
        // Groups of digits, which also bounds the length.
        let mut groups = phone.strip_prefix('+').unwrap_or(&phone).split(['-', '转']);
        assert!(groups.all(|group| !group.is_empty() && digits(group) == group), "{phone}");
    }
}

fn email(typed: &str) {
    let Some(address) = stable(typed, identifiers::email) else { return };
    // Nothing that ends an address in a header or an SMTP command.
    assert!(address.bytes().all(|byte| byte.is_ascii_graphic() && !br#",;:<>()[]\""#.contains(&byte)));
    let (name, domain) = address.split_once('@').unwrap();
    assert!((1..=64).contains(&name.len()) && address.len() <= 254, "{address}");
    // RFC 5321 §4.1.2.
    let is_label = |label: &str| !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '-');
    assert!(domain.contains('.') && domain.split('.').all(is_label), "{address}");
}

fn document(kind: DocumentKind, typed: &str) {
    let Some(number) = stable(typed, |typed| kind.check(typed)) else { return };
    assert!((5..=18).contains(&number.len()));
    assert!(number.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_uppercase()));
    let holder = Document { kind, number: number.clone(), validity: None }.birthday_and_sex();
    assert_eq!(holder.is_some(), number.len() == 18);
    let Some((birthday, _)) = holder else { return };
    assert_eq!(birthday.format("%Y%m%d").to_string(), number[6..14]);
    // ISO 7064 MOD 11-2, without the table of weights.
    assert_eq!(number.chars().fold(0, |sum, c| (sum * 2 + c.to_digit(10).unwrap_or(10)) % 11), 1);
    // Or one person could hold two accounts.
    assert_eq!(DocumentKind::ALL.iter().filter(|kind| kind.check(&number).is_ok()).count(), 1, "{number}");
}
