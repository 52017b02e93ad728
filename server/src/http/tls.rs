//! Built-in TLS 1.2 and 1.3, with a certificate that can be replaced while serving.

use std::{
    fs,
    path::PathBuf,
    sync::{Arc, Mutex, PoisonError},
};

use anyhow::{Context, Result};
use rustls_pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject};
use tokio_rustls::{
    TlsAcceptor,
    rustls::{ServerConfig, crypto::aws_lc_rs},
};

pub struct Tls {
    files: (PathBuf, PathBuf),
    /// With the chain that it was made from.
    present: Mutex<(Vec<CertificateDer<'static>>, TlsAcceptor)>,
}

impl Tls {
    pub fn new(files: (PathBuf, PathBuf)) -> Result<Self> {
        Ok(Self { present: load(&files)?.into(), files })
    }

    pub fn acceptor(&self) -> TlsAcceptor {
        self.present.lock().unwrap_or_else(PoisonError::into_inner).1.clone()
    }

    pub fn certificate(&self) -> Option<CertificateDer<'static>> {
        self.present.lock().unwrap_or_else(PoisonError::into_inner).0.first().cloned()
    }

    /// The old certificate serves for as long as the files do not make a pair.
    pub fn reload(&self) -> Result<()> {
        let found = load(&self.files)?;
        let mut present = self.present.lock().unwrap_or_else(PoisonError::into_inner);
        if found.0 != present.0 {
            *present = found;
            tracing::info!("a new TLS certificate is in use");
        }
        Ok(())
    }
}

fn load((chain_file, key_file): &(PathBuf, PathBuf)) -> Result<(Vec<CertificateDer<'static>>, TlsAcceptor)> {
    let read = |file: &PathBuf| fs::read(file).with_context(|| format!("无法读取 {}", file.display()));
    let chain: Option<Vec<_>> = CertificateDer::pem_slice_iter(&read(chain_file)?).map(Result::ok).collect();
    let chain = chain.filter(|chain| !chain.is_empty());
    let chain = chain.with_context(|| format!("tls_cert 指定的 {} 不是 PEM 证书", chain_file.display()))?;
    let key = PrivateKeyDer::from_pem_slice(&read(key_file)?).ok();
    let key = key.with_context(|| format!("tls_key 指定的 {} 不是未加密的 PEM 私钥", key_file.display()))?;
    let config = ServerConfig::builder_with_provider(aws_lc_rs::default_provider().into())
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain.clone(), key)
        .context("tls_cert 的第一张证书与 tls_key 不是一对，或不是 RSA、ECDSA、Ed25519 密钥")?;
    Ok((chain, Arc::new(config).into()))
}
