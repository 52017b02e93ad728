//! Authenticated encryption and MACs, in either suite.

use aes_gcm::{
    AesGcm, KeyInit,
    aead::{AeadInOut, consts::U12},
};
use anyhow::{Result, anyhow, ensure};
use aws_lc_rs::aead::{AES_256_GCM, Aad, NONCE_LEN, Nonce, RandomizedNonceKey};
use hmac::{Hmac, Mac as _};
use rand::Rng;
use sm3::Sm3;
use sm4::Sm4;

use crate::settings::Suite;

pub type Key = [u8; 32];

const HEAD: usize = 2 + NONCE_LEN;

/// A sealed value is: key number (2 bytes), nonce, ciphertext, tag.
pub struct Cipher {
    pub number: u16,
    pub suite: Suite,
    algorithm: Algorithm,
}

enum Algorithm {
    Aes(RandomizedNonceKey),
    Sm4(Box<AesGcm<Sm4, U12>>),
}

impl Cipher {
    /// SM4 takes the first 128 bits of the key.
    pub fn new(suite: Suite, number: u16, key: &Key) -> Result<Self> {
        let algorithm = match suite {
            Suite::Aes => Algorithm::Aes(RandomizedNonceKey::new(&AES_256_GCM, key)?),
            Suite::Sm => Algorithm::Sm4(Box::new(AesGcm::new_from_slice(&key[..16])?)),
        };
        Ok(Self { number, suite, algorithm })
    }

    /// The number of the key that sealed this.
    pub fn number_in(sealed: &[u8]) -> Option<u16> {
        sealed.first_chunk().copied().map(u16::from_be_bytes)
    }

    /// `place` names the table and row, so that a value moved elsewhere does not open.
    pub fn seal(&self, place: &str, mut bytes: Vec<u8>) -> Result<Vec<u8>> {
        let nonce: Option<[u8; NONCE_LEN]> = match &self.algorithm {
            Algorithm::Aes(key) => {
                key.seal_in_place_append_tag(Aad::from(place), &mut bytes).ok().map(|nonce| *nonce.as_ref())
            }
            Algorithm::Sm4(key) => {
                let nonce: [u8; NONCE_LEN] = rand::rng().random();
                key.encrypt_in_place(&nonce.into(), place.as_bytes(), &mut bytes).ok().map(|()| nonce)
            }
        };
        let nonce = nonce.ok_or_else(|| anyhow!("cannot seal {place}"))?;
        Ok([&self.number.to_be_bytes()[..], &nonce, &bytes].concat())
    }

    pub fn open(&self, place: &str, sealed: Vec<u8>) -> Result<Vec<u8>> {
        ensure!(
            sealed.len() > HEAD && Self::number_in(&sealed) == Some(self.number),
            "{place} is sealed under an unknown key"
        );
        self.decrypt(place.as_bytes(), sealed).ok_or_else(|| anyhow!("{place} is damaged"))
    }

    fn decrypt(&self, context: &[u8], mut sealed: Vec<u8>) -> Option<Vec<u8>> {
        let nonce: [u8; NONCE_LEN] = sealed[2..HEAD].try_into().ok()?;
        sealed.drain(..HEAD);
        match &self.algorithm {
            Algorithm::Aes(key) => {
                let length =
                    key.open_in_place(Nonce::from(&nonce), Aad::from(context), &mut sealed).ok()?.len();
                sealed.truncate(length);
            }
            Algorithm::Sm4(key) => key.decrypt_in_place(&nonce.into(), context, &mut sealed).ok()?,
        }
        Some(sealed)
    }
}

pub enum Mac {
    Sha256(Box<aws_lc_rs::hmac::Key>),
    Sm3(Box<Hmac<Sm3>>),
}

impl Mac {
    pub fn new(suite: Suite, key: &Key) -> Result<Self> {
        Ok(match suite {
            Suite::Aes => {
                Self::Sha256(Box::new(aws_lc_rs::hmac::Key::new(aws_lc_rs::hmac::HMAC_SHA256, key)))
            }
            Suite::Sm => Self::Sm3(Box::new(Hmac::new_from_slice(key)?)),
        })
    }

    pub fn of(&self, message: &[u8]) -> Vec<u8> {
        match self {
            Self::Sha256(key) => aws_lc_rs::hmac::sign(key, message).as_ref().into(),
            Self::Sm3(key) => (**key).clone().chain_update(message).finalize().into_bytes().to_vec(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Cipher, Mac, Suite};

    #[test]
    fn a_value_opens_only_in_its_place_under_its_key_and_unchanged() {
        for suite in [Suite::Aes, Suite::Sm] {
            let cipher = Cipher::new(suite, 1, &[7; 32]).unwrap();
            let sealed = cipher.seal("staff/1", b"value".to_vec()).unwrap();
            assert_eq!(cipher.open("staff/1", sealed.clone()).unwrap(), b"value");
            assert_ne!(cipher.seal("staff/1", b"value".to_vec()).unwrap(), sealed);
            assert!(cipher.open("staff/2", sealed.clone()).is_err());
            assert!(Cipher::new(suite, 1, &[8; 32]).unwrap().open("staff/1", sealed.clone()).is_err());
            for index in 0..sealed.len() {
                let mut changed = sealed.clone();
                changed[index] ^= 1;
                assert!(cipher.open("staff/1", changed).is_err());
                assert!(cipher.open("staff/1", sealed[..index].into()).is_err());
            }
        }
    }

    #[test]
    fn sm4_opens_the_vector_of_rfc_8998() {
        let key = hex::decode("0123456789ABCDEFFEDCBA9876543210".repeat(2)).unwrap();
        let sealed = "0001 00001234567800000000ABCD 17F399F08C67D5EE19D0DC9969C4BB7D5FD46FD3756489069157B282BB200735\
                      D82710CA5C22F0CCFA7CBF93D496AC15A56834CBCF98C397B4024A2691233B8D 83DE3541E4C2B58177E065A9BF7B62EC";
        let context = hex::decode("FEEDFACEDEADBEEFFEEDFACEDEADBEEFABADDAD2").unwrap();
        let cipher = Cipher::new(Suite::Sm, 1, &key.try_into().unwrap()).unwrap();
        let opened = cipher.decrypt(&context, hex::decode(sealed.replace(' ', "")).unwrap()).unwrap();
        assert_eq!(opened, [0xAA, 0xBB, 0xCC, 0xDD, 0xEE, 0xFF, 0xEE, 0xAA].map(|byte| [byte; 8]).concat());
    }

    #[test]
    fn sm3_gives_the_mac_that_openssl_does() {
        assert_eq!(
            hex::encode(Mac::new(Suite::Sm, &[b'k'; 32]).unwrap().of(b"abc")),
            "50b3322f017aaf54fb7c178e438b7524b68586f1876fa90d9a9011aa3b6aaff4"
        );
    }
}
