//! Time-based codes (RFC 6238) as every authenticator app makes them: SHA-1, six digits, 30 seconds.

use anyhow::Result;
use app::{domain::time::Time, pages::portal::second_factor::Setup};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use qrcode::{Color, QrCode};
use rand::Rng;
use totp_rs::{Builder, Secret};

pub fn new_seed() -> Vec<u8> {
    rand::rng().random::<[u8; 20]>().into()
}

/// Digits, so that the field's keypad on a phone can type them.
pub fn new_recovery_codes() -> Vec<String> {
    (0..10).map(|_| format!("{:012}", rand::rng().random_range(0..10_u64.pow(12)))).collect()
}

pub fn step_at(now: Time) -> i64 {
    now.timestamp() / 30
}

/// The step whose code this is, of the present one and its two neighbours.
pub fn step_of(seed: &[u8], code: &str, now: Time) -> Result<Option<i64>> {
    let totp = Builder::new().with_secret(seed.to_vec()).with_skew(1).build()?;
    Ok(totp.check(code, now.timestamp().try_into()?).map(i64::try_from).transpose()?)
}

pub fn setup(seed: &[u8], platform: &str, email: &str) -> Result<Setup> {
    let key = Secret::from(seed.to_vec()).to_base32();
    let [issuer, email] = [platform, email].map(|text| utf8_percent_encode(text, NON_ALPHANUMERIC));
    let link = format!("otpauth://totp/{issuer}:{email}?secret={key}&issuer={issuer}");
    let code = QrCode::new(&link).map_err(|error| anyhow::anyhow!("no QR code: {error}"))?;
    let dark = code.to_colors().into_iter().map(|color| color == Color::Dark).collect();
    Ok(Setup { key, link, width: code.width(), dark })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_codes_are_those_of_rfc_6238() {
        let step = |code, seconds| {
            step_of(b"12345678901234567890", code, Time::from_timestamp(seconds, 0).unwrap()).unwrap()
        };
        assert_eq!(step("287082", 59), Some(1));
        assert_eq!(step("081804", 1_111_111_109), Some(37_037_036));
        assert_eq!(step("081804", 1_111_111_109 + 30), Some(37_037_036));
        assert_eq!(step("081804", 1_111_111_109 + 60), None);
        assert_eq!(step("81804", 1_111_111_109), None);
    }
}
