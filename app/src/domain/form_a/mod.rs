//! Annex A, the application, once every answer has been checked. A revision stores it this way.

pub mod contacts;
pub mod diff;
mod flags;
pub mod questions;
mod site;
pub mod unreviewed;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use self::questions as q;
pub use self::site::Site;
use super::{
    Keyed,
    answers::{Answers, Problems, Reader, line, paragraphs},
    environment::Environment,
    estimate::YearlyLogins,
    identifiers, keyed_enum,
    privacy::Item,
    text, time,
};

pub const LONGEST_NAME: usize = 60;

keyed_enum! {
    Terminal {
        Pc = "pc" "PC 端",
        OfficialAccount = "official_account" "公众号",
    }
}

keyed_enum! {
    SecurityKind {
        LevelThree = "level_three" "等保三级测评报告",
        ThirdParty = "third_party" "第三方系统安全测评报告",
    }
}

keyed_enum! {
    /// The real-name level below which a person is sent to raise it before they reach the system.
    LeastLevel {
        Two = "2" "二级（已验证手机号）",
        Three = "3" "三级（已核验证件）",
        Four = "4" "四级（已核验本人）",
        Five = "5" "五级（已实证核验）",
    }
}

impl LeastLevel {
    pub fn number(self) -> u8 {
        self as u8 + 2
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct FormA {
    pub system_name: String,
    pub agency_name: String,
    pub credit_code: String,
    pub contact_name: String,
    pub applied_on: NaiveDate,
    pub contact_phone: String,
    pub contact_email: String,
    pub description: String,
    pub yearly_logins: YearlyLogins,
    pub terminals: Vec<Terminal>,
    pub test: Site,
    pub production: Site,
    pub developer: String,
    pub developer_contact: String,
    pub developer_phone: String,
    pub remarks: String,
    pub data_items: Vec<Item>,
    pub data_purpose: String,
    #[serde(default)]
    pub least_level: Option<LeastLevel>,
    pub security_kind: SecurityKind,
    pub security_until: NaiveDate,
}

impl FormA {
    pub fn read(answers: &Answers, today: NaiveDate) -> Result<Self, Problems> {
        let mut reader = Reader::new(answers);
        let r = &mut reader;
        let vouched_for = answers.has(q::CREDIT_CODE_VOUCHED.name);
        let form = Self {
            system_name: r.required(q::SYSTEM_NAME, line(LONGEST_NAME)),
            agency_name: r.required(q::AGENCY_NAME, line(LONGEST_NAME)),
            credit_code: r.required(q::CREDIT_CODE, |typed| identifiers::credit_code(typed, vouched_for)),
            contact_name: r.required(q::CONTACT_NAME, text::person_name),
            applied_on: r.required(q::APPLIED_ON, time::parse_day),
            contact_phone: r.required(q::CONTACT_PHONE, identifiers::phone),
            contact_email: r.required(q::CONTACT_EMAIL, identifiers::email),
            description: r.required(q::DESCRIPTION, paragraphs(2000)),
            yearly_logins: r.required(q::YEARLY_LOGINS, YearlyLogins::parse),
            terminals: read_terminals(r),
            test: Site::read(r, Environment::Test),
            production: Site::read(r, Environment::Production),
            developer: r.required(q::DEVELOPER, line(LONGEST_NAME)),
            developer_contact: r.required(q::DEVELOPER_CONTACT, text::person_name),
            developer_phone: r.required(q::DEVELOPER_PHONE, identifiers::phone),
            remarks: r.optional(q::REMARKS, paragraphs(1000)),
            data_items: Item::offered().filter(|&item| answers.has(&q::item_field(item))).collect(),
            data_purpose: r.required(q::DATA_PURPOSE, paragraphs(1000)),
            least_level: r.optional(q::LEAST_LEVEL, |typed| {
                LeastLevel::from_key(typed).map(Some).ok_or_else(|| "请选择 2 至 5 级，或者不选".into())
            }),
            security_kind: r.choice(q::SECURITY_KIND).unwrap_or(SecurityKind::LevelThree),
            security_until: r.required(q::SECURITY_UNTIL, |typed| match time::parse_day(typed)? {
                day if day < today => Err(format!("报告已于 {day} 到期，请使用有效期内的报告")),
                day => Ok(day),
            }),
        };
        for statement in q::STATEMENTS {
            if !answers.has(statement.name) {
                reader.refuse(statement, "请阅读后勾选");
            }
        }
        reader.finish(form)
    }

    /// The answers that `read` turns back into this form.
    pub fn answers(&self) -> Answers {
        let texts = [
            (q::SYSTEM_NAME, self.system_name.clone()),
            (q::AGENCY_NAME, self.agency_name.clone()),
            (q::CREDIT_CODE, self.credit_code.clone()),
            (q::CONTACT_NAME, self.contact_name.clone()),
            (q::APPLIED_ON, self.applied_on.to_string()),
            (q::CONTACT_PHONE, self.contact_phone.clone()),
            (q::CONTACT_EMAIL, self.contact_email.clone()),
            (q::DESCRIPTION, self.description.clone()),
            (q::YEARLY_LOGINS, self.yearly_logins.to_string()),
            (q::DEVELOPER, self.developer.clone()),
            (q::DEVELOPER_CONTACT, self.developer_contact.clone()),
            (q::DEVELOPER_PHONE, self.developer_phone.clone()),
            (q::REMARKS, self.remarks.clone()),
            (q::DATA_PURPOSE, self.data_purpose.clone()),
            (q::LEAST_LEVEL, self.least_level.map_or("", Keyed::key).into()),
            (q::SECURITY_KIND, self.security_kind.key().into()),
            (q::SECURITY_UNTIL, self.security_until.to_string()),
        ];
        let mut answers: Answers = texts.into_iter().map(|(question, text)| (question.name, text)).collect();
        let ticks = (self.terminals.iter().map(|&terminal| q::terminal_field(terminal)))
            .chain(self.data_items.iter().map(|&item| q::item_field(item)))
            .chain(q::STATEMENTS.map(|statement| statement.name.into()));
        for name in ticks {
            answers.set(name, "on");
        }
        if !identifiers::credit_code_checks(&self.credit_code) {
            answers.set(q::CREDIT_CODE_VOUCHED.name, "on");
        }
        for &environment in Environment::ALL {
            for (name, value) in self.site(environment).answers(environment).iter() {
                answers.set(name, value);
            }
        }
        answers
    }

    pub fn site(&self, environment: Environment) -> &Site {
        match environment {
            Environment::Test => &self.test,
            Environment::Production => &self.production,
        }
    }
}

fn read_terminals(reader: &mut Reader) -> Vec<Terminal> {
    let ticked = |terminal: &Terminal| reader.answers.has(&q::terminal_field(*terminal));
    let terminals: Vec<Terminal> = Terminal::ALL.iter().copied().filter(ticked).collect();
    if terminals.is_empty() {
        reader.refuse(q::TERMINALS, "请至少勾选一项");
    }
    terminals
}
