//! The archive's file format: a ZIP with a signed manifest. `docs/archive.md` describes it.

pub mod log;
mod pack;
mod verify;

use anyhow::Result;
use app::domain::{Keyed, records::File, time::Time};
use aws_lc_rs::{
    encoding::AsDer,
    signature::{Ed25519KeyPair, KeyPair},
};
pub use pack::pack;
use serde::{Deserialize, Serialize};
pub use verify::verify;

use crate::{secret::Digest, store::archives::Signed};

const FORMAT: &str = "yuejizuo-archive/1";
const MANIFEST: &str = "manifest.json";
const SIGNATURE: &str = "manifest.sig";
const SIGNER: &str = "signer.pem";

#[derive(Default, Serialize, Deserialize)]
pub struct Manifest {
    pub format: String,
    pub record: String,
    pub system: String,
    pub agency: String,
    pub signed_at: Time,
    pub applications: Vec<String>,
    /// In the order of the volumes and their documents.
    pub files: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
pub struct Entry {
    pub path: String,
    pub size: u64,
    pub sha256: String,
}

/// A public key as X.509's SubjectPublicKeyInfo.
pub struct Signer(Vec<u8>);

impl Manifest {
    pub fn of(signed: &Signed) -> Result<Self> {
        Ok(serde_json::from_str(&signed.manifest)?)
    }

    pub fn sign(self, key: &Ed25519KeyPair) -> Result<Signed> {
        let manifest = serde_json::to_string_pretty(&Self { format: FORMAT.into(), ..self })?;
        Ok(Signed { signature: key.sign(manifest.as_bytes()).as_ref().into(), manifest })
    }
}

impl Entry {
    /// The file keeps its name, but for what Windows forbids and what exceeds 255 bytes.
    pub fn of(volume: &str, folder: &str, file: &File) -> Self {
        let name = file.name.replace(['<', '>', ':', '"', '|', '?', '*'], "_");
        let (stem, ending) = name.rsplit_once('.').unwrap_or((&name, file.kind.key()));
        let name = format!("{}.{ending}", &stem[..stem.floor_char_boundary(240)]);
        let path =
            [volume, folder, &name].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("/");
        Self { path, size: file.size.cast_unsigned(), sha256: file.sha256.clone() }
    }
}

impl Signer {
    pub fn of(key: &Ed25519KeyPair) -> Result<Self> {
        Ok(Self(key.public_key().as_der()?.as_ref().into()))
    }

    fn from_pem(text: &[u8]) -> Option<Self> {
        pem::parse(text).ok().filter(|pem| pem.tag() == "PUBLIC KEY").map(|pem| Self(pem.into_contents()))
    }

    pub fn pem(&self) -> String {
        pem::encode(&pem::Pem::new("PUBLIC KEY", self.0.as_slice()))
    }

    pub fn fingerprint(&self) -> String {
        hex::encode(Digest::of(&self.0).bytes())
    }
}
