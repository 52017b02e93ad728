//! The ledger's columns: their names as people write them, and the check of each.

use super::{Cell, callbacks, lists};
use crate::domain::{
    Checked, Keyed,
    answers::{line, paragraphs},
    environment::Environment::{self, Production, Test},
    estimate::YearlyLogins,
    form_a::{LONGEST_NAME, LeastLevel, Terminal},
    identifiers, keyed_enum,
    privacy::Item,
    text, web_address,
};

keyed_enum! {
    /// A key that form A has too is that field's name.
    Column {
        SystemName = "system_name" "业务系统名称",
        AgencyName = "agency_name" "业务单位名称",
        ContactName = "contact_name" "单位联系人",
        AppliedOn = "applied_on" "申请时间",
        ContactPhone = "contact_phone" "单位联系人电话",
        ContactEmail = "contact_email" "单位联系人邮箱",
        Description = "description" "系统概述及业务应用场景描述",
        YearlyLogins = "yearly_logins" "认证登录次数预估(万次/年)",
        Terminals = "terminals" "终端分类",
        TestHome = "test_home" "测试环境首页地址",
        ProductionHome = "production_home" "生产环境首页地址",
        TestCallbacks = "test_callbacks" "测试环境回调地址",
        ProductionCallbacks = "production_callbacks" "生产环境回调地址",
        Developer = "developer" "系统开发商",
        DeveloperContact = "developer_contact" "开发商联系人",
        DeveloperPhone = "developer_phone" "联系电话",
        Remarks = "remarks" "备注",
        CreditCode = "credit_code" "统一社会信用代码",
        DataItems = "data_items" "需要的用户数据",
        DataPurpose = "data_purpose" "数据用途",
        LeastLevel = "least_level" "最低实名等级",
        TestLogoutReturns = "test_logout_returns" "测试环境退出后返回地址",
        ProductionLogoutReturns = "production_logout_returns" "生产环境退出后返回地址",
        TestLogoutNotice = "test_logout_notice" "测试环境退出通知地址",
        ProductionLogoutNotice = "production_logout_notice" "生产环境退出通知地址",
        TestClientId = "test_client_id" "测试环境client_id",
        TestSecret = "test_client_secret" "测试环境client_secret",
        ProductionClientId = "production_client_id" "生产环境client_id",
        ProductionSecret = "production_client_secret" "生产环境client_secret",
    }
}

/// Other names, as [`squeezed`] leaves them.
const ALIASES: &[(Column, &[&str])] = &[
    (Column::SystemName, &["系统名称", "系统"]),
    (Column::AgencyName, &["单位名称", "业务单位", "接入单位", "申请单位", "申请单位名称"]),
    (Column::AppliedOn, &["申请日期"]),
    (Column::ContactPhone, &["单位联系电话", "联系人电话"]),
    (Column::ContactEmail, &["联系人邮箱", "邮箱"]),
    (Column::Description, &["系统概述"]),
    (Column::YearlyLogins, &["认证登录次数预估", "认证登录次数预估万次"]),
    (Column::Developer, &["开发商", "承建单位", "系统承建单位"]),
    (Column::DeveloperPhone, &["开发商联系电话", "开发商联系人电话", "开发商电话"]),
    (Column::LeastLevel, &["登录所需的最低实名等级"]),
    (Column::ProductionClientId, &["clientid"]),
    (Column::ProductionSecret, &["clientsecret", "密钥", "生产密钥"]),
    (Column::TestSecret, &["测试密钥"]),
];

/// A label without its marks and asides, and with its environment in front.
pub(super) fn squeezed(label: &str) -> String {
    let mut bare: String = text::fold(label).to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
    for aside in ["必填项", "必填", "选填", "可选", "盖章", "全称", "环境"] {
        bare = bare.replace(aside, "");
    }
    let bare = bare.replace("业务系统", "系统").replace("正式", "生产");
    let bare =
        ["首页", "回调", "终端"].iter().fold(bare, |bare, word| bare.replace(&format!("系统{word}"), word));
    let moved = |word: &&str| bare.strip_suffix(word).map(|rest| format!("{word}{rest}"));
    ["测试", "生产"].iter().find_map(moved).unwrap_or(bare)
}

/// Finds columns by their labels.
pub(super) struct Names(Vec<(String, Column)>);

impl Names {
    pub fn new() -> Self {
        let own = Column::ALL.iter().map(|&column| (squeezed(column.label()), column));
        let other =
            ALIASES.iter().flat_map(|&(column, names)| names.iter().map(move |&name| (name.into(), column)));
        Self(own.chain(other).collect())
    }

    pub fn find(&self, label: &str) -> Option<Column> {
        let label = Some(label).filter(|label| label.len() < 200).map(squeezed)?;
        self.0.iter().find(|(name, _)| *name == label).map(|&(_, column)| column)
    }
}

impl Column {
    /// A ledger must have the column, though its cells may be empty: a misspelt one would lose data unnoticed.
    pub fn is_expected(self) -> bool {
        self < Self::Remarks
    }

    pub fn is_required(self) -> bool {
        matches!(self, Self::SystemName | Self::AgencyName | Self::ProductionHome | Self::ProductionCallbacks)
    }

