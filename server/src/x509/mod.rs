//! Digital certificates. webpki builds and checks the chain; x509-parser reads names and key usage.

mod algorithms;
mod chain;

use app::domain::{Checked, citizen::Certificate, text, time::Time};
use base64::{Engine, prelude::BASE64_STANDARD};
use rustls_pki_types::CertificateDer;
use webpki::{BorrowedCertRevocationList, EndEntityCert};
use x509_parser::{certificate::X509Certificate, time::ASN1Time, x509::X509Name};

pub use self::chain::{Issuer, issuers, validate};
use crate::secret::Digest;

/// Whom a certificate names.
pub struct Holder {
    pub certificate: Certificate,
    /// The subject's values. CAs differ in which of them holds the name and the number.
    pub subject: String,
}

/// Reads PEM or bare Base64, however it was wrapped. Of several PEM blocks it takes the first.
pub fn decode(typed: &str) -> Checked<Vec<u8>> {
    if typed.contains("PRIVATE KEY") {
        return Err("含有私钥。私钥不能交给任何人，请删除后只保留证书".into());
    }
    let body = typed.split_once("-----BEGIN").map_or(Some(typed), |(_, rest)| rest.split("-----").nth(1));
    let decoded = BASE64_STANDARD.decode(text::fold(body.unwrap_or_default())).ok();
    decoded.filter(|bytes| !bytes.is_empty()).ok_or_else(|| "不是完整的 Base64 文本，请重新复制".into())
}

/// Whether the certificate's key made this signature, by any algorithm that fits the key.
pub fn has_signed(certificate: &[u8], message: &[u8], signature: &[u8]) -> bool {
    let der = CertificateDer::from(certificate);
    let Ok(certificate) = EndEntityCert::try_from(&der) else { return false };
    algorithms::all()
        .into_iter()
        .any(|algorithm| certificate.verify_signature(algorithm, message, signature).is_ok())
}

/// The name and end of a certificate that may issue others.
pub fn authority(der: &[u8]) -> Checked<(String, Time)> {
    let certificate = parse(der)?;
    if !certificate.is_ca() {
        return Err("这是用户证书，请使用 CA 自己的证书".into());
    }
    if certificate.key_usage().ok().flatten().is_some_and(|usage| !usage.value.key_cert_sign()) {
        return Err("这张证书的密钥用途不包括签发证书".into());
    }
    Ok((common_name(certificate.subject()), moment(certificate.validity().not_after)))
}

pub fn period(der: &[u8]) -> Checked<(Time, Time)> {
    parse(der).map(|found| (moment(found.validity().not_before), moment(found.validity().not_after)))
}

/// When a CRL of this authority was made and when it lapses.
pub fn crl_period(der: &[u8], authority: &[u8]) -> Checked<(Time, Time)> {
    let (_, crl) = x509_parser::parse_x509_crl(der).map_err(|_| "不是证书吊销列表")?;
    if crl.issuer().as_raw() != parse(authority)?.subject().as_raw()
        || !has_signed(authority, crl.tbs_cert_list.as_ref(), &crl.signature_value.data)
    {
        return Err("不是这家 CA 签发的吊销列表".into());
    }
    let lapses = crl.next_update().filter(|_| BorrowedCertRevocationList::from_der(der).is_ok());
    Ok((
        moment(crl.last_update()),
        moment(lapses.ok_or("须为带有下次更新时间的第 2 版完整 CRL（RFC 5280）")?),
    ))
}

fn parse(der: &[u8]) -> Checked<X509Certificate<'_>> {
    x509_parser::parse_x509_certificate(der).map(|(_, found)| found).map_err(|_| "不是 X.509 证书".into())
}

fn holder(certificate: &X509Certificate) -> Holder {
    Holder {
        certificate: Certificate {
            // Of the signed part alone, since anyone can re-encode an ECDSA signature.
            fingerprint: hex::encode(Digest::of(&certificate.tbs_certificate).bytes()),
            issuer: common_name(certificate.issuer()),
            not_before: moment(certificate.validity().not_before),
            not_after: moment(certificate.validity().not_after),
        },
        subject: certificate.subject().iter_attributes().map(words).collect::<Vec<_>>().join(","),
    }
}

fn common_name(name: &X509Name) -> String {
    name.iter_common_name().chain(name.iter_organization()).next().map(words).unwrap_or_default()
}

/// Older Chinese CAs write names as BMPString.
fn words(attribute: &x509_parser::x509::AttributeTypeAndValue) -> String {
    let wide = || attribute.attr_value().clone().bmpstring().map(|text| text.string()).unwrap_or_default();
    text::line(&attribute.as_str().map_or_else(|_| wide(), Into::into))
}

fn moment(time: ASN1Time) -> Time {
    Time::from_timestamp(time.timestamp(), 0).unwrap_or_default()
}
