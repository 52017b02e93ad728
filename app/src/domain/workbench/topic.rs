//! What Annex B asks, cut along what traffic can and cannot show.

use super::evidence::Signal;
use crate::domain::{
    Keyed,
    answers::Question,
    attachment::Slot,
    form_b::{ITEMS, SPECIAL_CASES},
    keyed_enum,
};

keyed_enum! {
    Topic {
        Entry = "entry" "登录入口",
        UserData = "user_data" "登录后返回用户信息",
        Display = "display" "用户信息的显示",
        SingleSignOn = "single_sign_on" "单点登录",
        Https = "https" "HTTPS，前端没有密钥",
        Binding = "binding" "账号绑定",
        Profile = "profile" "修改信息、提升等级跳转到平台",
        Logout = "logout" "同步退出",
        SpecialCases = "special_cases" "特殊情况",
    }
}

impl Topic {
    /// Its place in `ITEMS`. The special cases come just after them.
    pub fn item(self) -> usize {
        match self {
            Self::Entry => 0,
            Self::UserData | Self::Display => 1,
            Self::SingleSignOn => 2,
            Self::Https => 3,
            Self::Binding => 4,
            Self::Profile => 5,
            Self::Logout => 6,
            Self::SpecialCases => ITEMS.len(),
        }
    }

    /// None for what can only be declared.
    pub fn signals(self) -> &'static [Signal] {
        use Signal::*;
        match self {
            Self::UserData => &[UserData],
            Self::SingleSignOn => &[SingleSignOn],
            Self::Https => &[
                Https,
                SchemeUnknown,
                PlainHttp,
                UserHttps,
                UserSchemeUnknown,
                UserPlainHttp,
                RevokeHttps,
                RevokeSchemeUnknown,
                RevokePlainHttp,
                IntrospectHttps,
                IntrospectSchemeUnknown,
                IntrospectPlainHttp,
                SecondCheckHttps,
                SecondCheckSchemeUnknown,
                SecondCheckPlainHttp,
                BrowserSecret,
            ],
            Self::Profile => &[AccountPages, AccountPagesByOrigin],
            Self::Logout => &[Logout, LogoutByOrigin],
            Self::Entry | Self::Display | Self::Binding | Self::SpecialCases => &[],
        }
    }

    /// The statement and the screenshot that declare it.
    pub fn declaration(self) -> Option<(Question, Slot)> {
        const HINT: &str = "印在证据页上，不影响盖章件。300 字以内";
        Some(match self {
            Self::Entry => {
                (Question::new("entry_statement", "登录入口的声明（选填）", HINT), Slot::EntryShot)
            }
            Self::Display => {
                (Question::new("display_statement", "用户信息显示的声明（选填）", HINT), Slot::DisplayShot)
            }
            Self::Binding => {
                (Question::new("binding_statement", "账号绑定的声明（选填）", HINT), Slot::BindingShot)
            }
            Self::SpecialCases => (SPECIAL_CASES, Slot::SpecialShot),
            _ => return None,
        })
    }

    /// The statements that are no part of the annex itself.
    pub fn statements() -> impl Iterator<Item = Question> {
        let all = Self::ALL.iter().filter_map(|topic| topic.declaration()).map(|(question, _)| question);
        all.filter(|question| question.name != SPECIAL_CASES.name)
    }

    pub fn how_to_show(self) -> &'static str {
        match self {
            Self::Entry => "在上线报告中写明入口的位置，并在报告末尾上传首页的截图。",
            Self::UserData => "从本系统发起登录，换取令牌，再用它调用 tokeninfo 或 userinfo。",
            Self::Display => "在上线报告中写明显示和自动填写了哪些信息，并上传脱敏后页面的截图。",
            Self::SingleSignOn => {
                "先在平台登录（如登录别的系统），再用同一个浏览器从本系统发起登录并换取令牌。"
            }
            Self::Https => {
                "由服务端通过 HTTPS 换取令牌；曾以 HTTP 调用的接口，须改用 HTTPS 再调用一次。密钥曾由浏览器发出的，先改到服务端，再轮换密钥并停用旧的。"
            }
            Self::Binding => "在上线报告中写明如何绑定并上传截图；没有自有账号的，选“不适用”并在备注中说明。",
            Self::Profile => "登录本系统后，点本系统的“修改个人信息”或“提升等级”，链接中带上 client_id。",
            Self::Logout => {
                "登录本系统后，点本系统的“退出”，由浏览器跳转到平台的登出接口，并带上 client_id。"
            }
            Self::SpecialCases => "在上线报告中说明，没有的填“无”。",
        }
    }

    /// What traffic cannot prove.
    pub fn limit(self) -> &'static str {
        match self {
            Self::UserData => "只说明系统取得了信息，不能证明它如何保存和使用。",
            Self::SingleSignOn => {
                "只说明平台沿用了已有的会话，它也可能是登录本系统时建立的。看不到系统是否另有自己的登录页。"
            }
            Self::Https => "只能发现由浏览器发给平台的密钥。写在页面或脚本里而没有发出的，平台看不到。",
            Self::Profile => "手工打开链接也会被计入，也不能证明系统内没有另行修改的入口。",
            Self::Logout => {
                "只说明平台的会话结束了，看不到系统是否清除了自己的会话，也不能证明每次退出都调用了。"
            }
            Self::Entry | Self::Display | Self::Binding | Self::SpecialCases => {
                "发生在业务系统内部，平台看不到，只能由接入方声明。"
            }
        }
    }
}
