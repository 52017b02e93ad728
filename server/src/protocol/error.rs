//! The one catalogue of protocol errors. `docs/protocol.md` lists it, and the numbers never change.

use app::domain::workbench::remedies::Explained;

pub struct Entry {
    pub errcode: u32,
    pub status: u16,
    pub error: &'static str,
    /// ASCII, as RFC 6749 §5.2 demands.
    pub description: String,
    pub errmsg: String,
}

macro_rules! catalogue {
    (
        $($named:ident($name:ident) $named_row:tt)+;
        $($plain:ident $plain_row:tt)+
    ) => {
        #[derive(Clone, Copy, Debug)]
        pub enum Error {
            $($named(&'static str),)+
            $($plain,)+
        }

        const ALL: &[(u32, u16, &str, &str, &str)] = &[$($named_row,)+ $($plain_row,)+];

        impl Error {
            fn row(&self) -> ((u32, u16, &'static str, &'static str, &'static str), &'static str) {
                match self {
                    $(Self::$named($name) => ($named_row, $name),)+
                    $(Self::$plain => ($plain_row, ""),)+
                }
            }
        }
    };
}

catalogue! {
    Missing(name) (1001, 400, "invalid_request", "missing parameter: ", "缺少参数 ")
    Repeated(name) (1002, 400, "invalid_request", "sent more than once: ", "重复提交了参数 ")
    Invalid(name) (1005, 400, "invalid_request", "invalid or unsupported value: ", "取值无效或不受支持的参数 ")
    InQuery(name) (1006, 400, "invalid_request", "must not be in the query: ", "不能放在地址中的参数 ")
    Unoffered(name) (5001, 400, "invalid_request", "not offered in this environment: ", "本环境没有开通校验方式 ");

    TooLarge (1003, 400, "invalid_request", "the parameters exceed 8 KB", "参数总长度超过 8 KB")
    NotAForm (1004, 400, "invalid_request", "send a form body, not JSON or multipart",
        "请用 application/x-www-form-urlencoded 表单提交，不支持 JSON")
    NotAPost (1007, 405, "invalid_request", "the token endpoint takes POST only", "令牌接口只接受 POST")
    MixedPath (1008, 404, "invalid_request", "this path mixes the two protocols", "接口地址混用了两种协议的路径")
    Preflight (1009, 400, "invalid_request", "call this endpoint from a server, not from a page",
        "该接口仅供业务系统的服务端调用")
    UnknownClient (2001, 401, "invalid_client", "unknown client in this environment",
        "本环境没有这个 client_id（测试与生产环境的参数不通用）")
    WrongSecret (2002, 401, "invalid_client", "wrong client secret", "client_secret 不正确、尚未领取或已失效")
    InactiveClient (2003, 400, "unauthorized_client", "the client is suspended or retired",
        "该业务系统的接入已暂停或注销")
    UnregisteredCallback (2004, 400, "invalid_request", "redirect_uri is not registered",
        "回调地址 redirect_uri 与业务系统登记的不一致")
    UnsupportedResponseType (2005, 400, "unsupported_response_type", "response_type must be code",
        "response_type 应为 code")
    InvalidScope (2006, 400, "invalid_scope", "scope lacks openid or exceeds the grant",
        "scope 缺少 openid，或超出了原来的授权")
    LoginRequired (2007, 400, "login_required", "the user must log in", "用户需要登录")
    ConsentRequired (2008, 400, "consent_required", "the user must consent", "用户尚未同意提供信息")
    SelectionRequired (2009, 400, "account_selection_required", "the user must choose whom they act for",
        "用户需要选择办事身份")
    LevelRequired (2010, 400, "interaction_required", "the user must raise their level", "用户的实名等级不足")
    RequestObject (2011, 400, "request_not_supported", "request is not supported", "不支持 request 参数")
    RequestUri (2012, 400, "request_uri_not_supported", "request_uri is not supported", "不支持 request_uri 参数")
    Registration (2013, 400, "registration_not_supported", "registration is not supported",
        "不支持 registration 参数")
    UnregisteredReturn (2014, 400, "invalid_request", "post_logout_redirect_uri is not registered",
        "退出后返回地址与业务系统登记的不一致")
    ForeignTestPerson (2015, 400, "access_denied", "the test person is another agency's",
        "当前登录的测试用户属于其他单位，不能登录该系统")
    UnsupportedGrantType (3001, 400, "unsupported_grant_type", "this grant_type is not supported",
        "grant_type 应为 authorization_code（OpenID Connect 另可用 refresh_token）")
    UnknownCode (3002, 400, "invalid_grant", "unknown code", "授权码不存在、不属于本系统，或用户已退出")
    ExpiredCode (3003, 400, "invalid_grant", "the code has expired", "授权码已过期，有效期为 60 秒")
    SpentCode (3004, 400, "invalid_grant", "the code was used already", "授权码已经使用过")
    DifferentCallback (3005, 400, "invalid_grant", "redirect_uri differs from the authorization request",
        "redirect_uri 与申请授权码时的不一致")
    PkceMismatch (3006, 400, "invalid_grant", "code_verifier does not fit code_challenge",
        "code_verifier 与申请授权码时的 code_challenge 不对应")
    UnknownRefreshToken (3007, 400, "invalid_grant", "the refresh token is unknown or revoked",
        "刷新令牌无效、不属于本系统，或用户已退出")
    SpentRefreshToken (3008, 400, "invalid_grant", "the refresh token was used already",
        "刷新令牌已经使用过，用户的登录已被终止")
    ForeignToken (3009, 400, "invalid_grant", "the token was issued to another client", "令牌不属于本系统")
    MissingToken (4001, 401, "invalid_request", "missing access token", "缺少 access_token")
    InvalidToken (4002, 401, "invalid_token", "the token is unknown, expired or revoked",
        "访问令牌无效、已过期，或用户已退出")
    InsufficientScope (4003, 403, "insufficient_scope", "the token lacks the scope openid",
        "令牌没有 openid 权限，请改用 tokeninfo 接口")
    Internal (9001, 503, "temporarily_unavailable", "try again later", "服务暂时不可用，请稍后重试")
}

pub fn catalogue() -> Vec<Explained> {
    let mut all: Vec<Explained> = ALL
        .iter()
        .map(|&(errcode, _, error, _, errmsg)| Explained { errcode, error, errmsg: errmsg.trim().into() })
        .collect();
    all.sort_by_key(|each| each.errcode);
    all
}

impl From<anyhow::Error> for Error {
    fn from(error: anyhow::Error) -> Self {
        tracing::error!("a protocol request failed: {error:#}");
        Self::Internal
    }
}

impl Error {
    pub fn entry(&self) -> Entry {
        let ((errcode, status, error, description, errmsg), name) = self.row();
        Entry {
            errcode,
            status,
            error,
            description: format!("{description}{name}"),
            errmsg: format!("{errmsg}{name}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::ALL;

    /// RFC 6749 §4.1.2.1 and §5.2.
    #[test]
    fn each_error_has_its_own_number_a_plain_description_a_remedy_and_its_line_in_the_guide() {
        for (errcode, _, error, description, _) in ALL {
            assert_eq!(ALL.iter().filter(|other| other.0 == *errcode).count(), 1);
            assert!(
                description.bytes().all(|byte| (b' '..=b'~').contains(&byte) && !b"\"\\".contains(&byte))
            );
            assert!(app::domain::workbench::remedies::of(*errcode).is_some(), "{errcode}");
            let mut lines = include_str!("../../../docs/protocol.md").lines();
            assert!(
                lines.any(|line| line.starts_with(&format!("| {errcode} |")) && line.contains(error)),
                "{errcode}"
            );
        }
    }
}
