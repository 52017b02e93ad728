//! How staff get in: the second factor, and what an administrator can change about it.

use serde::{Deserialize, Serialize};

use super::{answers::Question, keyed_enum, time::Time};

pub const CODE: Question =
    Question::new("code", "动态码", "身份验证器上的 6 位数字。手机不在身边时，可以输入一个恢复码");
pub const FIRST_CODE: Question = Question::new("code", "动态码", "添加后，应用上显示的 6 位数字");
pub const SAVED: Question = Question::new("saved", "保存恢复码", "");

keyed_enum! {
    /// Why an account is disabled.
    Block {
        ByHand = "by_hand" "被管理方停用",
        Dormant = "dormant" "长期未使用",
        Guessing = "guessing" "动态码连续输错",
    }
}

keyed_enum! {
    Adjustment {
        Disable = "disable" "停用账号",
        Enable = "enable" "启用账号",
        ResetAuthenticator = "reset_authenticator" "重置身份验证器",
        MakeOperator = "make_operator" "改为运营方",
        MakeAdministrator = "make_administrator" "改为管理方",
    }
}

/// What a login still lacks after its password.
#[derive(Clone, Serialize, Deserialize)]
pub enum Step {
    Enrol { seed: Vec<u8> },
    SaveCodes(Vec<String>),
    Code,
    Renew,
    Done,
}

impl Step {
    /// A form carries it, so that a second click does not answer the next step.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Enrol { .. } => "enrol",
            Self::SaveCodes(_) => "save",
            Self::Code => "code",
            Self::Renew => "renew",
            Self::Done => "done",
        }
    }
}

#[derive(Clone)]
pub struct Safeguards {
    pub password_set_at: Option<Time>,
    pub active_at: Option<Time>,
    pub enrolled_at: Option<Time>,
    pub recovery_codes: i64,
}