    pub fn is_secret(self) -> bool {
        matches!(self, Self::TestSecret | Self::ProductionSecret)
    }

    pub fn is_list(self) -> bool {
        use Column::*;
        matches!(
            self,
            Terminals
                | DataItems
                | TestCallbacks
                | ProductionCallbacks
                | TestLogoutReturns
                | ProductionLogoutReturns
        )
    }

    pub fn callbacks(environment: Environment) -> Self {
        if environment == Test { Self::TestCallbacks } else { Self::ProductionCallbacks }
    }

    /// The id's column and the secret's.
    pub fn credentials(environment: Environment) -> [Self; 2] {
        match environment {
            Test => [Self::TestClientId, Self::TestSecret],
            Production => [Self::ProductionClientId, Self::ProductionSecret],
        }
    }

    /// The one spelling of what the cell says. A list has a line for each member.
    pub(super) fn clean(self, cell: &Cell) -> Checked<String> {
        use Column::*;
        let environment = if self.key().starts_with("test_") { Test } else { Production };
        let typed = cell.text()?;
        let is_prose = matches!(self, Description | Remarks | DataPurpose);
        if typed.is_empty() || !is_prose && is_dash(&typed) {
            return if self.is_required() { Err("是空的，请填写".into()) } else { Ok(String::new()) };
        }
        match self {
            SystemName | AgencyName | Developer => line(LONGEST_NAME)(legible(&typed)?),
            ContactName | DeveloperContact => text::person_name(legible(&typed)?),
            AppliedOn => cell.day().map(|day| day.to_string()),
            ContactPhone | DeveloperPhone => phone(&cell.digits()?),
            ContactEmail => identifiers::email(typed.trim_start_matches("mailto:")),
            Description => paragraphs(2000)(&typed),
            Remarks | DataPurpose => paragraphs(1000)(&typed),
            Self::YearlyLogins => self::YearlyLogins::parse(&cell.amount()?).map(|logins| logins.to_string()),
            Terminals => lists::chosen(&typed, Terminal::ALL, lists::terminal_names),
            DataItems => lists::chosen(&typed, Item::ALL, lists::item_names),
            TestHome | ProductionHome => web_address::check(&typed, environment),
            TestCallbacks | ProductionCallbacks => callbacks::clean(&typed, environment),
            TestLogoutReturns | ProductionLogoutReturns => lists::addresses(&typed, environment, 10),
            TestLogoutNotice | ProductionLogoutNotice => lists::addresses(&typed, environment, 1),
            // A wrong check character is flagged at the review, since some issued codes have one.
            CreditCode => identifiers::credit_code(&cell.digits()?, true),
            Self::LeastLevel => least_level(&cell.digits()?),
            TestClientId | ProductionClientId => client_id(cell.verbatim()?),
            TestSecret | ProductionSecret => secret(cell.verbatim()?),
        }
    }
}

/// What people write for "none".
fn is_dash(typed: &str) -> bool {
    typed.len() < 10
        && matches!(&*text::fold(typed).to_lowercase(), "无" | "暂无" | "/" | "\\" | "-" | "--" | "n/a")
}

fn legible(name: &str) -> Checked<&str> {
    match name.contains('?') {
        true => Err("含有“?”，多半是生僻字在保存时丢失了。请改正后另存为 XLSX 或 UTF-8 的 CSV".into()),
        false => Ok(name),
    }
}

fn phone(typed: &str) -> Checked<String> {
    let is_bare = typed.bytes().all(|byte| byte.is_ascii_digit());
    identifiers::phone(typed).map_err(|message| {
        match is_bare && identifiers::phone(&format!("0{typed}")).is_ok() {
            true => "位数不对，可能是存成数字后丢了区号开头的 0。请把这一列设为文本，再重新输入".into(),
            false => message,
        }
    })
}

fn least_level(typed: &str) -> Checked<String> {
    let folded = text::fold(typed);
    let is_named = |level: &&LeastLevel| {
        folded.trim_end_matches('级') == level.key()
            || folded.len() > 3 && text::fold(level.label()).starts_with(&folded)
    };
    match LeastLevel::ALL.iter().find(is_named) {
        Some(level) => Ok(level.key().into()),
        None if matches!(&*folded, "不限" | "1" | "1级" | "一级") => Ok(String::new()),
        None => Err("请填 2 至 5，或者留空".into()),
    }
}

/// It goes into addresses and code samples as it is.
fn client_id(typed: String) -> Checked<String> {
    match typed.len() <= 100
        && typed.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    {
        true => Ok(typed),
        false => Err("只能含有半角的字母、数字和 . _ -，最多 100 个字符".into()),
    }
}

fn secret(typed: String) -> Checked<String> {
    match typed {
        _ if typed.contains("***") => {
            Err("是打了星号的密钥。请填原文；没有原文的请留空，由接入方领取新密钥".into())
        }
        _ if typed.len() <= 200 && typed.bytes().all(|byte| byte.is_ascii_graphic()) => Ok(typed),
        _ => Err("含有空格、换行或全角字符，或者超过 200 个字符。请对照业务系统的配置核对".into()),
    }
}
