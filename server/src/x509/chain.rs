//! Whether a person's certificate is good now: chain, dates, key usage and revocation.

use std::time::Duration;

use app::domain::{Checked, time::Time, trust::Authority};
use rustls_pki_types::{CertificateDer, UnixTime};
use webpki::{
    BorrowedCertRevocationList, CertRevocationList, EndEntityCert, Error, ExpirationPolicy, KeyUsage,
    RevocationOptionsBuilder,
};

use super::{Holder, algorithms, has_signed, holder, moment, parse};

const EXPIRED: &str = "证书或其签发机构的证书已过期";
const NO_LIST: &str = "平台没有签发机构的最新吊销列表，暂时无法确认证书状态，请联系平台运营方";

pub struct Issuer {
    pub certificate: Vec<u8>,
    pub crl: Option<Vec<u8>>,
}

/// The authorities above this certificate. A name is not enough: a CA keeps it when it renews its key, and
/// webpki would take the other key's CRL.
pub fn issuers(der: &[u8], mut authorities: Vec<Authority>) -> Vec<Authority> {
    let (mut below, mut found) = (vec![der.to_vec()], Vec::new());
    while let Some(der) = below.pop() {
        let Ok(child) = parse(&der) else { continue };
        let has_issued = |each: &mut Authority| {
            parse(&each.certificate).is_ok_and(|ca| ca.subject().as_raw() == child.issuer().as_raw())
                && has_signed(&each.certificate, child.tbs_certificate.as_ref(), &child.signature_value.data)
        };
        for authority in authorities.extract_if(.., has_issued) {
            below.push(authority.certificate.clone());
            found.push(authority);
        }
    }
    found
}

/// Every certificate below the root needs a current CRL: an unknown status is a refusal.
pub fn validate(der: &[u8], issuers: &[Issuer], now: Time) -> Checked<Holder> {
    let parsed = parse(der)?;
    if parsed.key_usage().map_or(true, |usage| usage.is_some_and(|usage| !usage.value.digital_signature())) {
        return Err("这张证书的密钥用途不包括数字签名，请使用签名证书".into());
    }
    let (mut roots, mut intermediates, mut has_lapsed_root) = (Vec::new(), Vec::new(), false);
    for issuer in issuers {
        let (ca, der) = (parse(&issuer.certificate)?, CertificateDer::from(issuer.certificate.as_slice()));
        if ca.subject().as_raw() != ca.issuer().as_raw() {
            intermediates.push(der);
        // webpki does not look at a root's own dates.
        } else if (moment(ca.validity().not_before)..=moment(ca.validity().not_after)).contains(&now) {
            roots.push(der);
        } else {
            has_lapsed_root |= moment(ca.validity().not_after) < now;
        }
    }
    let anchors: Vec<_> =
        roots.iter().filter_map(|root| webpki::anchor_from_trusted_cert(root).ok()).collect();
    if anchors.is_empty() {
        return Err(if has_lapsed_root { EXPIRED.into() } else { explain(&Error::UnknownIssuer) });
    }
    let lists =
        issuers.iter().filter_map(|issuer| BorrowedCertRevocationList::from_der(issuer.crl.as_ref()?).ok());
    let lists: Vec<CertRevocationList> = lists.map(Into::into).collect();
    let lists: Vec<&CertRevocationList> = lists.iter().collect();
    let revocation = RevocationOptionsBuilder::new(&lists).map_err(|_| NO_LIST)?;
    let der = CertificateDer::from(der);
    let leaf = EndEntityCert::try_from(&der).map_err(|error| explain(&error))?;
    leaf.verify_for_usage(
        &algorithms::all(),
        &anchors,
        &intermediates,
        UnixTime::since_unix_epoch(Duration::from_secs(now.timestamp().unsigned_abs())),
        KeyUsage::client_auth(),
        Some(revocation.with_expiration_policy(ExpirationPolicy::Enforce).build()),
        None,
    )
    .map_err(|error| explain(&error))?;
    Ok(holder(&parsed))
}

fn explain(error: &Error) -> String {
    match error {
        Error::CertExpired { .. } => EXPIRED,
        Error::CertNotValidYet { .. } => "证书尚未生效",
        Error::CertRevoked => "证书已被吊销",
        Error::UnknownRevocationStatus | Error::CrlExpired { .. } => NO_LIST,
        Error::UnknownIssuer | Error::InvalidSignatureForPublicKey => "签发机构不在平台的信任名单中",
        Error::CaUsedAsEndEntity => "这是 CA 的证书，请使用本人的证书",
        Error::RequiredEkuNotFoundContext(_) => "这张证书的用途不包括客户端身份认证",
        _ => "证书的格式或算法不受支持。平台支持 2048 位以上的 RSA、ECDSA 和 SM2",
    }
    .into()
}

#[cfg(test)]
mod tests {
    use rcgen::{CertificateParams, KeyPair, date_time_ymd};

    use super::*;

    #[test]
    fn a_root_that_has_expired_is_not_called_a_stranger() {
        let (mut params, key) = (CertificateParams::default(), KeyPair::generate().unwrap());
        params.not_after = date_time_ymd(2020, 1, 1);
        let root = Issuer { certificate: params.self_signed(&key).unwrap().der().to_vec(), crl: None };
        let leaf = CertificateParams::default().signed_by(&key, &rcgen::Issuer::from_params(&params, &key));
        let refusal = validate(leaf.unwrap().der(), &[root], "2021-01-01T00:00:00Z".parse().unwrap()).err();
        assert_eq!(refusal.unwrap(), EXPIRED);
    }
}
