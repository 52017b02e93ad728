//! Random secrets and their hashes. They are different types, and neither can be printed.

use app::domain::time::Time;
use aws_lc_rs::digest::{SHA256, digest};
use rand::distr::{Alphanumeric, SampleString};

/// Milliseconds, in hex.
const TIME_DIGITS: usize = 11;

/// 238 random bits, alphanumeric, so that no client has to encode it.
pub struct Secret(String);

/// A plain SHA-256 is enough for a value that cannot be guessed.
#[derive(Clone)]
pub struct Digest(Vec<u8>);

impl Secret {
    pub const LENGTH: usize = 40;

    pub fn generate() -> Self {
        Self(random_text(Self::LENGTH))
    }

    /// A code or a token, and its key in the store. It begins with the time, and 172 random bits follow.
    pub fn issue(now: Time) -> (Self, Digest) {
        let text = format!("{:011x}{}", now.timestamp_millis(), random_text(Self::LENGTH - TIME_DIGITS));
        let key = Digest::of_issued(&text);
        (Self(text), key)
    }

    pub fn digest(&self) -> Digest {
        Digest::of(&self.0)
    }

    pub fn reveal(self) -> String {
        self.0
    }
}

impl Digest {
    pub fn of(presented: impl AsRef<[u8]>) -> Self {
        Self(digest(&SHA256, presented.as_ref()).as_ref().to_vec())
    }

    /// Of a code or a token. With its time in front, a new key goes at the end of each index, so a commit writes a
    /// few pages and not one for each row. Those from before schema 6 have no time, and their plain hash.
    pub fn of_issued(presented: impl AsRef<[u8]>) -> Self {
        let (text, mut digest) = (presented.as_ref(), Self::of(&presented));
        let is_time = |head: &&[u8]| {
            matches!(head[0], b'1'..=b'3') && head.iter().all(|b| matches!(b, b'0'..=b'9' | b'a'..=b'f'))
        };
        if let Some(time) =
            text.get(..TIME_DIGITS).filter(is_time).and_then(|time| hex::decode([b"0", time].concat()).ok())
        {
            digest.0[..time.len()].copy_from_slice(&time);
        }
        digest
    }

    /// Puts an issued key's time at the front of a value that derives from it, for the same reason.
    pub fn lend_time(&self, derived: &mut [u8]) {
        derived.iter_mut().zip(&self.0).take(TIME_DIGITS.div_ceil(2)).for_each(|(byte, time)| *byte = *time);
    }

    pub fn stored(bytes: Vec<u8>) -> Self {
        Self(bytes)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}

pub fn random_text(length: usize) -> String {
    Alphanumeric.sample_string(&mut rand::rng(), length)
}

/// Takes the same time wherever the two differ.
pub fn same(a: &[u8], b: &[u8]) -> bool {
    aws_lc_rs::constant_time::verify_slices_are_equal(a, b).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn later_tokens_have_later_keys_and_older_ones_keep_their_hash() {
        let issued =
            [0, 1, 2].map(|ms| Secret::issue(Time::from_timestamp_millis(1_800_000_000_000 + ms).unwrap()));
        assert!(issued.is_sorted_by_key(|(_, key)| key.bytes()));
        let (Secret(text), key) = &issued[0];
        assert_eq!((text.len(), Digest::of_issued(text).bytes()), (Secret::LENGTH, key.bytes()));
        assert_ne!(Digest::of_issued(format!("{}!", &text[..39])).bytes(), key.bytes());
        for older in ["", "1a", "1a2B3c4d5e6f7g8h9i0jKlMnOpQrStUvWxYz0123"] {
            assert_eq!(Digest::of_issued(older).bytes(), Digest::of(older).bytes());
        }
    }
}
