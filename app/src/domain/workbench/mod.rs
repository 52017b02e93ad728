//! What a system's developers work with (§6.7), and what their traffic shows for Annex B (§6.8).

pub mod evidence;
pub mod log;
pub mod mismatch;
pub mod remedies;
pub mod scrub;
pub mod snippets;
pub mod test_people;
pub mod topic;
pub mod trial;

use super::{Keyed, keyed_enum, privacy::Scope, records::Client, role::Role};

/// Administrators review paperwork, and have no need of a system's calls.
pub const DEVELOPERS_AND_SUPPORT: &[Role] = &[Role::Accessor, Role::Vendor, Role::Operator];

keyed_enum! {
    Protocol {
        /// Takes what deployed systems send.
        Dialect = "dialect" "省平台接口",
        /// Follows its specifications to the letter.
        OpenId = "openid" "OpenID Connect",
    }
}

keyed_enum! {
    /// A page of the workbench.
    Tool {
        Guide = "guide" "接入指引",
        People = "people" "测试用户",
        Trial = "try" "在线调试",
        Log = "log" "调用日志",
        Evidence = "evidence" "上线证据",
    }
}

impl Tool {
    pub fn is_for(self, role: Role) -> bool {
        match self {
            Self::People | Self::Trial => role.is_agency_side(),
            _ => DEVELOPERS_AND_SUPPORT.contains(&role),
        }
    }
}

/// An environment's addresses in one protocol.
#[derive(Clone)]
pub struct Addresses {
    pub issuer: String,
    pub authorize: String,
    pub token: String,
    pub user: String,
    pub logout: String,
}

impl Protocol {
    pub fn scope(self) -> &'static str {
        match self {
            Self::Dialect => "all",
            Self::OpenId => "openid profile email phone address identity",
        }
    }

    /// No more than the client is approved for.
    pub fn scope_for(self, client: &Client) -> String {
        match self {
            Self::Dialect => self.scope().into(),
            Self::OpenId => {
                Vec::from_iter(Scope::giving(&client.registration.data_items).into_iter().map(Keyed::key))
                    .join(" ")
            }
        }
    }

    /// The parameter that says where to go after a logout.
    pub fn way_back(self) -> &'static str {
        match self {
            Self::Dialect => "redirect_uri",
            Self::OpenId => "post_logout_redirect_uri",
        }
    }
}
