//! The account of a natural or legal person, and the real-name level of Table 1.

pub mod demo;
pub mod document;
pub mod forms;
pub mod records;
pub mod services;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use self::document::{Document, DocumentKind};
use super::{
    Keyed, keyed_enum,
    privacy::Item,
    text,
    time::{self, Time},
};

keyed_enum! {
    /// A way of proving something about the account's holder.
    Method {
        Mail = "mail" "邮箱验证",
        Sms = "sms" "短信验证",
        PopulationRegister = "population_register" "证件实名核验",
        SocialSecurity = "social_security" "社保核验",
        Face = "face" "人脸核验",
        CardReader = "card_reader" "实证核验",
        Counter = "counter" "窗口核验",
        BusinessLicence = "business_licence" "电子营业执照核验",
    }
}

keyed_enum! {
    Kind {
        Person = "person" "自然人",
        LegalPerson = "legal_person" "法人",
    }
}

keyed_enum! {
    Sex {
        Male = "male" "男",
        Female = "female" "女",
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Verification {
    pub method: Method,
    pub at: Time,
    /// The address, number or document that was checked.
    pub identifier: String,
}

/// A digital certificate that the holder has bound to the account.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    pub fingerprint: String,
    pub issuer: String,
    pub not_before: Time,
    pub not_after: Time,
}

/// What only a legal person has. Its name, mobile number and mail address are in the profile.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Company {
    pub credit_code: String,
    pub representative: String,
    pub representative_document: Option<Document>,
    pub contact: String,
    /// It was verified once, so systems may have linked their records to it.
    pub is_code_fixed: bool,
}

/// Personal data: it has no `Debug`, so that it cannot reach a log.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Profile {
    pub login: String,
    pub name: Option<String>,
    /// Only ever a verified one.
    pub document: Option<Document>,
    pub mobile: Option<String>,
    pub email: Option<String>,
    /// The other items of Annex C.
    pub details: BTreeMap<Item, String>,
    pub company: Option<Company>,
    pub verifications: Vec<Verification>,
    pub certificates: Vec<Certificate>,
    /// Set for a made-up person, who logs in by password alone and only to this agency's systems.
    pub test_agency: Option<Uuid>,
}

#[derive(Clone)]
pub struct Account {
    /// The protocol's `useridcode`.
    pub id: Uuid,
    pub profile: Profile,
    pub version: i64,
    pub created_at: Time,
}

impl Method {
    /// Table 1. At a counter an operator checks both the document and its bearer, which is level 4.
    /// The table has no row for legal persons; a verified one is at 4, which §7.3.2 asks for.
    pub fn level(self) -> u8 {
        match self {
            Self::Mail => 1,
            Self::Sms => 2,
            Self::PopulationRegister | Self::SocialSecurity => 3,
            Self::Face | Self::Counter | Self::BusinessLicence => 4,
            Self::CardReader => 5,
        }
    }

    /// Whether it ties the account to a name and a document or credit code.
    pub fn establishes_identity(self) -> bool {
        matches!(
            self,
            Self::PopulationRegister | Self::SocialSecurity | Self::Counter | Self::BusinessLicence
        )
    }
}

impl Profile {
    /// Table 1: level 4 builds on 3, and 5 on 4.
    pub fn level(&self) -> u8 {
        let has = |level: u8| self.verifications.iter().any(|done| done.method.level() == level);
        match (has(2), self.real_name().is_some(), has(4), has(5)) {
            (_, true, true, true) => 5,
            (_, true, true, false) => 4,
            (_, true, false, _) => 3,
            (true, false, ..) => 2,
            (false, false, ..) => 1,
        }
    }

    pub fn kind(&self) -> Kind {
        if self.company.is_some() { Kind::LegalPerson } else { Kind::Person }
    }

    /// The check that established who the holder is.
    pub fn real_name(&self) -> Option<&Verification> {
        self.verifications.iter().find(|done| done.method.establishes_identity())
    }

    /// The document number or credit code, once verified.
    pub fn verified_number(&self) -> Option<&str> {
        self.real_name().and(self.number())
    }

    fn number(&self) -> Option<&str> {
        let code = self.company.as_ref().map(|company| company.credit_code.as_str());
        code.or(self.document.as_ref().map(|document| document.number.as_str()))
    }

    /// Keeps the latest check of each method.
    pub fn record(&mut self, method: Method, identifier: &str, at: Time) {
        self.verifications.retain(|done| done.method != method);
        self.verifications.push(Verification { method, at, identifier: identifier.into() });
        self.verifications.sort_by_key(|done| done.method.level());
    }

    /// Drops all that rested on an identity which has changed, or which another account has proved to be its own.
    pub fn forget_identity(&mut self) {
        let was_verified = self.real_name().is_some();
        self.verifications.retain(|done| done.method.level() < 3);
        self.certificates.clear();
        self.document = None;
        match &mut self.company {
            Some(company) => company.is_code_fixed |= was_verified,
            None => self.name = None,
        }
        for item in [Item::SocialSecurityNumber, Item::CardIssuer, Item::Birthday, Item::Sex] {
            self.details.remove(&item);
        }
    }

