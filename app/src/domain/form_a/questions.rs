//! The questions of Annex A. Labels and notes are the annex's own words; most hints are ours.

use super::Terminal;
use crate::domain::{
    Keyed,
    answers::{Answers, Question},
    callback::Callback,
    environment::Environment,
    privacy::Item,
    role::Role,
};

pub const TITLE: &str = "广东省公众统一身份认证子平台接入申请表（WEB端）";
pub const AGENCY_SECTION: &str = "申请单位信息(申请单位填写)";
pub const SYSTEM_SECTION: &str = "业务系统信息(系统承建单位填写)";
pub const DATA_SECTION: &str = "用户数据范围";
pub const SECURITY_SECTION: &str = "安全测评与承诺";
pub const NOTES: [&str; 3] = [
    "填写的申请单位名称（全称）应与单位公章所使用的名称完全一致，不得使用简称、缩写等。",
    "业务系统回调地址：填写业务系统完成认证后重定向的地址。",
    "单位及开发商联系人、联系人电话、邮箱应填写正确，用于后续对接沟通。",
];

pub const SYSTEM_NAME: Question =
    Question::new("system_name", "业务系统名称", "填写业务系统名称（移动端填写 APP/小程序名称）");
pub const AGENCY_NAME: Question =
    Question::new("agency_name", "业务单位名称", "填写全称，与公章完全一致。打印后在此栏盖章");
pub const CREDIT_CODE: Question =
    Question::new("credit_code", "统一社会信用代码", "18 位，见单位的统一社会信用代码证书");
pub const CREDIT_CODE_VOUCHED: Question =
    Question::new("credit_code_vouched", "已对照证书核对无误，申请人工核验", "");
pub const CONTACT_NAME: Question = Question::new("contact_name", "单位联系人", "");
pub const APPLIED_ON: Question = Question::new("applied_on", "申请时间", "");
pub const CONTACT_PHONE: Question =
    Question::new("contact_phone", "单位联系人电话", "手机号，或带区号的固定电话");
pub const CONTACT_EMAIL: Question = Question::new("contact_email", "单位联系人邮箱", "");
/// The agency's half, in the form's order.
pub const AGENCY: [Question; 7] =
    [SYSTEM_NAME, AGENCY_NAME, CREDIT_CODE, CONTACT_NAME, APPLIED_ON, CONTACT_PHONE, CONTACT_EMAIL];

pub const DESCRIPTION: Question = Question::new(
    "description",
    "系统概述及业务应用场景描述",
    "业务系统应用省统一身份认证的业务场景，2000 字以内",
);
pub const YEARLY_LOGINS: Question =
    Question::new("yearly_logins", "认证登录次数预估(万次/年)", "单位是万次：每年约 5000 次填 0.5");
pub const TERMINALS: Question = Question::new("terminals", "业务系统终端分类", "Web 端，可多选");
pub const DEVELOPER: Question = Question::new("developer", "系统开发商", "自行开发的，填写本单位名称");
pub const DEVELOPER_CONTACT: Question = Question::new("developer_contact", "开发商联系人", "");
pub const DEVELOPER_PHONE: Question = Question::new("developer_phone", "联系电话", "开发商联系人的电话");
pub const REMARKS: Question = Question::new("remarks", "备注", "选填，1000 字以内");
pub const DATA_ITEMS: Question = Question::new(
    "data_items",
    "需要的用户数据",
    "只勾选业务必需的项（规范 8.5 e）。未获批准的项，接口返回 -1",
);
pub const DATA_PURPOSE: Question = Question::new(
    "data_purpose",
    "数据用途",
    "说明每项数据用于什么业务，1000 字以内。用户登录时会看到这段说明",
);
pub const LEAST_LEVEL: Question = Question::new(
    "least_level",
    "登录所需的最低实名等级",
    "选填。等级不足的用户会先被引导提升。查看敏感信息、实名办理业务应达到四级（规范 7.3.2）。三级及以上的账号不一定绑定了手机号",
);
pub const SECURITY_KIND: Question =
    Question::new("security_kind", "测评报告类型", "两种报告任选其一（规范 7.3.5）");
pub const SECURITY_UNTIL: Question = Question::new("security_until", "测评报告有效期至", "");
pub const STATEMENTS: [Question; 2] = [
    Question::new(
        "accepts_responsibility",
        "信息安全责任承诺",
        "本单位已审核业务系统的服务情况及其安全测评报告，并承担业务系统获取用户账户信息后的信息安全责任（规范 7.3.5）。",
    ),
    Question::new(
        "no_classified_data",
        "保密承诺",
        "本单位遵守国家信息安全和保密规定，不利用平台危害国家安全或侵犯国家、社会、集体利益和公民合法权益，不在平台上传输、存储和处理涉密信息（规范 8.5 b）。",
    ),
];

