//! What an office calls its platform, and what it must show at the foot of each page.

#[derive(Clone, Default, PartialEq)]
pub struct Brand {
    pub name: Option<String>,
    pub help_contact: Option<String>,
    pub icp_number: Option<String>,
    pub police_number: Option<String>,
    pub site_code: Option<String>,
}

impl Brand {
    pub fn short_name(&self) -> &str {
        self.name.as_deref().unwrap_or("粤基座")
    }

    pub fn portal_name(&self) -> &str {
        self.name.as_deref().unwrap_or("粤基座接入门户")
    }

    pub fn citizens_name(&self) -> &str {
        self.name.as_deref().unwrap_or("统一身份认证")
    }
}
