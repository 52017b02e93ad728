//! The questions of the short forms, which pages ask and use cases check.

pub mod invitation {
    use crate::domain::answers::Question;

    pub const EMAIL: Question = Question::new("email", "邮箱", "邀请发往这个地址，它也是登录账号");
    pub const ROLE: Question = Question::new("role", "角色", "一个账号只有一种角色");
    pub const AGENCY: Question = Question::new("agency", "所属单位", "仅接入方需要选择");
    pub const SYSTEM: Question =
        Question::new("system", "授权系统的申请编号", "仅承建单位需要填写，如 SQ-20260101-0001");
    pub const UNTIL: Question =
        Question::new("until", "授权截止日期", "承建单位到这一天结束后不能再访问该系统");
}

pub mod joining {
    use crate::domain::{answers::Question, password};

    pub const NAME: Question = Question::new("name", "姓名", "显示在办理记录中");
    pub const EMAIL: Question = Question::new("email", "邮箱", "用于登录和接收通知");
    pub const PASSWORD: Question = Question::new("password", "设置密码", password::RULE);
    pub const AGAIN: Question = Question::new("password_again", "再次输入密码", "");
}

pub mod agency {
    use crate::domain::answers::Question;

    pub const NAME: Question = Question::new("name", "单位名称", "全称，与公章完全一致");
}

pub mod transition {
    use crate::domain::answers::Question;

    pub const REASON: Question =
        Question::new("reason", "原因", "请写明问题和处理办法，对方会在邮件和办理记录中看到。1000 字以内");
    /// The hidden field that counts the warnings on the page, so that no reason answers one that was not seen.
    pub const WARNINGS_SEEN: &str = "warnings_seen";

    /// The field for a comment on one field of form A.
    pub fn comment_field(name: &str) -> String {
        format!("comment_{name}")
    }

    pub const NOTE: Question =
        Question::new("reason", "说明（选填）", "会显示在邮件和办理记录中。1000 字以内");
}

pub mod correction {
    use crate::domain::answers::Question;

    pub const REASON: Question =
        Question::new("reason", "更正原因", "将记入办理记录，并通知接入方。1000 字以内");
    pub const CONTENT: Question =
        Question::new("content", "更正内容", "请写明哪份材料的哪一项有误，以及正确的内容。4000 字以内");
}

pub mod template {
    use crate::domain::answers::Question;

    pub const TITLE: Question = Question::new("title", "名称", "供审批人选择，30 字以内");
    pub const BODY: Question = Question::new("body", "意见", "插入后仍可修改");
}

pub mod account {
    use crate::domain::answers::Question;

    pub const PRESENT: Question = Question::new("present_password", "现在的密码", "");
    pub const EMAIL: Question = Question::new("email", "登录邮箱", "");
}

/// The counter's questions for an operator.
pub mod counter {
    use crate::domain::answers::Question;

    pub const REFERENCE: Question =
        Question::new("reference", "受理码", "办事人在“实名核验”页面申请窗口核验后得到");
    pub const NAME: Question = Question::new("name", "姓名", "照证件原件输入；法人填写法定代表人");
    pub const NUMBER: Question = Question::new("number", "证件号码", "照证件原件输入");
    pub const CREDIT_CODE: Question = Question::new("credit_code", "统一社会信用代码", "照登记证书原件输入");
    pub const OLD_NUMBER: Question =
        Question::new("old_number", "原证件号码", "这是更换证件。请查验原证件或换发证明，确认是同一个人");
    pub const SEEN: Question = Question::new("seen", "当面核验", "");
    pub const SEEN_WORDS: &str = "本人已当面查验证件原件及其有效期，持证人与证件照片一致";
    pub const PASSWORD: Question = Question::new("present_password", "您的登录密码", "查看会记入审计记录");
}