pub const HOME_LABEL: &str = "业务系统首页地址";
pub const CALLBACK_LABEL: &str = "业务系统回调地址";
pub const MOST_CALLBACKS: usize = 10;

pub fn home(environment: Environment) -> Question {
    match environment {
        Environment::Test => {
            Question::new("test_home", "业务系统首页地址（测试环境）", "如 https://test.system.example/")
        }
        Environment::Production => {
            Question::new("production_home", "业务系统首页地址（生产环境）", "必须以 https:// 开头")
        }
    }
}

pub fn callbacks(environment: Environment) -> Question {
    match environment {
        Environment::Test => Question::new(
            "test_callback_1",
            "业务系统回调地址（测试环境）",
            "完成认证后重定向的地址，登录时须逐字一致。可以用 http://，但不安全",
        ),
        Environment::Production => Question::new(
            "production_callback_1",
            "业务系统回调地址（生产环境）",
            "必须以 https:// 开头。批准后如需修改，须申请变更",
        ),
    }
}

pub fn logout_returns(environment: Environment) -> Question {
    let hint = "post_logout_redirect_uri，每行一个";
    match environment {
        Environment::Test => Question::new("test_logout_returns", "退出后返回地址（测试环境）", hint),
        Environment::Production => {
            Question::new("production_logout_returns", "退出后返回地址（生产环境）", hint)
        }
    }
}

pub fn logout_notice(environment: Environment) -> Question {
    let hint = "backchannel_logout_uri。用户在别处退出时，平台向它发送 logout_token";
    match environment {
        Environment::Test => Question::new("test_logout_notice", "退出通知地址（测试环境）", hint),
        Environment::Production => {
            Question::new("production_logout_notice", "退出通知地址（生产环境）", hint)
        }
    }
}

/// What only a system that speaks OpenID Connect needs.
pub fn logout(environment: Environment) -> [Question; 2] {
    [logout_returns(environment), logout_notice(environment)]
}

/// The field names of one callback.
pub struct CallbackRow {
    pub url: String,
    pub extra_query: String,
    pub hash_route: String,
    pub label: String,
}

pub fn callback_rows(environment: Environment) -> impl Iterator<Item = CallbackRow> {
    (1..=MOST_CALLBACKS).map(move |number| {
        let url = format!("{}_callback_{number}", environment.key());
        let label = callbacks(environment).label;
        CallbackRow {
            extra_query: format!("{url}_extra_query"),
            hash_route: format!("{url}_hash_route"),
            label: if number == 1 { label.into() } else { format!("{label}第 {number} 个") },
            url,
        }
    })
}

/// The rows that are filled in, unchecked.
pub fn typed_callbacks(answers: &Answers, environment: Environment) -> impl Iterator<Item = Callback> {
    callback_rows(environment).filter(|row| answers.has(&row.url)).map(|row| Callback {
        url: answers.get(&row.url).into(),
        extra_query: answers.has(&row.extra_query),
        hash_route: answers.has(&row.hash_route),
    })
}

/// Whether the field is a box to tick.
pub fn is_tick(name: &str) -> bool {
    ["terminal_", "item_"].iter().any(|start| name.starts_with(start))
        || ["_extra_query", "_hash_route"].iter().any(|end| name.ends_with(end))
        || STATEMENTS.iter().chain([&CREDIT_CODE_VOUCHED]).any(|question| question.name == name)
}

pub fn terminal_field(terminal: Terminal) -> String {
    format!("terminal_{}", terminal.key())
}

pub fn item_field(item: Item) -> String {
    format!("item_{}", item.key())
}

/// The fields that a role may change, with their labels. A vendor has the technical half.
pub fn fields(role: Role) -> Vec<(String, String)> {
    let named = |question: Question| (question.name.to_owned(), question.label.to_owned());
    let mut fields = Vec::from(
        [DESCRIPTION, YEARLY_LOGINS, DEVELOPER, DEVELOPER_CONTACT, DEVELOPER_PHONE, REMARKS].map(named),
    );
    fields.extend(Terminal::ALL.iter().map(|&each| (terminal_field(each), each.label().into())));
    for &environment in Environment::ALL {
        fields.push(named(home(environment)));
        fields.extend(logout(environment).map(named));
        for row in callback_rows(environment) {
            fields.push((row.extra_query, format!("{}：允许附加查询参数", row.label)));
            fields.push((row.hash_route, format!("{}：使用 # 路由", row.label)));
            fields.push((row.url, row.label));
        }
    }
    if role == Role::Accessor {
        let more = [CREDIT_CODE_VOUCHED, DATA_PURPOSE, LEAST_LEVEL, SECURITY_KIND, SECURITY_UNTIL];
        fields.extend(AGENCY.into_iter().chain(more).chain(STATEMENTS).map(named));
        fields.extend(Item::offered().map(|item| (item_field(item), item.label().into())));
    }
    fields
}