    /// What no other account of the environment may have. A legal person's contact may have their own account.
    pub fn handles(&self) -> Vec<Handle> {
        let is_person = self.company.is_none();
        let contacts = [self.mobile.as_deref(), self.email.as_deref()].into_iter().flatten();
        let mut handles: Vec<Handle> = contacts.filter(|_| is_person).map(Handle::contact).collect();
        handles.extend(self.identity_handle());
        // Every agency's test people have the same numbers.
        handles.retain(|_| self.test_agency.is_none());
        handles.extend(self.certificates.iter().map(|each| Handle::certificate(&each.fingerprint)));
        handles
    }

    pub fn identity_handle(&self) -> Option<Handle> {
        self.real_name()?;
        match &self.company {
            Some(company) => Some(Handle::credit_code(&company.credit_code)),
            None => self.document.as_ref().map(Handle::document),
        }
    }
}

impl Account {
    /// An item's value, with enums as their keys. The document's hash needs a key, so the server adds it.
    pub fn value(&self, item: Item) -> Option<String> {
        let (profile, document) = (&self.profile, self.profile.document.as_ref());
        match item {
            Item::Name => profile.name.clone(),
            Item::Login => Some(profile.login.clone()),
            Item::DocumentKind if profile.company.is_some() => Some("credit_code".into()),
            Item::DocumentKind => document.map(|document| document.kind.key().into()),
            Item::DocumentNumber => profile.number().map(Into::into),
            Item::Mobile => profile.mobile.clone(),
            Item::Email => profile.email.clone(),
            Item::Level => Some(profile.level().to_string()),
            Item::DocumentValidFrom => document?.validity.map(|validity| validity.from.to_string()),
            Item::DocumentValidUntil => document?.validity.map(|validity| validity.end_in_words()),
            Item::VerifiedAt => profile.real_name().map(|done| time::day(done.at).to_string()),
            Item::RegisteredAt => Some(time::show(self.created_at)),
            Item::UserType => Some(profile.kind().key().into()),
            _ => profile.details.get(&item).cloned(),
        }
    }

    /// The value in the reader's words.
    pub fn shown(&self, item: Item) -> Option<String> {
        let value = self.value(item)?;
        let label = match item {
            Item::DocumentKind => {
                Some(DocumentKind::from_key(&value).map_or("统一社会信用代码", Keyed::label))
            }
            Item::Sex => Sex::from_key(&value).map(Keyed::label),
            Item::UserType => Some(self.profile.kind().label()),
            Item::Level => Some(level_name(self.profile.level())),
            _ => None,
        };
        Some(label.map_or(value, Into::into))
    }

    /// Annex C is about natural persons, so a legal person's own name and code are shown whole.
    pub fn masked(&self, item: Item) -> Option<String> {
        let is_public = self.profile.company.is_some() && matches!(item, Item::Name | Item::DocumentNumber);
        self.shown(item).map(|value| if is_public { value } else { item.masked(&value) })
    }

    /// Enough for the holder to recognise the account.
    pub fn greeting(&self) -> String {
        self.masked(Item::Name).or_else(|| self.masked(Item::Login)).unwrap_or_default()
    }
}

/// Something verified that leads to exactly one account.
#[derive(Clone, PartialEq)]
pub struct Handle(pub String);

impl Handle {
    /// A mobile number or a mail address.
    pub fn contact(address: &str) -> Self {
        Self(format!("contact {address}"))
    }

    pub fn document(document: &Document) -> Self {
        Self(format!("document {} {}", document.kind.key(), document.number))
    }

    pub fn credit_code(code: &str) -> Self {
        Self(format!("credit_code {code}"))
    }

    pub fn certificate(fingerprint: &str) -> Self {
        Self(format!("certificate {fingerprint}"))
    }
}

pub fn level_name(level: u8) -> &'static str {
    ["一级", "二级", "三级", "四级", "五级"][usize::from(level.clamp(1, 5)) - 1]
}

/// A login name as it is looked up, whatever a phone's keyboard did to it.
pub fn fold_login(typed: &str) -> String {
    text::fold(typed).to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::{Method::*, *};

    #[test]
    fn a_level_needs_the_levels_that_it_builds_on() {
        for (methods, level) in [
            (&[Mail][..], 1),
            (&[Sms], 2),
            (&[SocialSecurity], 3),
            (&[Sms, Face], 2),
            (&[PopulationRegister, CardReader], 3),
            (&[PopulationRegister, Face], 4),
            (&[Counter], 4),
            (&[PopulationRegister, Face, CardReader], 5),
        ] {
            let mut profile = Profile::default();
            methods.iter().for_each(|&method| profile.record(method, "", Time::default()));
            assert_eq!(profile.level(), level, "{methods:?}");
        }
    }
}
